/** Runs jobs on a pool of threads, with a line on standard error for each and a bar on a terminal. */
import { MultiBar } from "cli-progress";
import { verifyAdvice } from "../../run/outcome.js";
import { count, printable } from "../../run/text.js";
import type { Result } from "../../studies/sweep/measure.js";
import { UsageError } from "../files.js";
import { usableProcessors } from "../host-limits.js";
import { freeze, type Inputs } from "../inputs.js";
import { tell } from "../output.js";
import { onStopSignal } from "../signals.js";
import type { Job } from "./job.js";
import { JobQueue } from "./queue.js";
import { startWorker, type Worker } from "./workers.js";

const MOST_THREADS = 1024;

export function threadCount(flag: string | undefined): number {
  if (flag === undefined) return usableProcessors();
  if (/^[1-9]\d*$/.test(flag) && Number(flag) <= MOST_THREADS) return Number(flag);
  throw new UsageError(`--jobs must be a whole number from 1 to ${MOST_THREADS}, not ${JSON.stringify(flag)}`);
}

function summary({ status, statistics, message }: Result): string {
  return status === "finished" ? `${count(statistics!.clocks)} clocks` : message!.split("\n")[0];
}

/** One worker, which is replaced if it dies. */
class Lane {
  private worker: Worker | undefined;

  constructor(private readonly inputs: Inputs) {}

  /** An error is no result of the machine's: the host lacked memory, say. */
  async run(job: Job): Promise<Result | Error> {
    try {
      return await (this.worker ??= startWorker(this.inputs)).run(job);
    } catch (error) {
      await this.close();
      return error as Error;
    }
  }

  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.destroy();
  }
}

/**
 * Hands over each result as it comes. A job whose thread dies is run again at the end, with the host to itself; if it
 * dies again, its result is a fault that is not `final`. False if a signal cut the work short.
 */
export async function runJobs(
  jobs: readonly Job[],
  threads: number,
  inputs: Inputs,
  take: (result: Result, index: number, final: boolean) => void,
): Promise<boolean> {
  if (jobs.length === 0) return true;
  const lanes = Array.from({ length: Math.min(threads, jobs.length) }, () => new Lane(inputs));
  const format = "{bar} {value}/{total} runs, {duration_formatted}";
  const bars = process.stderr.isTTY ? new MultiBar({ format, clearOnComplete: true, linewrap: null }) : undefined;
  const bar = bars?.create(jobs.length, 0);
  let done = 0;
  let stopped = false;
  let advice: string[] = [];
  const closeLanes = (): Promise<unknown> => Promise.all(lanes.map((lane) => lane.close()));
  const stop = (): void => {
    stopped = true;
    void closeLanes();
  };

  const work = async (lane: Lane, queue: JobQueue, again?: number[]): Promise<void> => {
    for (const [index, expected] of queue.share()) {
      if (stopped) return;
      const ending = await lane.run({ ...jobs[index], expected });
      if (stopped) return;
      const died = ending instanceof Error;
      if (died && again) {
        again.push(index);
        continue;
      }
      const result: Result = died ? { status: "fault", message: `the emulator broke down: ${ending.message}` } : ending;
      take(result, index, !died);
      if (!died && advice.length === 0) advice = verifyAdvice(result.status, jobs[index].flags.firmware !== undefined);
      const line = printable(`[${++done}/${jobs.length}] ${jobs[index].title}: ${summary(result)}`);
      bar?.increment();
      if (!bars) tell([line]);
      bars?.log(`${line}\n`);
      bars?.update();
    }
  };
  const stopListening = onStopSignal(stop);
  try {
    const [queue, again] = [new JobQueue(jobs), [] as number[]];
    await Promise.all(lanes.map((lane) => work(lane, queue, again)));
    await closeLanes();
    await work(lanes[0], new JobQueue(jobs, again));
    return !stopped;
  } finally {
    stopListening();
    stop();
    bars?.stop();
    tell(advice);
  }
}

/** All the results, in the order of the jobs; nothing after Ctrl-C. The last jobs start first: they tend to be long. */
export async function collect(
  jobs: readonly Job[],
  threads: number,
  inputs = freeze(jobs.map(({ flags }) => flags)),
): Promise<Result[] | undefined> {
  const results: Result[] = [];
  const take = (result: Result, index: number): void => void (results[jobs.length - 1 - index] = result);
  return (await runJobs(jobs.toReversed(), threads, inputs, take)) ? results : undefined;
}
