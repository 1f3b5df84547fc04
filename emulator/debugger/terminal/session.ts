/** The debugger's command language, in gdb's manner. It turns a line into lines, and does no I/O itself. */
import { columns } from "../../run/text.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import type { Motion } from "../timeline.js";
import { ANCESTRY_COMMANDS } from "./ancestry.js";
import { words } from "./arguments.js";
import { choose, type Command, type Desk, type Surroundings } from "./command.js";
import { LISTING_COMMANDS } from "./listing.js";
import { LOOKING_COMMANDS } from "./looking.js";
import { MOVING_COMMANDS } from "./moving.js";
import { displaysText, PRINTING_COMMANDS } from "./printing.js";
import { STOPPING_COMMANDS } from "./stopping.js";

function usage({ name, arguments: text }: Command): string {
  return `${name} ${text}`.trimEnd();
}

function findCommand(word: string): Command {
  const named = COMMANDS.find(({ name, short }) => name === word || short?.includes(word));
  if (named) return named;
  const matches = COMMANDS.filter(({ name }) => name.startsWith(word));
  if (matches.length === 0) throw new DebuggerError(`there is no command ${word}; see help`);
  const preferred = matches.filter(({ yields }) => !yields);
  const names = (preferred.length > 0 ? preferred : matches).map(({ name }) => name);
  return COMMANDS[NAMES.indexOf(choose(word, names, "command"))];
}

function pathOf(text: string, question: string): string {
  const path = text.replace(/^(["'])(.*)\1$/s, "$2");
  if (path === "") throw new DebuggerError(question);
  return path;
}

function help(word: string): string[] {
  if (word !== "") {
    const command = findCommand(word);
    const short = command.short ? [`Also: ${command.short.join(", ")}`] : [];
    return [usage(command), `${command.summary}.`, ...(command.details ?? []), ...short];
  }
  const rows = COMMANDS.map((command) => [
    command.short?.[0] ?? "",
    usage(command).replace(/ \[if .*/, ""),
    command.summary,
  ]);
  return [
    ...columns(rows, "", "  "),
    "A unique start of a name will do. An empty line repeats a step. help COMMAND says more.",
  ];
}

const QUIT: Command = {
  name: "quit",
  short: ["q", "exit"],
  arguments: "",
  summary: "Leave; so does Ctrl-D",
  run: () => [],
};

/** @public Tests load it from the build. */
export const COMMANDS: readonly Command[] = [
  ...MOVING_COMMANDS,
  ...STOPPING_COMMANDS,
  ...LISTING_COMMANDS,
  ...ANCESTRY_COMMANDS,
  ...PRINTING_COMMANDS,
  ...LOOKING_COMMANDS,
  {
    name: "save",
    arguments: "FILE",
    summary: "Write a snapshot of this clock, for pie64 resume or pie64 debug",
    run(core, text, { surroundings }) {
      const path = pathOf(text, "save in which file?");
      surroundings.save(path, core.snapshot());
      return [`Saved clock ${core.clock} in ${path}.`];
    },
  },
  {
    name: "source",
    yields: true,
    arguments: "FILE",
    summary: "Run the commands in that file, up to the first that is wrong",
    run: (_core, text, desk) => desk.source(pathOf(text, "source which file?")),
  },
  {
    name: "help",
    short: ["h", "?"],
    arguments: "[COMMAND]",
    summary: "List the commands, or explain one",
    run: (_core, text) => help(words(text)[0] ?? ""),
    complete: () => NAMES,
  },
  QUIT,
];

const NAMES: readonly string[] = COMMANDS.map(({ name }) => name);

export class Session {
  /** Set by `quit`. */
  ended = false;
  private repeated = "";
  private readonly desk: Desk;
  /** The scripts that are being run, outermost first. */
  private readonly scripts: string[] = [];
  private interrupted = false;

  constructor(
    readonly core: Debugger,
    surroundings: Surroundings,
  ) {
    this.desk = { surroundings, displays: new Map(), lastDisplay: 0, source: (path) => this.source(path) };
  }

  /** Set by `trace`. */
  get tracer(): Desk["tracer"] {
    return this.desk.tracer;
  }

  /** Gives the lines of the reply. Throws `DebuggerError`. */
  *execute(typed: string): Motion<string[]> {
    const { core, desk } = this;
    const line = typed.trim() || this.repeated;
    if (line === "" || line.startsWith("#")) return [];
    this.repeated = "";
    const [, word, text] = /^(\S[^\s/]*)\s*(.*)$/s.exec(line)!;
    const command = findCommand(word);
    this.ended = command === QUIT;
    core.timeline.interrupted = false;
    const result = command.run(core, text, desk);
    const tracer = MOVING_COMMANDS.includes(command) ? desk.tracer : undefined;
    const reply = Array.isArray(result) ? result : yield* tracer?.along(result, desk.surroundings.reply) ?? result;
    const { name, repeats } = command;
    this.repeated = typeof repeats === "function" ? `${name} ${repeats(text)}`.trim() : repeats ? line : "";
    if (name === "iu" || MOVING_COMMANDS.includes(command)) desk.listed = undefined;
    return MOVING_COMMANDS.includes(command) ? [...reply, ...displaysText(core, desk.displays)] : reply;
  }

  /** Makes the command that is under way stop soon, and the script that it is in. */
  interrupt(): void {
    this.interrupted = true;
    this.core.interrupt();
  }

  /** The words that could end the line, and the part of one that it ends with. */
  complete(line: string): [string[], string] {
    const part = /\S*$/.exec(line)![0];
    const [word, ...before] = words(line.slice(0, line.length - part.length));
    try {
      const choices = word === undefined ? NAMES : (findCommand(word).complete?.(this.core, before) ?? []);
      return [choices.filter((choice) => choice.startsWith(part)).sort(), part];
    } catch (error) {
      if (!(error instanceof DebuggerError)) throw error;
      return [[], part];
    }
  }

  private *source(path: string): Motion<string[]> {
    const { surroundings } = this.desk;
    if (!surroundings.read) throw new DebuggerError("there are no files here");
    if (this.scripts.includes(path)) throw new DebuggerError(`${path} runs itself`);
    const lines = surroundings.read(path).split(/\r\n?|\n/);
    const replies: string[] = [];
    if (this.scripts.push(path) === 1) this.interrupted = false;
    try {
      for (const [index, line] of lines.entries()) {
        if (this.ended || this.interrupted) break;
        if (line.trim() === "") continue;
        try {
          const reply = yield* this.execute(line);
          if (surroundings.reply) surroundings.reply(reply);
          else replies.push(...reply);
        } catch (error) {
          throw error instanceof DebuggerError ? new DebuggerError(`${path}:${index + 1}: ${error.message}`) : error;
        }
        yield;
      }
    } finally {
      this.scripts.pop();
    }
    return replies;
  }
}
