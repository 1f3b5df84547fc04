/** `pie64 run`. */
import { writeFileSync } from "node:fs";
import { profileText } from "../inspect/profile-text.js";
import { Profiler } from "../inspect/profile.js";
import { type MachineEvent, Run } from "../inspect/run.js";
import { drive, Progress } from "./drive.js";
import { EXIT_CODES } from "./exit.js";
import { checkOutput, explain, UsageError } from "./files.js";
import { printLines, tell } from "./output.js";
import { imageOf, type MachineFlags, parseValue } from "./settings.js";
import { summarise, warnOfFailures } from "./summary.js";

export interface RunFlags extends MachineFlags {
  readonly verify?: boolean;
  readonly maxClocks?: string;
  readonly stats?: string;
  readonly profile?: boolean;
  readonly profileJson?: string;
  readonly logLevel?: string;
}

function clockLimit(text: string | undefined): number {
  if (text === undefined) return Infinity;
  const limit = parseValue(text);
  if (typeof limit === "number" && Number.isSafeInteger(limit) && limit >= 0) return limit;
  throw new UsageError(`--max-clocks must be a whole number of clocks, not ${JSON.stringify(text)}`);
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
  const levels = { "global collection": "info", "local collection": "debug", failure: "warn" } as const;
  return ({ event, ...fields }) => logger[levels[event]](fields, event);
}

function writeJson(path: string | undefined, value: unknown): void {
  try {
    if (path !== undefined) writeFileSync(path, `${JSON.stringify(value, null, 2)}\n`);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${explain(error)}`);
  }
}

export async function runCommand(flags: RunFlags): Promise<number> {
  const maxClocks = clockLimit(flags.maxClocks);
  const image = imageOf({ ...flags, goal: flags.goal ?? "main" });
  for (const path of [flags.stats, flags.profileJson]) {
    if (path !== undefined) checkOutput(path, flags.config ? [...flags.files, flags.config] : flags.files);
  }

  const progress = new Progress("");
  const print = (line: string): void => {
    if (process.stdout.isTTY) progress.hide();
    printLines([line]);
  };
  const run = new Run(image, { print, verify: flags.verify, log: await openLog(flags.logLevel, progress) });
  const profiler = flags.profile || flags.profileJson !== undefined ? new Profiler(run.machine, image) : undefined;
  const outcome = await drive(run, progress, maxClocks);
  const statistics = run.statistics(outcome.status);

  printLines(outcome.answers);
  if (outcome.message !== undefined) tell([`pie64: ${outcome.message}`]);
  tell([...warnOfFailures(statistics.failures, run.failedGoals), ...summarise(statistics)]);
  if (profiler && flags.profile) tell(["", ...profileText(profiler.profile())]);
  writeJson(flags.stats, statistics);
  writeJson(flags.profileJson, profiler?.profile());
  return EXIT_CODES[outcome.status];
}
