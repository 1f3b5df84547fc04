/** Observes a run from its first clock, and says at any time what has kept it from going faster. */
import type { Run } from "../../run/run.js";
import type { Status } from "../../run/statistics.js";
import { GoalFollower } from "../goals/follower.js";
import { TapReader } from "../tap-reader.js";
import { type Cause, CAUSES, type Diagnosis, EXPLANATION_FORMAT } from "./explanation.js";
import { HotSpots } from "./hot-spots.js";
import { Ledger } from "./ledger.js";

function shares<Key extends string>(parts: Readonly<Record<Key, number>>, whole: number): Record<Key, number> {
  const entries = Object.entries<number>(parts).map(([key, part]) => [key, whole === 0 ? 0 : part / whole]);
  return Object.fromEntries(entries) as Record<Key, number>;
}

export class Explainer {
  private readonly reader: TapReader;
  private readonly follower: GoalFollower;
  private readonly hotSpots: HotSpots;
  private readonly ledger: Ledger;

  /** The run must be `tapped`. */
  constructor(private readonly run: Run) {
    this.reader = new TapReader(run);
    this.follower = new GoalFollower(this.reader);
    this.hotSpots = new HotSpots(this.reader, this.follower);
    this.reader.listen((this.ledger = new Ledger(run.image)));
  }

  diagnose(status: Status): Diagnosis {
    const { ledger, hotSpots } = this;
    const { replay, clauses } = this.follower;
    this.reader.drain();
    const { clocks, reductions: work, ius } = this.run.statistics(status);
    // A run may stop between a commit and its count.
    const span = Math.min(replay.longest.length, work);
    const parallelism = span === 0 ? 0 : work / span;
    const byIu = ledger.close(clocks, parallelism);
    const totals = CAUSES.map((cause) => [cause, byIu.reduce((sum, each) => sum + each[cause], 0)] as const);
    const lost = totals.reduce((sum, [, total]) => sum + total, 0);
    const causes = shares(Object.fromEntries(totals) as Record<Cause, number>, lost);
    if (lost === 0) causes.parallelism = 1;
    return {
      format: EXPLANATION_FORMAT,
      status,
      ius: ius.length,
      clocks,
      work,
      span,
      parallelism,
      doubtful: replay.doubtful,
      criticalPath: [...replay.longest.clauses()]
        .sort((a, b) => b[1] - a[1])
        .map(([clause, reductions]) => ({ ...clauses.names[clause], reductions })),
      lost: lost === 0 ? 0 : lost / (clocks * ius.length),
      limit: CAUSES.reduce((largest, cause) => (causes[cause] > causes[largest] ? cause : largest)),
      causes,
      remoteReads: hotSpots.reads,
      hotSpots: hotSpots.hottest(),
      pictures: {
        timeline: ledger.timeline.means(),
        traffic: ledger.traffic.map((row) => [...row]),
        ius: byIu.map((each) => shares(each, clocks)),
      },
    };
  }
}
