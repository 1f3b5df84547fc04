/** Which clause bound a variable, or let go of it. */
import { pointerWord, Tag } from "../../hardware/word.js";
import { isCompound, type Term } from "../../language/term.js";
import type { CommitRecord, GoalHistory } from "../../observe/goals/history.js";
import { eldest, Logged } from "../../observe/goals/variables.js";
import { TermsAt } from "../../observe/goals/view.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import type { Motion } from "../timeline.js";
import { variableLocation } from "../views/terms.js";
import { Frame, numberedVariable, reductionOf } from "./frame.js";
import { locate } from "./locate.js";

const VALUE_LENGTH = 200;
const HOLDERS_SHOWN = 3;
const MOST_PARTS = 100_000;

/** A sentence, which may end in a clause. */
export interface Finding {
  readonly text: string;
  readonly frame?: Frame;
}

/** A name is that of the frame's clause, or else the query's, or else one from a deadlock's report. */
function* subjectOf(core: Debugger, name: string, frame: Frame | undefined): Motion<Term> {
  const { lineage, clock, deadlock, scene } = core;
  const numbered = yield* numberedVariable(core, name);
  if (numbered) return numbered;
  const local = frame?.local(name);
  if (local) return local;
  if (frame?.names.includes(name)) throw new DebuggerError(`the compiler has not kept ${name}`);
  if (scene.image.compilation.answers.includes(name)) {
    const history = yield* lineage.reach(clock);
    const term = history.answers.get(name);
    if (!term || history.before(clock) === 0) throw new DebuggerError(`${name} has not been made yet`);
    return term;
  }
  const location = variableLocation(name);
  const pointer = location ? pointerWord(Tag.Ref, location.iu, location.address) : deadlock?.pointers.get(name);
  if (pointer === undefined)
    throw new DebuggerError(`there is no variable ${name} in the clause in hand, the query or a deadlock's report`);
  const history = yield* lineage.reach(location ? clock : core.timeline.end!.clock, [], true);
  const term = locate(history, pointer);
  if (!term)
    throw new DebuggerError(`${name} is no unbound variable of a queued goal; see info locals for other names`);
  if (history.makerOf(term.number) >= history.before(clock)) throw new DebuggerError(`${name} has not been made yet`);
  return term;
}

class Inquiry {
  private readonly view: TermsAt;
  /** The terms that have been searched in vain. */
  private readonly barren = new Set<Term>();

  constructor(
    private readonly core: Debugger,
    private readonly history: GoalHistory,
    private readonly name: string,
  ) {
    this.view = new TermsAt(core.scene.image, core.clock);
  }

  answer(term: Term, frame: Frame | undefined): Finding[] {
    const value = this.view.value(term);
    if (value instanceof Logged) return this.unbound(value);
    const subject = `${this.name} = ${this.view.text(value, VALUE_LENGTH)}`;
    if (term instanceof Logged) {
      const [binder, giver] = [this.frame(term.binder), this.frame((term.source ?? term).binder)];
      return [
        { text: `${subject} was bound by`, frame: binder },
        ...(giver.record.number === binder.record.number ? [] : [{ text: "The value came from", frame: giver }]),
        ...this.parts(value),
      ];
    }
    const carrier = frame!.carrier(this.name);
    const origin =
      carrier instanceof Logged
        ? { text: `${subject} is part of a term that came from`, frame: this.frame((carrier.source ?? carrier).binder) }
        : carrier
          ? { text: `${subject} came with the goal, which was made by`, frame: this.frame(frame!.record.maker) }
          : { text: `${subject} was worked out in the guard of`, frame };
    return [origin, ...this.parts(value)];
  }

  /** With its goal as it was then. */
  private frame(number: number): Frame {
    const record: CommitRecord = reductionOf(this.history, number);
    return new Frame(record, this.history.terms(record.number), new TermsAt(this.core.scene.image, record.clock + 1));
  }

