/** `pie64 debug`: the debugger's commands from a terminal or a pipe. */
import { setImmediate } from "node:timers/promises";
import { Debugger } from "../../../debugger/debugger.js";
import { DebuggerError } from "../../../debugger/errors.js";
import { Session } from "../../../debugger/terminal/session.js";
import { positionText } from "../../../debugger/terminal/stop-text.js";
import { fitSource } from "../../../debugger/terminal/words-text.js";
import { SourceError } from "../../../language/source.js";
import { verifyAdvice } from "../../../run/outcome.js";
import type { Run } from "../../../run/run.js";
import { counted } from "../../../run/text.js";
import { Progress } from "../../running/drive.js";
import { EXIT_CODES, WRONG_CALL } from "../../../run/exit.js";
import { checkOutput } from "../../../node/destination.js";
import { inputsOf } from "../../../node/inputs.js";
import { readSource, UsageError } from "../../../node/files.js";
import { MACHINE_FLAG_NAMES } from "../../flags.js";
import { clockLimit } from "../../running/output-flags.js";
import { printLines, tell } from "../../../node/output.js";
import { Prompt } from "./prompt.js";
import { startResults } from "../../running/results.js";
import { type RunFlags, startResumed, startRun, sessionFiles } from "../../running/session.js";
import { isSnapshotFile } from "../../../node/snapshot-files.js";
import { writeWhole } from "../../../node/writer.js";

interface DebugFlags extends RunFlags {
  readonly stopOnError?: boolean;
}

/** The run, and the files that `save` must not replace. */
async function open(flags: RunFlags, progress: Progress): Promise<{ run: Run; inputs: readonly string[] }> {
  const snapshot = flags.files.find(isSnapshotFile);
  if (snapshot === undefined)
    return { run: (await startRun(flags, progress)).run, inputs: [...inputsOf(flags), ...sessionFiles(flags)] };
  const setting = MACHINE_FLAG_NAMES.find((name) => name in flags);
  if (setting !== undefined || flags.files.length > 1) {
    const extra = setting === undefined ? "other files" : `--${setting}`;
    throw new UsageError(`${snapshot} is a snapshot, which has its own program and settings; leave out ${extra}`);
  }
  return { run: (await startResumed({ ...flags, snapshot }, progress)).run, inputs: sessionFiles(flags) };
}

function save(path: string, snapshot: Uint8Array, inputs: readonly string[]): void {
  try {
    checkOutput(path, inputs);
    writeWhole(path, snapshot);
  } catch (error) {
    throw error instanceof UsageError ? new DebuggerError(error.message) : error;
  }
}

function readScript(path: string): string {
  try {
    return readSource(path).text;
  } catch (error) {
    throw error instanceof UsageError || error instanceof SourceError ? new DebuggerError(error.message) : error;
  }
}

function reply(lines: readonly string[]): void {
  const { isTTY, columns } = process.stdout;
  printLines(isTTY && columns > 0 ? lines.map((line) => fitSource(line, columns)) : lines);
}

class Conversation {
  private readonly prompt: Prompt;
  private busy = false;
  /** Set by a signal or a lost standard output. No further command runs. */
  private aborted = false;
  private failed = false;
  private advised = false;

  constructor(
    private readonly session: Session,
    private readonly progress: Progress,
    private readonly flags: DebugFlags,
  ) {
    this.prompt = new Prompt({
      text: "(pie64) ",
      complete: (line) => session.complete(line),
      interrupt: () => this.interrupt(),
    });
  }

  /** Gives the exit code. */
  async hold(): Promise<number> {
    const { prompt, session } = this;
    const abort = (): void => this.abort();
    // main.ts reports a lost standard output as a SIGINT that no signal has sent.
    const interrupt = (signal?: string): void => (signal === undefined ? abort() : this.interrupt());
    process.on("SIGINT", interrupt).on("SIGTERM", abort).on("SIGHUP", abort);
    try {
      if (prompt.interactive) {
        const machine = counted(session.core.scene.machine.ius.length, "IU");
        reply([`PIE64 with ${machine}. Type help for the commands.`, ...positionText(session.core)]);
      }
      for await (const line of prompt.lines()) {
        if (!this.aborted) await this.execute(line);
        if (session.ended || this.aborted || this.failed) break;
      }
    } finally {
      process.off("SIGINT", interrupt).off("SIGTERM", abort).off("SIGHUP", abort);
      prompt.close();
    }
    return this.aborted ? EXIT_CODES.interrupted : this.failed ? WRONG_CALL : 0;
  }

  private advise(): void {
    const { verify, verifyEnds, firmware } = this.flags;
    const outcome = this.session.core.outcome;
    if (!outcome || this.advised || verify || verifyEnds) return;
    this.advised = true;
    tell(verifyAdvice(outcome.status, firmware !== undefined));
  }

  private abort(): void {
    this.aborted = true;
    this.session.interrupt();
    this.prompt.close();
  }

  /** Ctrl-C stops the command that is running, or else drops the line that is being typed. */
  private interrupt(): void {
    if (this.busy) this.session.interrupt();
    else if (this.prompt.interactive) this.prompt.cancel("^C (quit or Ctrl-D leaves)");
    else this.abort();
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
      reply(step.value);
      this.advise();
    } catch (error) {
      if (!(error instanceof DebuggerError)) throw error;
      progress.hide();
      tell([`error: ${error.message}`]);
      this.failed = Boolean(this.flags.stopOnError) && !this.prompt.interactive;
    }
    // A script's next command may be waiting already, and signals get their turn only here.
    await setImmediate();
    this.busy = false;
  }
}

export async function debugCommand(flags: DebugFlags): Promise<number> {
  const progress = new Progress("");
  const { run, inputs } = await open({ ...flags, reversible: true }, progress);
  const maxClocks = clockLimit(flags, run.machine.clock);
  const finishResults = await startResults(run, flags, true);
  const core = new Debugger(run, { maxClocks });
  const session = new Session(core, {
    save: (path, snapshot) => save(path, snapshot, inputs),
    read: readScript,
    reply: (lines) => (progress.hide(), reply(lines)),
  });
  const exit = await new Conversation(session, progress, flags).hold();
  finishResults(core.outcome?.status ?? (core.clock === maxClocks ? "clock-limit" : "interrupted"));
  return exit;
}
