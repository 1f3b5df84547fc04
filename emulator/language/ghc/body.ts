/** Turns the body of a GHC clause into FLENG goals. A conditional becomes a guarded predicate of its own. */
import { partsOf } from "../checks.js";
import { type Goal, predicateKey, PRIMITIVES } from "../clause.js";
import { computeArguments, type Operation } from "../expression.js";
import { MOST_CHOICE_NESTING } from "../limits.js";
import { countOccurrences } from "../occurrences.js";
import { conditionalName, libraryName, placedName } from "../origin.js";
import { printTerm } from "../printer.js";
import type { Syntax } from "../reader.js";
import { type Diagnostics, type Place, SourceError } from "../source.js";
import { spell } from "../spelling.js";
import { atom, callable, hasFunctor, isCompound, type Term, variable, type Variable } from "../term.js";
import { ARITHMETIC, assignment, assignmentOf, chain, COMPARISONS, readGuard } from "./guard.js";
import { type ClauseSyntax, type Definition, isAtom, type Modules } from "./modules.js";
import type { GuardedClause, GuardedPredicate } from "./program.js";
import { checkTerms, OTHER_BUILT_INS, Unsupported, unsupported } from "./unsupported.js";

const BUILT_IN = [...PRIMITIVES, ...ARITHMETIC.keys(), "print/1"];
const HINTS = ["priority/1", "lower_priority/0", "lower_priority/1"];
const BRANCHES = "a conditional is written ( Guard -> Goals ; Guard -> Goals )";

/** Whose clauses are being read. */
export interface Owner {
  readonly module: string;
  /** In FLENG. */
  readonly name: string;
  readonly arity: number;
  /** A query may call any module's predicate by its bare name, if that is unambiguous. */
  readonly isQuery?: boolean;
}

/** Reads the clauses of one predicate, and notes what they need. */
export class ClauseReader {
  readonly conditionals: GuardedPredicate[] = [];
  readonly callees = new Set<Definition>();
  /** The keys of the predicates that it runs with `@node`. */
  readonly placed = new Set<string>();
  private occurrences = new Map<Variable, number>();
  private numbered = 0;
  private depth = 0;
  private goals: Goal[] = [];

  constructor(
    private readonly modules: Modules,
    private readonly owner: Owner,
    private readonly diagnostics: Diagnostics,
  ) {}

  clause({ whole, head, guard, body }: ClauseSyntax): GuardedClause {
    checkTerms(whole);
    this.occurrences = countOccurrences([whole.term]);
    this.depth = 0;
    const terms = head.map(({ term }) => term);
    return this.guarded(terms, guard, body, whole.place, this.owner.module);
  }

  private guarded(
    head: Term[],
    guard: Syntax | undefined,
    body: Syntax | undefined,
    place: Place,
    module: string,
  ): GuardedClause {
    const tests = guard ? readGuard(guard) : [[]];
    return { head, guard: tests, body: body ? this.collect(body, module) : [], place };
  }

  private collect(body: Syntax, module: string): Goal[] {
    if (this.depth++ > MOST_CHOICE_NESTING) {
      throw new SourceError(body.place, `conditionals and pragmas can be nested at most ${MOST_CHOICE_NESTING} deep`);
    }
    const outer = this.goals;
    const goals = (this.goals = []);
    for (const goal of chain(body, ",")) this.goal(goal, module);
    this.goals = outer;
    this.depth--;
    return goals;
  }

  private goal(syntax: Syntax, module: string): void {
    const { term, place, args } = syntax;
    if (term.kind === "variable") return this.primitive("call", [term], place);
    if (term.kind === "integer" || term.kind === "cons") {
      throw new SourceError(place, `${term.kind === "cons" ? "a list" : "an integer"} cannot be a goal`);
    }
    const key = predicateKey(term.name, args.length);
    if (key === "true/0") return;
    if (key === ";/2" || key === "->/2") return this.conditional(syntax, module);
    if (key === "@/2") return this.pragma(args[0], args[1], module);
    if (key === ":/2") return this.qualified(args[0], args[1]);
    if (key === "=/2") return this.primitive("unify", [atom("true"), ...this.values(args)], place);

    const all = this.owner.isQuery && module === this.owner.module ? this.modules.findAll(key) : [];
    const callee = this.modules.find(module, key) ?? (all.length === 1 ? all[0] : undefined);
    if (callee) this.callees.add(callee);
    if (callee || this.modules.plain.has(key)) {
      const name = callee ? this.modules.flengName(callee) : term.name;
      return this.call(name, this.values(args), place);
    }
    const operations = assignmentOf(key, syntax);
    if (operations) return this.compute(operations, place);
    if (PRIMITIVES.has(key)) return this.primitive(term.name, this.values(args), place);
    if (key === "print/1") return this.primitive("write", [...this.values(args), variable()], place);
    if (key === "fail/0") return this.primitive("unify", [atom("true"), atom("true"), atom("fail")], place);
    if (key === "klicio/1" && module === "klicio") return this.klicio(args[0], place);
    const error = this.missing(module, term.name, syntax);
    if (error instanceof Unsupported) throw error;
    this.diagnostics.error(error);
  }