  private parts(whole: Term): Finding[] {
    const counts = new Map<string, number>();
    const parts = new Set([whole]);
    for (const part of parts) {
      const value = this.view.value(part);
      if (part instanceof Logged && !(value instanceof Logged)) {
        const { place } = this.frame(part.binder);
        counts.set(place, (counts.get(place) ?? 0) + 1);
      }
      if (isCompound(value) && parts.size < MOST_PARTS) for (const arg of value.args) parts.add(arg);
    }
    const list = [...counts].map(([place, count]) => `${count} by ${place}`).join(", ");
    return counts.size > 0 ? [{ text: `Of the variables within it were bound: ${list}.` }] : [];
  }

  private unbound(variable: Logged): Finding[] {
    const { history, name, view } = this;
    const failed = history.failures.findLast(
      ({ goal, clock }) => clock < view.clock && this.holds(goal.args, variable),
    )?.goal;
    const holders = this.droppers(variable).map((number, index) => ({
      text: index === 0 ? "It was last held, and not passed on, by" : "It was also let go of by",
      frame: this.frame(number),
    }));
    const findings: Finding[] = [...holders];
    if (failed) {
      const text = `It was held by ${view.text(view.goal(failed), VALUE_LENGTH)}, which failed. That goal was made by`;
      findings.unshift({ text, frame: this.frame(failed.maker) });
    }
    const joiner = this.joiner(variable);
    if (findings.length === 0) findings.push({ text: "No clause was seen to let go of it." });
    if (joiner !== undefined && holders.length === 0)
      findings.push({ text: "It was last unified with another variable by", frame: this.frame(joiner) });
    if (holders.length === 0)
      findings.push({ text: "It was made by", frame: this.frame(history.makerOf(variable.number)) });
    return [{ text: `${name} has no value.` }, ...findings];
  }

  /** The latest commit of each clause that got it and gave it to no goal. Those that got it bare come first. */
  private droppers(variable: Logged): number[] {
    const { history, view } = this;
    const end = history.before(view.clock);
    const [bare, within]: number[][] = [[], []];
    for (let number = end - 1; number >= 0 && bare.length < HOLDERS_SHOWN; number--) {
      const values = history.terms(number)?.values;
      if (!values) break;
      const unused = history.unused(history.record(number).plan);
      const dropped = unused.map((slot) => values[slot]);
      if (!this.holds(dropped, variable)) continue;
      if (values.some((each, slot) => each && !unused.includes(slot) && view.value(each) === variable)) continue;
      (dropped.some((each) => each && view.value(each) === variable) ? bare : within).push(number);
    }
    const marked = [...this.aliases(variable).keys()].flatMap(({ dropper }) => dropper ?? []);
    const older = marked.filter((number) => number < end && !history.terms(number)).sort((a, b) => b - a);
    const byPlace = new Map<string, number>();
    for (const number of [...bare, ...older, ...within]) {
      const { place } = this.frame(number);
      if (!byPlace.has(place)) byPlace.set(place, number);
    }
    return [...byPlace.values()].slice(0, HOLDERS_SHOWN);
  }

  /** The variables that it is one with, each with the commit that joined it. */
  private aliases(variable: Logged): Map<Logged, number> {
    const found = new Map([[variable, -1]]);
    for (const each of found.keys()) {
      for (let alias = each.aliases; alias; alias = alias.next)
        if (!found.has(alias.variable) && eldest(alias.variable, this.view.clock) === variable)
          found.set(alias.variable, alias.by);
    }
    return found;
  }

  private joiner(variable: Logged): number | undefined {
    const last = [...this.aliases(variable).values()].reduce((a, b) => Math.max(a, b));
    return last < 0 ? undefined : last;
  }

  private holds(terms: readonly (Term | undefined)[], variable: Logged): boolean {
    const reached = new Set(terms.flatMap((term) => (term ? [this.view.value(term)] : [])));
    for (const each of reached) {
      if (each === variable) return true;
      if (isCompound(each) && !this.barren.has(each)) for (const arg of each.args) reached.add(this.view.value(arg));
    }
    for (const each of reached) this.barren.add(each);
    return false;
  }
}

export function* why(core: Debugger, name: string, frame: Frame | undefined): Motion<Finding[]> {
  const term = yield* subjectOf(core, name, frame);
  return new Inquiry(core, yield* core.lineage.reach(core.clock), name).answer(term, frame);
}
