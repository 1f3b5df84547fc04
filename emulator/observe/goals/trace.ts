/** A run's commits, suspensions, wake-ups and failures, in the program's own terms. It keeps none of them. */
import { Op } from "../../hardware/micro/isa.js";
import { Counter } from "../../hardware/signals.js";
import { originOf, userKey } from "../../language/origin.js";
import type { Run } from "../../run/run.js";
import type { Image } from "../../toolchain/image.js";
import { TapReader, type Task } from "../tap-reader.js";
import { type ClauseName, Clauses, commitSites, countingSite } from "./clauses.js";
import { GoalFollower } from "./follower.js";
import type { ReplayedGoal } from "./replay.js";
import { TermsAt } from "./view.js";

export interface GoalEvent {
  readonly clock: number;
  readonly iu: number;
  /** A goal wakes when it is next tried. */
  readonly event: "commit" | "suspend" | "wake" | "fail";
  readonly goal: string;
  /** Of the clause that commits; otherwise of the predicate's first, or of the one that called a built-in. */
  readonly file: string;
  readonly line: number;
}

interface TraceOptions {
  /** As `name/arity`. All by default. */
  readonly predicates?: ReadonlySet<string> | undefined;
  /** Of the names of unbound variables. */
  readonly prefix?: string;
}

/** The program's predicates that a list of `NAME/ARITY` and `NAME` means. Nothing for an empty list. */
export function choosePredicates(
  { compilation }: Image,
  list: string,
  refusal: (message: string) => Error,
): Set<string> | undefined {
  const keys = new Clauses(compilation).names.map(({ predicate }) => predicate).filter((key) => key.includes("/"));
  const chosen = (list.match(/(?:'[^']*'|[^\s,])+/g) ?? []).flatMap((written) => {
    const name = written.replace(/^'(.*)'/s, "$1");
    const found = keys.filter((key) => key === name || key.replace(/\/\d+$/, "") === name);
    if (found.length === 0) throw refusal(`the program has no predicate ${written}`);
    return found;
  });
  return chosen.length > 0 ? new Set(chosen) : undefined;
}

export class GoalTrace {
  /** Earlier events are left out. */
  from = 0;
  private readonly reader: TapReader;

  /** The run must be `tapped`, and at its first clock. */
  constructor(
    readonly run: Run,
    tell: (event: GoalEvent) => void,
    { predicates, prefix = "_" }: TraceOptions = {},
  ) {
    const reader = (this.reader = new TapReader(run));
    const terms = new TermsAt(run.image, Infinity, prefix);
    /** By IU and context: a commit that is yet to be counted. */
    const uncounted: (GoalEvent | undefined)[][] = run.machine.ius.map(() => []);
    const describe = (
      event: GoalEvent["event"],
      goal: ReplayedGoal,
      { clock, iu }: Task,
      clause?: ClauseName,
    ): GoalEvent | undefined => {
      if (!clause || !(predicates?.has(clause.predicate) ?? true)) return undefined;
      return { clock, iu, event, goal: terms.text(terms.goal(goal)), file: clause.file, line: clause.line };
    };
    const report = (event: GoalEvent["event"], goal: ReplayedGoal, task: Task, clause?: ClauseName): void => {
      const described = task.clock >= this.from && describe(event, goal, task, clause);
      if (described) tell(described);
    };
    const follower: GoalFollower = new GoalFollower(reader, {
      committing: (goal, { commit }, task) => {
        const clause = commit.countsAsReduction ? names[clauses.around(commit.clause.place)!] : undefined;
        uncounted[task.iu][task.context] = task.clock >= this.from ? describe("commit", goal, task, clause) : undefined;
      },
      failed: (goal, task) => report("fail", goal, task, firstClause(goal) ?? names[goal.clause ?? -1]),
    });
    const { clauses } = follower;
    const { names } = clauses;
    const firsts = new Map(names.toReversed().map((clause) => [clause.predicate, clause]));
    const firstClause = ({ name, args }: ReplayedGoal): ClauseName | undefined =>
      (originOf(name)?.part ?? "clauses") === "clauses" ? firsts.get(userKey(name, args.length)) : undefined;

    for (const [pc, commit] of commitSites(run.image)) {
      if (!commit.countsAsReduction) continue;
      reader.at(countingSite(reader.code, pc, commit), [], ({ iu, context, clock }) => {
        const event = uncounted[iu][context];
        if (event) tell({ ...event, clock });
      });
    }
    for (const pc of reader.find(Op.Tally, Counter.Suspensions)) {
      follower.follow(pc, [], (goal, task) => {
        goal.sleeps = true;
        report("suspend", goal, task, firstClause(goal));
      });
    }
    const start = run.image.unired.labels.get("run_goal")!;
    const entry = reader.addresses.find((pc) => pc >= start && reader.code.op("unired", pc) === Op.JumpRegister);
    follower.follow(entry, [], (goal, task) => {
      if (goal.sleeps) report("wake", goal, task, firstClause(goal));
      goal.sleeps = false;
    });
  }

  /** Tells all that happens before that clock. */
  reach(clock: number): void {
    if (this.run.machine.clock < clock) this.run.advance(clock);
    this.reader.drain();
  }
}
