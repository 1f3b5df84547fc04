/** What the source calls each argument of a goal, so that a report or the debugger can call it so too. */
import { type Clause, type Goal, predicateKey, type Program } from "../../language/clause.js";
import { originOf } from "../../language/origin.js";
import { type Place, type Source, sourceLines } from "../../language/source.js";
import type { Term } from "../../language/term.js";

/** A clause is looked at for this many lines. */
const MOST_LINES = 20;

export class Parameters {
  private readonly lines = new Map<Source, string[]>();
  private readonly callers = new Map<string, Goal[]>();

  constructor(private readonly program: Program) {
    for (const { clauses } of program.predicates.values()) {
      for (const goal of clauses.flatMap(({ body }) => body)) {
        const key = predicateKey(goal.name, goal.args.length);
        (this.callers.get(key) ?? this.callers.set(key, []).get(key)!).push(goal);
      }
    }
  }

  /** From a head, or else from a call, or else from the tail of a list in a head. Empty where there is none. */
  ofPredicate(name: string, arity: number): string[] {
    const key = predicateKey(name, arity);
    const clauses: readonly Clause[] = this.program.predicates.get(key)?.clauses ?? [];
    const origin = originOf(name);
    const inherited = origin?.part === "clauses" ? this.ofPredicate(origin.name, origin.arity) : [];
    return Array.from({ length: arity }, (_, index) => {
      const first = <User extends { place: Place }>(users: readonly User[], part: (user: User) => Term): string => {
        const user = users.find((each) => this.nameOf(part(each), each.place));
        return user ? this.nameOf(part(user), user.place) : "";
      };
      const tail = (term: Term): Term => (term.kind === "cons" ? term.args[1] : term);
      return (
        inherited[index] ||
        first(clauses, ({ head }) => head[index]) ||
        first(this.callers.get(key) ?? [], ({ args }) => args[index]) ||
        first(clauses, ({ head }) => tail(head[index]))
      );
    });
  }

  ofGoal({ args, place }: Goal): string[] {
    return args.map((arg) => this.nameOf(arg, place));
  }

  /** A variable that a translation has made up has a name too, but not one that stands in the source. */
  private nameOf(term: Term, { source, line }: Place): string {
    const inner = term.kind === "structure" && term.name === "#" ? term.args[0] : term;
    if (inner.kind !== "variable" || inner.name.startsWith("_")) return "";
    if (!this.lines.has(source)) this.lines.set(source, sourceLines(source));
    for (const text of this.lines.get(source)!.slice(line - 1, line - 1 + MOST_LINES)) {
      if (text.includes(inner.name)) return inner.name;
      if (/\.\s*$/.test(text.slice(-80))) break;
    }
    return "";
  }
}
