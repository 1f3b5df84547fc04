/** Runs jobs on a pool of threads, with a line on standard error for each and a bar on a terminal. */
import { availableParallelism } from "node:os";
import { MultiBar } from "cli-progress";
import { Piscina } from "piscina";
import { count } from "../../run/text.js";
import type { Result } from "../../studies/sweep/measure.js";
import { UsageError } from "../files.js";
import { tell } from "../output.js";
import type { Job } from "./worker.js";

const MOST_THREADS = 1024;

export function threadCount(flag: string | undefined): number {
  if (flag === undefined) return availableParallelism();
  if (/^[1-9]\d*$/.test(flag) && Number(flag) <= MOST_THREADS) return Number(flag);
  throw new UsageError(`--jobs must be a whole number from 1 to ${MOST_THREADS}, not ${JSON.stringify(flag)}`);
}

function summary({ status, statistics, message }: Result): string {
  return status === "finished" ? `${count(statistics!.clocks)} clocks` : message!.split("\n")[0];
}

/** Hands over each result as it comes. False if Ctrl-C cut the work short. */
export async function runJobs(
  jobs: readonly Job[],
  threads: number,
  take: (result: Result, index: number) => void,
): Promise<boolean> {
  if (jobs.length === 0) return true;
  const size = Math.min(threads, jobs.length);
  const pool = new Piscina({
    filename: new URL("worker.js", import.meta.url).href,
    minThreads: size,
    maxThreads: size,
  });
  const format = "{bar} {value}/{total} runs, {duration_formatted}";
  const bars = process.stderr.isTTY ? new MultiBar({ format, clearOnComplete: true, linewrap: null }) : undefined;
  const bar = bars?.create(jobs.length, 0);
  let [next, done] = [0, 0];
  let stopped = false;
  const stop = (): void => {
    stopped = true;
    void pool.destroy();
  };

  const lane = async (): Promise<void> => {
    while (next < jobs.length && !stopped) {
      const index = next++;
      const result: Result = await pool
        .run(jobs[index])
        .catch((error: Error) => ({ status: "fault", message: `the emulator broke down: ${error.message}` }));
      if (stopped) return;
      take(result, index);
      const line = `[${++done}/${jobs.length}] ${jobs[index].title}: ${summary(result)}`;
      bar?.increment();
      if (!bars) tell([line]);
      bars?.log(`${line}\n`);
      bars?.update();
    }
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    await Promise.all(Array.from({ length: size }, lane));
    return !stopped;
  } finally {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    stop();
    bars?.stop();
  }
}

/** All the results, in the order of the jobs; nothing after Ctrl-C. The last jobs start first: they tend to be long. */
export async function collect(jobs: readonly Job[], threads: number): Promise<Result[] | undefined> {
  const results: Result[] = [];
  const complete = await runJobs(
    jobs.toReversed(),
    threads,
    (result, index) => (results[jobs.length - 1 - index] = result),
  );
  return complete ? results : undefined;
}
