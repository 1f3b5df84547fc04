/**
 * The program's side of the run: who made which goal, and who bound what. A twin of the run finds that out, and runs
 * only when it is asked, so the debugged machine has no taps and loses no speed.
 */
import { commitSites, countingSite } from "../../observe/goals/clauses.js";
import { GoalHistory } from "../../observe/goals/history.js";
import type { Run } from "../../run/run.js";
import type { Commit } from "../../toolchain/compiler/commit.js";
import { DebuggerError } from "../errors.js";
import type { Scene } from "../scene.js";
import type { Motion, Timeline } from "../timeline.js";

const SLICE_IU_CLOCKS = 400_000;

export function sliceOf({ machine }: Run): number {
  return Math.ceil(SLICE_IU_CLOCKS / machine.ius.length);
}

export class Lineage {
  /** By the address of their first instruction. */
  readonly sites: ReadonlyMap<number, Commit>;
  /** The addresses at which a reduction commits, and those at which it is counted. */
  readonly stops: ReadonlySet<number>;
  /** How far `up` has gone, and from where. */
  raised: { readonly position: string; readonly level: number } | undefined;
  private history: GoalHistory | undefined;

  constructor(
    private readonly run: Run,
    { code }: Scene,
    private readonly timeline: Pick<Timeline, "interrupted"> = { interrupted: false },
  ) {
    this.sites = commitSites(run.image);
    const own = [...this.sites].filter(([, commit]) => commit.countsAsReduction || commit.predicate.name === "?-");
    this.stops = new Set(own.flatMap(([pc, commit]) => [pc, countingSite(code, pc, commit)]));
  }

  get available(): boolean {
    return this.sites.size > 0;
  }

  check(): void {
    if (!this.available) throw new DebuggerError("a snapshot has no record of clauses; debug the program's sources");
  }

  /** A history up to that clock at least, or `exactly`, that has the terms of the `wanted` commits. */
  *reach(clock: number, wanted: readonly number[] = [], exactly = false): Motion<GoalHistory> {
    this.check();
    let { history } = this;
    if (!history || (exactly && history.clock > clock) || wanted.some((number) => !history!.terms(number)))
      history = this.history = new GoalHistory(this.run.twin(), new Set(wanted));
    while (history.clock < clock && !history.ended) {
      history.advance(Math.min(clock, history.clock + sliceOf(this.run)));
      if (history.clock >= clock) break;
      const before = this.timeline.interrupted;
      yield;
      if (this.timeline.interrupted && !before) throw new DebuggerError("interrupted");
    }
    return history;
  }
}
