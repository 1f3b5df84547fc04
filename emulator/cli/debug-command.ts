/** `pie64 debug`: the debugger's commands from a terminal or a pipe. */
import { createInterface, type Interface } from "node:readline";
import { setImmediate } from "node:timers/promises";
import { Debugger } from "../inspect/debugger/debugger.js";
import { DebuggerError } from "../inspect/debugger/errors.js";
import { Session } from "../inspect/debugger/terminal/session.js";
import { positionText } from "../inspect/debugger/terminal/stop-text.js";
import type { Run } from "../inspect/run.js";
import { counted } from "../inspect/text.js";
import { Progress } from "./drive.js";
import { EXIT_CODES } from "./exit.js";
import { checkOutput, UsageError } from "./files.js";
import { MACHINE_FLAGS } from "./flags.js";
import { clockLimit } from "./output-flags.js";
import { printLines, tell } from "./output.js";
import { startResults } from "./results.js";
import { inputsOf, type RunFlags, startResumed, startRun } from "./run-command.js";
import { isSnapshotFile, writeSnapshot } from "./snapshot-files.js";

const PROMPT = "(pie64) ";
const HISTORY_LINES = 1000;

/** The run, and the files that `save` must not replace. */
async function open(flags: RunFlags, progress: Progress): Promise<{ run: Run; inputs: readonly string[] }> {
  const snapshot = flags.files.find(isSnapshotFile);
  if (snapshot === undefined) return { run: await startRun(flags, progress), inputs: inputsOf(flags) };
  const setting = [...Object.keys(MACHINE_FLAGS), "gc-every"].find((name) => name in flags);
  if (setting !== undefined || flags.files.length > 1) {
    const extra = setting === undefined ? "other files" : `--${setting}`;
    throw new UsageError(`${snapshot} is a snapshot, which has its own program and settings; leave out ${extra}`);
  }
  return { run: await startResumed({ ...flags, snapshot }, progress), inputs: [] };
}

function save(path: string, snapshot: Uint8Array, inputs: readonly string[]): void {
  try {
    checkOutput(path, inputs);
    writeSnapshot(path, snapshot);
  } catch (error) {
    throw error instanceof UsageError ? new DebuggerError(error.message) : error;
  }
}

class Console {
  private readonly interactive = Boolean(process.stdin.isTTY);
  private readonly input: Interface;
  private busy = false;
  private closed = false;
  /** Set by a signal or a lost standard output. No further command runs. */
  private aborted = false;

  constructor(
    private readonly session: Session,
    private readonly progress: Progress,
  ) {
    this.input = createInterface({
      input: process.stdin,
      // With standard output in a file, the prompt still belongs on the terminal.
      output: this.interactive ? (process.stdout.isTTY ? process.stdout : process.stderr) : undefined,
      prompt: PROMPT,
      historySize: HISTORY_LINES,
      removeHistoryDuplicates: true,
      crlfDelay: Infinity,
      completer: (line: string) => this.complete(line),
    });
    this.input.on("SIGINT", () => this.interrupt()).on("close", () => (this.closed = true));
  }

  /** Gives the exit code. */
  async converse(): Promise<number> {
    const { input, session } = this;
    const interrupt = (signal?: string): void => (signal === undefined ? abort() : this.interrupt());
    const abort = (): void => {
      this.aborted = true;
      session.core.interrupt();
      input.close();
    };
    process.on("SIGINT", interrupt).on("SIGTERM", abort).on("SIGHUP", abort);
    try {
      if (this.interactive) {
        const machine = counted(session.core.scene.machine.ius.length, "IU");
        printLines([`PIE64 with ${machine}. Type help for the commands.`, ...positionText(session.core)]);
      }
      this.prompt();
      for await (const line of input) {
        if (!this.aborted) await this.execute(line);
        if (session.ended || this.aborted) break;
        this.prompt();
      }
      if (this.interactive && !session.ended) tell([""]);
    } finally {
      process.off("SIGINT", interrupt).off("SIGTERM", abort).off("SIGHUP", abort);
      input.close();
      process.stdin.destroy();
    }
    return this.aborted ? EXIT_CODES.interrupted : 0;
  }

  private prompt(): void {
    if (this.interactive && !this.closed) this.input.prompt(true);
  }

  /** A word that is complete gets the space after it. */
  private complete(line: string): [string[], string] {
    const [choices, part] = this.session.complete(line);
    return [choices.length === 1 && !choices[0].endsWith(":") ? [`${choices[0]} `] : choices, part];
  }

  /** Ctrl-C stops the command that is running, or else drops the line that is being typed. */
  private interrupt(): void {
    if (this.busy) return this.session.core.interrupt();
    if (this.interactive) {
      this.input.write(null, { ctrl: true, name: "e" });
      this.input.write(null, { ctrl: true, name: "u" });
      tell(["^C (quit or Ctrl-D leaves)"]);
      return this.prompt();
    }
    this.aborted = true;
    this.input.close();
  }

  private async execute(line: string): Promise<void> {
    const { session, progress } = this;
    this.busy = true;
    progress.hide();
    try {
      const motion = session.execute(line);
      let step = motion.next();
      for (; !step.done; step = motion.next()) {
        progress.show(session.core.run);
        await setImmediate();
      }
      progress.hide();
      printLines(step.value);
    } catch (error) {
      if (!(error instanceof DebuggerError)) throw error;
      tell([`error: ${error.message}`]);
    }
    // A script's next command may be waiting already, and signals get their turn only here.
    await setImmediate();
    this.busy = false;
  }
}

export async function debugCommand(flags: RunFlags): Promise<number> {
  const progress = new Progress("");
  const { run, inputs } = await open(flags, progress);
  const maxClocks = clockLimit(flags, run.machine.clock);
  const finishResults = await startResults(run, flags, true);
  const core = new Debugger(run, { maxClocks });
  const session = new Session(core, { save: (path, snapshot) => save(path, snapshot, inputs) });
  const exit = await new Console(session, progress).converse();
  finishResults(core.outcome?.status ?? (core.clock === maxClocks ? "clock-limit" : "interrupted"));
  return exit;
}
