/** Where a step by goal leads. */
import type { CommitRecord } from "../../observe/goals/history.js";
import { userKey } from "../../language/origin.js";
import { choosePredicates } from "../../observe/goals/trace.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import type { Motion } from "../timeline.js";
import { predicateOf } from "./clause-text.js";
import { levelOf, reductionOf, stackInHand } from "./frame.js";
import { sliceOf } from "./lineage.js";

/**
 * The reduction of a child of the one in hand: of that predicate, or the Nth to commit. By default it is of the clause's
 * own predicate if the clause calls that, and else the first.
 */
export function* childCommit(core: Debugger, which?: string | number): Motion<CommitRecord> {
  const { lineage, maxClocks, run } = core;
  const { numbers, isOwn } = yield* stackInHand(core);
  const parent = numbers[levelOf(core)];
  let history = yield* lineage.reach(core.clock);
  const { commit } = history.record(parent).plan;
  const calls = commit.clause.body.filter(({ name, primitive }) => !primitive || name.startsWith("call"));
  if (calls.length === 0) throw new DebuggerError("the clause in hand calls no predicate");
  const own = predicateOf(commit);
  const recurs = calls.some(({ name, args, primitive }) => !primitive && userKey(name, args.length) === own);
  const keys =
    typeof which === "string"
      ? choosePredicates(run.image, which, (message) => new DebuggerError(message))
      : which === undefined && recurs
        ? new Set([own])
        : undefined;
  // A goal that is still being tried goes on to its own commit.
  const isTried = !isOwn && which === undefined && levelOf(core) === 0;
  let left = typeof which === "number" ? which : 1;
  for (let number = isTried ? history.before(core.clock) : parent + 1; ; number++) {
    while (number >= history.length) {
      if (history.ended || history.clock >= maxClocks) throw new DebuggerError("no such child commits in this run");
      history = yield* lineage.reach(Math.min(maxClocks, history.clock + sliceOf(run)));
      yield;
      if (core.timeline.interrupted) throw new DebuggerError("interrupted");
    }
    const record = history.record(number);
    if (!record.plan.commit.countsAsReduction || reductionOf(history, record.maker).number !== parent) continue;
    if ((isTried || (keys?.has(predicateOf(record.plan.commit)) ?? true)) && --left === 0) return record;
  }
}

/** The reduction that made the goal in hand. */
export function* parentCommit(core: Debugger): Motion<CommitRecord> {
  const { numbers, isOwn } = yield* stackInHand(core);
  const level = levelOf(core);
  const parent = numbers[isOwn || level > 0 ? level + 1 : 0];
  if (parent === undefined) throw new DebuggerError("the query has no parent");
  return (yield* core.lineage.reach(core.clock)).record(parent);
}
