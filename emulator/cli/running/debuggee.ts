/** A run under the debugger, as `pie64 debug` and `pie64 dap` open it and close it. */
import { setImmediate } from "node:timers/promises";
import { Debugger } from "../../debugger/debugger.js";
import { DebuggerError } from "../../debugger/errors.js";
import { Session } from "../../debugger/terminal/session.js";
import { SourceError } from "../../language/source.js";
import { checkOutput } from "../../node/destination.js";
import { readSource, UsageError } from "../../node/files.js";
import { inputsOf } from "../../node/inputs.js";
import { isSnapshotFile } from "../../node/snapshot-files.js";
import { writeWhole } from "../../node/writer.js";
import { MACHINE_FLAG_NAMES } from "../flags.js";
import type { Progress } from "./drive.js";
import { clockLimit } from "./output-flags.js";
import { startResults } from "./results.js";
import { type Printers, type RunFlags, sessionFiles, type Started, startResumed, startRun } from "./session.js";

/** A motion that waits for the program's input looks this often whether it has been interrupted. */
const WAIT_MILLISECONDS = 50;

export interface Debuggee {
  readonly session: Session;
  /** Between two slices of a motion: lets signals and requests in, and waits a while for input if the run needs it. */
  turn(): Promise<void>;
  /** Writes the results that the flags ask for. */
  finish(): void;
}

/** `inputs` are the files that `save` must not replace. */
async function open(flags: RunFlags, progress: Progress, printers?: Printers): Promise<Started & { inputs: string[] }> {
  const snapshot = flags.files.find(isSnapshotFile);
  if (snapshot === undefined)
    return { ...(await startRun(flags, progress, { printers })), inputs: [...inputsOf(flags), ...sessionFiles(flags)] };
  if (printers) throw new UsageError(`${snapshot} is a snapshot, which has no record of clauses; launch the sources`);
  const setting = MACHINE_FLAG_NAMES.find((name) => name in flags);
  if (setting !== undefined || flags.files.length > 1) {
    const extra = setting === undefined ? "other files" : `--${setting}`;
    throw new UsageError(`${snapshot} is a snapshot, which has its own program and settings; leave out ${extra}`);
  }
  return { ...(await startResumed({ ...flags, snapshot }, progress)), inputs: sessionFiles(flags) };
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

/** `reply` takes the lines that come while a command is under way, and `printers` the program's output. */
export async function openDebuggee(
  flags: RunFlags,
  progress: Progress,
  reply: (lines: readonly string[]) => void,
  printers?: Printers,
): Promise<Debuggee> {
  const { run, input, inputs } = await open({ ...flags, reversible: true }, progress, printers);
  const maxClocks = clockLimit(flags, run.machine.clock);
  const finishResults = await startResults(run, flags, true);
  const core = new Debugger(run, { maxClocks });
  return {
    session: new Session(core, { save: (path, snapshot) => save(path, snapshot, inputs), read: readScript, reply }),
    async turn() {
      if (!run.awaitsInput) return setImmediate();
      const timer = setTimeout(() => input.interrupt(), WAIT_MILLISECONDS);
      await input.arrival();
      clearTimeout(timer);
    },
    finish() {
      if (flags.input !== undefined) input.close();
      finishResults(core.outcome?.status ?? (core.clock === maxClocks ? "clock-limit" : "interrupted"));
    },
  };
}
