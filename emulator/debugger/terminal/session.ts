/** The debugger's command language, in gdb's manner. It turns a line into lines, and does no I/O itself. */
import { columns } from "../../run/text.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import type { Motion } from "../timeline.js";
import { words } from "./arguments.js";
import { choose, type Command, type Surroundings } from "./command.js";
import { LOOKING_COMMANDS } from "./looking.js";
import { MOVING_COMMANDS } from "./moving.js";
import { STOPPING_COMMANDS } from "./stopping.js";

function usage({ name, arguments: text }: Command): string {
  return `${name} ${text}`.trimEnd();
}

function findCommand(word: string): Command {
  const named = COMMANDS.find(({ short }) => short?.includes(word));
  if (!named && !NAMES.some((name) => name.startsWith(word)))
    throw new DebuggerError(`there is no command ${word}; see help`);
  return named ?? COMMANDS[NAMES.indexOf(choose(word, NAMES, "command"))];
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
  ...LOOKING_COMMANDS,
  {
    name: "save",
    arguments: "FILE",
    summary: "Write a snapshot of this clock, for pie64 resume or pie64 debug",
    run(core, text, surroundings) {
      const path = text.replace(/^(["'])(.*)\1$/s, "$2");
      if (path === "") throw new DebuggerError("save in which file?");
      surroundings.save(path, core.snapshot());
      return [`Saved clock ${core.clock} in ${path}.`];
    },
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

  constructor(
    readonly core: Debugger,
    private readonly surroundings: Surroundings,
  ) {}

  /** Gives the lines of the reply. Throws `DebuggerError`. */
  *execute(typed: string): Motion<string[]> {
    const line = typed.trim() || this.repeated;
    if (line === "" || line.startsWith("#")) return [];
    this.repeated = "";
    const [, word, text] = /^(\S+)\s*(.*)$/s.exec(line)!;
    const command = findCommand(word);
    this.ended = command === QUIT;
    const reply = command.run(this.core, text, this.surroundings);
    if (command.repeats) this.repeated = line;
    return Array.isArray(reply) ? reply : yield* reply;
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
}
