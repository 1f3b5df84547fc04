/** `pie64 sweep`. */
import { join } from "node:path";
import { counted } from "../../../run/text.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { UsageError } from "../../../node/files.js";
import { tell } from "../../../node/output.js";
import { argumentsOf, readPlan } from "../../../node/sweep/plan.js";
import { runJobs, threadCount } from "../../../node/sweep/pool.js";
import { slurmScript } from "../../../node/sweep/slurm.js";
import { Store } from "../../../node/sweep/store.js";
import { writeWhole } from "../../../node/writer.js";

export interface SweepFlags {
  readonly spec: string;
  readonly out: string;
  readonly encoding?: string;
  readonly jobs?: string;
  readonly shard?: string;
  readonly slurm?: string;
}

const EXECUTABLE = 0o755;

/** Shard K of N takes every Nth point from the Kth, so that the slow end of a grid is shared out too. */
function shardOf(flag = "1/1"): (index: number) => boolean {
  const [own, all] = (/^(\d+)\/(\d+)$/.exec(flag) ?? []).slice(1).map(Number);
  if (!(own >= 1 && own <= all))
    throw new UsageError(`--shard takes K/N with K from 1 to N, not ${JSON.stringify(flag)}`);
  return (index) => index % all === own - 1;
}

function writeSlurmScript({ spec, out, encoding, slurm = "" }: SweepFlags): number {
  if (!/^[1-9]\d*$/.test(slurm)) throw new UsageError(`--slurm takes a number of shards, not ${JSON.stringify(slurm)}`);
  const path = join(out, "sweep.sbatch");
  writeWhole(path, slurmScript(spec, out, Number(slurm), argumentsOf({ encoding })), EXECUTABLE);
  tell([`wrote ${path}; submit it with sbatch`]);
  return EXIT_CODES.finished;
}

export async function sweepCommand(flags: SweepFlags): Promise<number> {
  const [isOwn, threads] = [shardOf(flags.shard), threadCount(flags.jobs)];
  if (flags.out === "") throw new UsageError("the name of the output folder is empty");
  const plan = readPlan(flags.spec, { encoding: flags.encoding });
  const store = new Store(flags.out, plan);
  if (flags.slurm !== undefined) return writeSlurmScript(flags);

  const all = [...plan.jobs.keys()];
  const own = all.filter(isOwn);
  const due = own.filter((index) => !store.read(index));
  if (due.length < own.length) tell([`${own.length - due.length} of ${counted(own.length, "point")} are done already`]);
  const jobs = due.map((index) => plan.jobs[index]);
  if (!(await runJobs(jobs, threads, (result, at) => store.write(due[at], result)))) {
    tell(["pie64: interrupted; the same command goes on from here"]);
    return EXIT_CODES.interrupted;
  }

  // Only a complete merge is written, so it does not matter which of several shards writes last.
  const results = all.flatMap((index) => store.read(index) ?? []);
  if (results.length < all.length) {
    tell([`other shards have ${counted(all.length - results.length, "point")} left; the last merges the results`]);
    return EXIT_CODES.finished;
  }
  store.merge(results);
  const failed = results.filter(({ status }) => status !== "finished").length;
  tell([`${counted(all.length, "point")}, ${failed} failed: see ${join(flags.out, "results.csv")} and results.jsonl`]);
  return EXIT_CODES.finished;
}
