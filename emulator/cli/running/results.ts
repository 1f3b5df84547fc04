/** The files and reports that a run's flags ask for. What few runs need is loaded only for those. */
import type { Run } from "../../run/run.js";
import { regionShortfall } from "../../run/sampler.js";
import type { Statistics, Status } from "../../run/statistics.js";
import { count, counted } from "../../run/text.js";
import { UsageError } from "../../node/files.js";
import { type OutputFlags, tracedClocks, tracedIus } from "./output-flags.js";
import { tell } from "../../node/output.js";
import { OutputFile, writeWhole } from "../../node/writer.js";

/** Completes the results, with the machine as it stands. One that fails does not keep the others from being written. */
export type FinishResults = (status: Status) => void;

function writeJson(path: string, value: unknown): void {
  writeWhole(path, `${JSON.stringify(value, null, 2)}\n`);
}

function tellRegion(text: string, statistics: Statistics): void {
  const { region } = statistics;
  const shortfall = regionShortfall(text, statistics);
  if (shortfall) tell([`warning: ${shortfall}`]);
  if (!region) return;
  const counts = `${counted(region.clocks, "clock")}, ${counted(region.reductions, "reduction")}`;
  tell([`region from clock ${count(region.from)} to ${count(region.to)}: ${counts}`]);
}

async function startSaving(run: Run, path: string, always: boolean): Promise<FinishResults> {
  const { encodeSnapshot } = await import("../../run/snapshot/snapshot.js");
  return (status) => {
    if (!always && status !== "clock-limit" && status !== "interrupted") {
      return tell([`the run has ended, so there is nothing to save in ${path}`]);
    }
    writeWhole(path, encodeSnapshot(run));
    const open = run.streams.reads && !run.streams.input.record.ended;
    tell([
      `saved clock ${count(run.machine.clock)} in ${path}${open ? "; give the resumed run any further input" : ""}`,
    ]);
  };
}

async function startProfile(run: Run, { profile, profileJson }: OutputFlags): Promise<FinishResults> {
  const { Profiler } = await import("../../observe/profile.js");
  const { profileText } = await import("../../observe/profile-text.js");
  const profiler = new Profiler(run.machine, run.image);
  run.witness(profiler);
  return () => {
    if (profile) tell(["", ...profileText(profiler.profile())]);
    if (profileJson !== undefined) writeJson(profileJson, profiler.profile());
  };
}

async function startTrace(run: Run, flags: OutputFlags, kind: "vcd" | "trace", path: string): Promise<FinishResults> {
  const [ius, range] = [tracedIus(flags, run.machine.ius.length), tracedClocks(flags)];
  const Writer =
    kind === "vcd"
      ? (await import("../../observe/traces/vcd.js")).VcdTrace
      : (await import("../../observe/traces/trace-events.js")).EventTrace;
  const file = new OutputFile(path);
  const trace = new Writer(run, ius, (text) => file.write(text));
  let empty = true;
  run.witness(trace, range);
  run.witness({ clocked: () => void (empty = false) }, range);
  return () => {
    trace.end();
    file.close();
    if (empty) tell([`warning: ${path} is empty, since the run did not go through any clock of its range`]);
  };
}

/** A run that goes back, or whose taps are taken, is traced by running it again at its end. */
async function startGoalTrace(run: Run, path: string, only = ""): Promise<FinishResults> {
  const { choosePredicates, GoalTrace } = await import("../../observe/goals/trace.js");
  if (run.image.compilation.commits.length === 0)
    throw new UsageError("--trace-goals needs the program's sources, and not a snapshot");
  const predicates = choosePredicates(run.image, only, (message) => new UsageError(`--trace-only: ${message}`));
  const file = new OutputFile(path);
  const traced = run.machine.taps?.sites.every((site) => site === 0) ? run : run.twin();
  const trace = new GoalTrace(traced, (event) => file.write(`${JSON.stringify(event)}\n`), { predicates });
  return () => {
    trace.reach(run.furthest);
    file.close();
  };
}

/** `--save` keeps only a run that can go on, unless `alwaysSave`. */
export async function startResults(run: Run, flags: OutputFlags, alwaysSave = false): Promise<FinishResults> {
  const { stats, save } = flags;
  const results: FinishResults[] = [];
  if (save !== undefined) results.push(await startSaving(run, save, alwaysSave));
  if (flags.region !== undefined) results.push((status) => tellRegion(flags.region!, run.statistics(status)));
  if (stats !== undefined) results.push((status) => writeJson(stats, run.statistics(status)));
  if (flags.profile || flags.profileJson !== undefined) results.push(await startProfile(run, flags));
  for (const kind of ["vcd", "trace"] as const) {
    const path = flags[kind];
    if (path !== undefined) results.push(await startTrace(run, flags, kind, path));
  }
  if (flags.traceGoals !== undefined) results.push(await startGoalTrace(run, flags.traceGoals, flags.traceOnly));
  return (status) => {
    const failures: string[] = [];
    for (const finish of results) {
      try {
        finish(status);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        failures.push(error.message);
      }
    }
    if (failures.length > 0) throw new UsageError(failures.join("\npie64: "));
  };
}
