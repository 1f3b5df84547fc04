/** The start and the end of a run, which `pie64 run`, `resume`, `debug` and `explain` share. */
import { type MachineEvent, Run, type RunOptions } from "../../run/run.js";
import { type Outcome, verifyAdvice } from "../../run/outcome.js";
import { whyAdvice } from "../../run/deadlock.js";
import { drive, type Progress } from "./drive.js";
import { EXIT_CODES } from "../../run/exit.js";
import { checkOutputs, clockLimit, intervalClocks, type OutputFlags, threadLimit } from "./output-flags.js";
import { isSpecial, UsageError } from "../../node/files.js";
import { inputsOf } from "../../node/inputs.js";
import { onStopSignal } from "../../node/signals.js";
import { ProgramInput } from "../../node/standard-input.js";
import { runThreads } from "../../node/threads.js";
import { printBytes, printLines, printText, tell } from "../../node/output.js";
import { startResults } from "./results.js";
import { type Builder, builderOf, type MachineFlags } from "../../node/settings.js";
import { summarise, warnOfFailures } from "./summary.js";

interface SessionFlags extends OutputFlags {
  readonly switch?: string;
  readonly input?: string;
  /** No flag: the debugger sets it, because it restores earlier states, and reads commands from standard input. */
  readonly reversible?: boolean;
}

export interface RunFlags extends MachineFlags, SessionFlags {
  /** What follows `--` on the command line. */
  readonly "--"?: readonly (string | number)[];
}

export interface ResumeFlags extends SessionFlags {
  readonly snapshot: string;
}

/** Global collections are logged as info, local ones as debug, and failed goals as warnings. */
async function openLog(
  level: string | undefined,
  progress: Progress,
): Promise<((event: MachineEvent) => void) | undefined> {
  if (level === undefined || level === "silent") return undefined;
  const { pino } = await import("pino"); // most runs have no log, and need not wait for it to load
  const write = (line: string): void => {
    progress.hide();
    process.stderr.write(line);
  };
  const logger = pino({ level, base: null, timestamp: false }, { write });
  const levels = {
    "global collection": "info",
    "concurrent cycle": "info",
    "local collection": "debug",
    failure: "warn",
  } as const;
  return ({ event, ...fields }) => logger[levels[event]](fields, event);
}

/** More inputs, which no output may replace. */
export function sessionFiles({ switch: path, input }: SessionFlags): string[] {
  return [path, input].filter((each) => each !== undefined);
}

export interface Started {
  readonly run: Run;
  readonly input: ProgramInput;
}

export interface StartedAnew extends Started, Builder {
  readonly options: RunOptions;
}

export type Printers = Pick<RunOptions, "print" | "printError" | "printBytes">;

/** Where a command differs from `run`. */
interface Manner {
  readonly tapped?: boolean;
  /** Standard output is kept for the command's own result. */
  readonly outputToError?: boolean;
  /** In place of standard output and standard error. */
  readonly printers?: Printers | undefined;
  readonly summary?: boolean;
}

async function runOptions(flags: SessionFlags, progress: Progress, source: ProgramInput): Promise<RunOptions> {
  const { logLevel, switch: path, save, reversible } = flags;
  const threads = runThreads(threadLimit(flags));
  const switchUnit =
    path === undefined
      ? undefined
      : await (await import("../../node/switch-files.js")).loadSwitch(path, reversible || save !== undefined);
  const print = (text: string): void => {
    if (process.stdout.isTTY) progress.hide();
    printText(text);
  };
  const verify = flags.verifyEnds ? "ends" : flags.verify;
  const printError = (text: string): void => {
    progress.hide();
    process.stderr.write(text);
  };
  const input =
    reversible && flags.input === undefined ? {} : { input: () => source.read(), inputIsTyped: source.typed };
  return {
    print,
    printError,
    printBytes,
    ...input,
    verify,
    switchUnit,
    threads,
    interval: intervalClocks(flags),
    region: flags.region,
    log: await openLog(logLevel, progress),
  };
}

export async function startRun(flags: RunFlags, progress: Progress, manner: Manner = {}): Promise<StartedAnew> {
  const builder = builderOf({ ...flags, goal: flags.goal ?? "main", argv: flags["--"]?.map(String) });
  const image = builder.build(builder.config);
  if (flags["--"]?.length && !image.ghc) {
    throw new UsageError(
      "-- is not supported for FLENG, which has no unix:argv; write a file that starts with - as ./-name",
    );
  }
  checkOutputs(flags, [...inputsOf(flags), ...sessionFiles(flags)]);
  const input = new ProgramInput(flags.input);
  const usual = await runOptions(flags, progress, input);
  const toError = { print: usual.printError!, printBytes: (bytes: Uint8Array) => printBytes(bytes, true) };
  const tapped = manner.tapped ?? (flags.traceGoals !== undefined && !flags.reversible);
  const options = { ...usual, ...(manner.outputToError && toError), ...manner.printers, tapped };
  return { ...builder, run: new Run(image, options), input, options };
}

export async function startResumed(flags: ResumeFlags, progress: Progress): Promise<Started> {
  const { openSnapshot } = await import("../../node/snapshot-files.js");
  const input = new ProgramInput(flags.input);
  const run = openSnapshot(flags.snapshot, await runOptions(flags, progress, input));
  checkOutputs(flags, sessionFiles(flags), flags.snapshot);
  return { run, input };
}

type EndFlags = OutputFlags & Pick<MachineFlags, "firmware">;

/** Gives the exit code. */
export async function complete(started: Started, flags: EndFlags, progress: Progress): Promise<number> {
  const { status, exitCode } = await conclude(started, flags, progress);
  return exitCode ?? EXIT_CODES[status];
}

/** Runs to the end, tells how that came, and writes the results. */
export async function conclude(
  { run, input }: Started,
  flags: EndFlags,
  progress: Progress,
  { outputToError, summary = true }: Manner = {},
): Promise<Outcome> {
  const maxClocks = clockLimit(flags, run.machine.clock);
  const finishResults = await startResults(run, flags);
  // A closing terminal signals twice, and the second must not cut the results short. But a pipe may block for ever.
  const mayBlock = [flags.stats, flags.save, flags.profileJson].some((path) => path !== undefined && isSpecial(path));
  const stopIgnoring = mayBlock ? undefined : onStopSignal(() => {});
  let outcome: Outcome;
  try {
    outcome = await drive(run, progress, input, maxClocks);
    const resumable = outcome.status === "clock-limit" || outcome.status === "interrupted";
    if (resumable && flags.save !== undefined && run.streams.reads) await input.gather();
  } finally {
    input.close();
  }
  const statistics = run.statistics(outcome.status);

  (outputToError ? tell : printLines)(outcome.answers);
  if (outcome.message !== undefined) tell([`pie64: ${outcome.message}`]);
  if (outcome.status === "deadlock")
    tell(whyAdvice(run.heap, "in pie64 debug with the same flags, type continue and then"));
  const edited = flags.firmware !== undefined || run.image.config["gc.collector"].startsWith("./");
  if (!flags.verify && !flags.verifyEnds) tell(verifyAdvice(outcome.status, edited));
  tell([...warnOfFailures(statistics.failures, run.failedGoals), ...(summary ? summarise(statistics) : [])]);
  finishResults(outcome.status);
  stopIgnoring?.();
  return outcome;
}