  private missing(module: string, name: string, { place, args }: Syntax): SourceError {
    const key = predicateKey(spell(name), args.length);
    if (!this.modules.has(module)) {
      return unsupported(place, `no file has the module ${spell(module)}, and ${spell(module)}:${key}`);
    }
    if (OTHER_BUILT_INS.has(name)) return unsupported(place, `KL1's ${key}`);
    const isTest = COMPARISONS.has(key) || ["wait/1", "integer/1", "atom/1", "list/1", "\\=/2"].includes(key);
    const cut = key === "!/0" ? "GHC has no cut: a clause commits at its `|`" : undefined;
    const hint = isTest ? "a test belongs in the guard, before `|`" : cut;
    return new SourceError(place, this.modules.describeMissing(module, name, args.length, BUILT_IN, hint));
  }

  private qualified({ term, place }: Syntax, goal: Syntax): void {
    if (term.kind !== "atom") throw unsupported(place, "a module that is not named by an atom");
    for (const each of this.collect({ ...goal, place }, term.name)) this.goals.push(each);
  }

  private klicio(requests: Syntax, place: Place): void {
    for (let cell = requests; cell.term.kind === "cons"; cell = cell.args[1]) {
      const [request] = cell.args;
      if (request.term.kind === "variable" || hasFunctor(request.term, "stdout", 1)) continue;
      throw unsupported(
        request.place,
        `the request ${printTerm(request.term, { quoted: true, ghc: true, maxLength: 40 })} to klicio`,
      );
    }
    this.call(libraryName("klicio"), [requests.term], place);
  }

  private pragma(goal: Syntax, { term, place, args }: Syntax, module: string): void {
    const key = "name" in term ? predicateKey(spell(term.name), args.length) : "";
    if (key !== "node/1" && !HINTS.includes(key)) throw unsupported(place, `the pragma @${key}`);
    const goals = this.collect(goal, module);
    const node = key === "node/1" ? this.evaluated(args[0]) : undefined;
    for (const each of goals) {
      // Where arithmetic and unification run can make no difference.
      if (!node || (each.primitive && each.name !== "current_node")) {
        this.goals.push(each);
        continue;
      }
      const { name, args, primitive, place } = each;
      const stays =
        primitive || name === libraryName("klicio") || this.modules.plain.has(predicateKey(name, args.length));
      if (!stays) this.placed.add(predicateKey(name, args.length));
      this.primitive("call_at", [callable(stays ? name : placedName(name, args.length), args), node], place);
    }
  }

  private conditional(whole: Syntax, module: string): void {
    const outside = this.occurrences;
    const inside = countOccurrences([whole.term]);
    const head = [...inside].filter(([each, count]) => count < outside.get(each)!).map(([each]) => each);
    const groups: GuardedClause[][] = [[]];
    const branches = chain(whole, ";");
    for (const branch of branches) {
      const { term, place, args } = branch;
      if (isAtom(branch, "alternatively")) continue;
      const guarded = hasFunctor(term, "->", 2);
      const isElse = guarded ? isAtom(args[0], "otherwise") : true;
      if (isElse) groups.push([]);
      if (isAtom(branch, "otherwise")) continue;
      if (!guarded && (branch !== branches.at(-1) || groups[0].length === 0)) throw new SourceError(place, BRANCHES);
      // A branch is a clause of its own: what it does not share with the outside, it shares with no other branch.
      this.occurrences = countOccurrences([...head, term]);
      groups.at(-1)!.push(this.guarded(head, isElse ? undefined : args[0], guarded ? args[1] : branch, place, module));
    }
    this.occurrences = outside;
    const name = conditionalName(this.owner.name, this.owner.arity, ++this.numbered, head.length);
    this.conditionals.push({ name, arity: head.length, groups, place: whole.place });
    this.call(name, head, whole.place);
  }

  /** The terms, with the value of each `~(E)` in its place. */
  private values(args: readonly Syntax[]): Term[] {
    return args.map((arg) => {
      const parts = [...partsOf(arg)];
      if (!parts.some(({ term }) => hasFunctor(term, "~", 1))) return arg.term;
      const terms = new Map<Syntax, Term>();
      for (const part of parts.reverse()) {
        const { term, args } = part;
        const copy = isCompound(term) ? ({ ...term, args: args.map((each) => terms.get(each)) } as Term) : term;
        terms.set(part, hasFunctor(term, "~", 1) ? this.evaluated(args[0]) : copy);
      }
      return terms.get(arg)!;
    });
  }

  private evaluated(expression: Syntax): Term {
    if (expression.term.kind === "integer") return expression.term;
    if (hasFunctor(expression.term, "~", 1)) return this.values([expression])[0];
    const value = variable("T");
    this.compute(assignment(value, expression), expression.place);
    return value;
  }

  private compute(operations: readonly Operation[], place: Place): void {
    for (const operation of operations) this.primitive("compute", computeArguments(operation), place);
  }

  private call(name: string, args: Term[], place: Place): void {
    this.goals.push({ name, args, primitive: false, place });
  }

  private primitive(name: string, args: Term[], place: Place): void {
    const caller = this.owner.isQuery ? "query" : predicateKey(this.owner.name, this.owner.arity);
    this.goals.push({ name, args, primitive: true, place, caller });
  }
}
