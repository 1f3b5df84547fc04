/** `pie64 sweep`. */
import { join } from "node:path";
import { count, counted } from "../../../run/text.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { UsageError } from "../../../node/files.js";
import { tell } from "../../../node/output.js";
import { argumentsOf, readPlan } from "../../../node/sweep/plan.js";
import { runJobs, threadCount } from "../../../node/sweep/pool.js";
import { slurmScript, USUAL_MOST_SHARDS } from "../../../node/sweep/slurm.js";
import { Store, STORED } from "../../../node/sweep/store.js";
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

/** Shard K of N takes every Nth run from the Kth, so that the slow end of a grid is shared out too. */
function shardOf(flag = "1/1"): (index: number) => boolean {
  const [own, all] = (/^(\d+)\/(\d+)$/.exec(flag) ?? []).slice(1).map(Number);
  if (!(own >= 1 && own <= all))
    throw new UsageError(`--shard takes K/N with K from 1 to N, not ${JSON.stringify(flag)}`);
  return (index) => index % all === own - 1;
}

function writeSlurmScript({ spec, out, encoding, jobs = "1", slurm = "" }: SweepFlags): number {
  if (!/^[1-9]\d*$/.test(slurm)) throw new UsageError(`--slurm takes a number of shards, not ${JSON.stringify(slurm)}`);
  const path = join(out, STORED.script);
  writeWhole(path, slurmScript(spec, out, Number(slurm), threadCount(jobs), argumentsOf({ encoding })), EXECUTABLE);
  if (Number(slurm) > USUAL_MOST_SHARDS) {
    const limit = `Slurm's default MaxArraySize of 1,001 allows ${count(USUAL_MOST_SHARDS)} shards`;
    tell([`warning: ${limit}; unless scontrol show config gives more, ask for fewer and raise --jobs`]);
  }
  tell([`wrote ${path}; submit it with sbatch`]);
  return EXIT_CODES.finished;
}

export async function sweepCommand(flags: SweepFlags): Promise<number> {
  const [isOwn, threads] = [shardOf(flags.shard), threadCount(flags.jobs)];
  if (flags.out === "") throw new UsageError("the name of the output folder is empty");
  const plan = readPlan(flags.spec, { encoding: flags.encoding });
  const store = new Store(flags.out, plan);
  if (flags.slurm !== undefined) return writeSlurmScript(flags);

  store.writeManifest();
  const all = [...plan.jobs.keys()];
  const own = all.filter(isOwn);
  const due = own.filter((index) => !store.read(index));
  const unit = plan.runs.length > plan.points.length ? "run" : "point";
  if (due.length < own.length) tell([`${own.length - due.length} of ${counted(own.length, unit)} are done already`]);
  const jobs = due.map((index) => plan.jobs[index]);
  const complete = await runJobs(jobs, threads, plan.inputs, (result, at, final) =>
    final ? store.write(due[at], result) : store.provisional.set(due[at], result),
  );
  if (!complete) {
    tell(["pie64: interrupted; the same command goes on from here"]);
    return EXIT_CODES.interrupted;
  }

  // Only a complete merge is written, so it does not matter which of several shards writes last.
  const left = all.filter((index) => !isOwn(index) && !store.read(index)).length;
  if (left > 0) tell([`other shards have ${counted(left, unit)} left; the last merges the results`]);
  else
    tell([
      `${counted(plan.points.length, "point")}, ${store.merge()} failed: see ${join(flags.out, STORED.table)} and ${STORED.lines}`,
    ]);
  if (store.provisional.size === 0) return EXIT_CODES.finished;
  tell([`pie64: ${counted(store.provisional.size, unit)} broke down on this computer; the same command tries again`]);
  return EXIT_CODES.fault;
}
