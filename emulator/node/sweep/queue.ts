/** Shares out jobs so that a worker keeps to the repeats of one point, which use one translation. */
import { groupBy } from "../../studies/rows.js";
import { type Job, machineKey } from "./job.js";

interface Group {
  readonly waiting: number[];
  workers: number;
}

export class JobQueue {
  private readonly groups: Group[];
  private begun = 0;

  constructor(jobs: readonly Job[], indices = [...jobs.keys()]) {
    this.groups = groupBy(indices, (index) => machineKey(jobs[index])).map((waiting) => ({ waiting, workers: 0 }));
  }

  /** One worker's jobs, each with the number of its like that the worker can expect, itself included. */
  *share(): Generator<[index: number, expected: number]> {
    for (let group; (group = this.choose());) {
      group.workers++;
      while (group.waiting.length > 0) {
        const expected = Math.ceil(group.waiting.length / group.workers);
        yield [group.waiting.shift()!, expected];
      }
    }
  }

  /** When all have been begun, it helps where most is left. */
  private choose(): Group | undefined {
    if (this.begun < this.groups.length) return this.groups[this.begun++];
    const left = ({ waiting, workers }: Group): number => waiting.length / workers;
    return this.groups.filter(left).sort((a, b) => left(b) - left(a))[0];
  }
}
