/** Turns the body of a GHC clause into FLENG goals. A conditional, or a goal with a priority, becomes a predicate. */
import { type Goal, isPrimitive, predicateKey, PRIMITIVES } from "../clause.js";
import { computeArguments } from "../expression.js";
import { type Operation, probe, type Test } from "../guard.js";
import { countOccurrences } from "../occurrences.js";
import { isGenerated, libraryName, partName, placedName } from "../origin.js";
import { type Dialect, type Place, SourceError } from "../source.js";
import { spell } from "../spelling.js";
import { chain, consSyntax, leafSyntax, nodeSyntax, type Syntax } from "../syntax.js";
import {
  atom,
  callable,
  hasFunctor,
  integer,
  NIL,
  STRING,
  temporary,
  type Term,
  variable,
  type Variable,
} from "../term.js";
import { builtInsOf, CLASSES, isBuiltIn } from "./built-ins.js";
import { ARITHMETIC, assignmentOf, isTest, patternsOf, readGuard, withValues } from "./guard.js";
import { packData } from "./macros.js";
import { type ClauseSyntax, type Definition, isAtom, type Modules } from "./modules.js";
import type { GuardedClause, GuardedPredicate } from "./program.js";
import { checkNesting, checkRequests, checkTerms, OTHER_BUILT_INS, Unsupported, unsupported } from "./unsupported.js";

const UEDA_STREAMS = ["instream/1", "outstream/1"];
const BUILT_IN = [...PRIMITIVES, ...ARITHMETIC.keys(), ...UEDA_STREAMS, "print/1", ...builtInsOf("builtin")];
const PRIORITIES = ["priority/1", "lower_priority/0", "lower_priority/1"];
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
  /** Each such call is left to call/1, which fails at run time. */
  readonly undefinedCalls: SourceError[] = [];
  /** The keys of the predicates that it runs with `@node`. */
  readonly placed = new Set<string>();
  /** Whether it hands klicio or unix a list of requests, which other clauses may fill. */
  hidesRequests = false;
  private syntax!: ClauseSyntax;
  private occurrences = new Map<Variable, number>();
  private numbered = 0;
  private depth = 0;
  private goals: Goal[] = [];

  constructor(
    private readonly modules: Modules,
    private readonly owner: Owner,
    private readonly argv: readonly string[],
  ) {}

  clause(syntax: ClauseSyntax): GuardedClause {
    const { whole, head, guard, body, dialect } = (this.syntax = syntax);
    checkTerms(whole);
    this.occurrences = countOccurrences([whole.term]);
    this.depth = 0;
    const [values, terms] = patternsOf(head, dialect);
    const clause = this.guarded(terms, guard, body, whole.place, this.owner.module);
    return { ...clause, guard: clause.guard.map((tests) => [...values, ...tests]) };
  }

  private get dialect(): Dialect {
    return this.syntax.dialect;
  }

  private guarded(
    head: Term[],
    guard: Syntax | undefined,
    body: Syntax | undefined,
    place: Place,
    module: string,
  ): GuardedClause {
    const tests = guard ? readGuard(guard, this.dialect) : [[]];
    return { head, guard: tests, body: body ? this.collect(body, module) : [], place };
  }

  private collect(body: Syntax, module: string): Goal[] {
    checkNesting(this.depth++, body.place);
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
    if (isPrimitive(key)) return this.primitive(term.name, this.values(args), place);
    if (key === "fail/0") return this.primitive("unify", [atom("true"), atom("true"), atom("fail")], place);
    if (this.builtIn(module, term.name, syntax)) return;
    const error = this.missing(module, term.name, syntax);
    if (error instanceof Unsupported) throw error;
    this.undefinedCalls.push(error);
    this.primitive("call", [callable(term.name, this.values(args))], place);
  }

  /** False if KL1 has no such predicate, or it is not supported. */
  private builtIn(module: string, name: string, { place, args }: Syntax): boolean {
    const key = predicateKey(name, args.length);
    const qualified = `${module}:${key}`;
    if (key === "print/1" && this.dialect === "ghc") {
      this.primitive("write", [...this.values(args), variable()], place);
    } else if (key === "print/1" || isBuiltIn(module, name, args.length)) {
      this.library(name, this.values(args), place);
    } else if (UEDA_STREAMS.includes(key)) {
      this.library(`ueda_${name}`, [atom("true"), ...this.values(args)], place);
    } else if (module === "generic" && name === "new" && args[0]?.term.kind === "atom") {
      const maker = CLASSES.get(predicateKey(args[0].term.name, args.length - 1));
      if (!maker) throw unsupported(place, `generic:new of the class ${spell(args[0].term.name)} (generic objects)`);
      this.library(maker, this.values(args.slice(1)), place);
    } else if (qualified === "klicio:klicio/1" || qualified === "unix:unix/1") {
      checkRequests(args[0], module, this.syntax.whole);
      this.hidesRequests = true;
      this.library("klicio", [...this.values(args), atom(this.dialect)], place);
    } else if (qualified === "unix:argv/1" || qualified === "unix:argc/1") {
      const strings = this.argv.map((text) => nodeSyntax(STRING, [leafSyntax(atom(text), place)], place));
      const all = packData(strings.reduceRight((rest, each) => consSyntax(each, rest), leafSyntax(NIL, place))).term;
      this.primitive(
        "unify",
        [atom("true"), ...this.values(args), name === "argv" ? all : integer(strings.length)],
        place,
      );
    } else return false;
    return true;
  }

  private missing(module: string, name: string, { place, args }: Syntax): SourceError {
    const key = predicateKey(spell(name), args.length);
    if (module === "generic") return unsupported(place, `generic:${key} (generic objects)`);
    if (!this.modules.has(module)) {
      return unsupported(place, `no file has the module ${spell(module)}, and ${spell(module)}:${key}`);
    }
    if (OTHER_BUILT_INS.has(name)) return unsupported(place, `KL1's ${key}`);
    const cut = key === "!/0" ? "GHC has no cut: a clause commits at its `|`" : undefined;
    const hint = isTest(predicateKey(name, args.length)) ? "a test belongs in the guard, before `|`" : cut;
    return new SourceError(place, this.modules.describeMissing(module, name, args.length, BUILT_IN, hint));
  }

  private qualified({ term, place }: Syntax, goal: Syntax): void {
    if (term.kind !== "atom") throw unsupported(place, "a module that is not named by an atom");
    for (const each of this.collect({ ...goal, place }, term.name)) this.goals.push(each);
  }

  private pragma(goal: Syntax, pragma: Syntax, module: string): void {
    const { term, place, args } = pragma;
    const key = "name" in term ? predicateKey(term.name, args.length) : "";
    // KL1 reads `G@A@B` as `G@(A@B)`.
    if (key === "@/2") return this.pragma(nodeSyntax("@", [goal, args[0]], goal.place), args[1], module);
    // A priority travels with its goal, so the goal is placed last, and stays where it is put.
    if (
      key === "node/1" &&
      hasFunctor(goal.term, "@", 2) &&
      !hasFunctor(goal.args[1].term, "node", 1) &&
      !hasFunctor(goal.args[1].term, "@", 2)
    ) {
      return this.pragma(nodeSyntax("@", [goal.args[0], pragma], goal.place), goal.args[1], module);
    }
    if (key !== "node/1" && !PRIORITIES.includes(key)) throw unsupported(place, `the pragma @${key}`);
    const goals = this.collect(goal, module);
    const [operand = integer(1)] = this.values(
      args.map((arg) => (arg.term.kind === "variable" ? arg : nodeSyntax("~", [arg], place))),
    );
    if (key === "node/1") for (const each of goals) this.placeGoal(each, operand);
    else this.prioritise(goals, operand, key !== "priority/1", place);
  }

  private placeGoal(goal: Goal, node: Term): void {
    const { name, args, primitive, place } = goal;
    // Where arithmetic and unification run can make no difference.
    if (primitive && name !== "current_node") return void this.goals.push(goal);
    const stays =
      primitive || name.startsWith(libraryName("")) || this.modules.plain.has(predicateKey(name, args.length));
    if (!stays) this.placed.add(predicateKey(name, args.length));
    this.primitive("call_at", [callable(stays ? name : placedName(name, args.length), args), node], place);
  }

  /** The goals become the body of a predicate whose guard waits for the priority and takes it on. */
  private prioritise(body: Goal[], operand: Term, isLower: boolean, place: Place): void {
    const [given, own, lowered] = ["Priority", "Own", "Lowered"].map((name) => temporary(name));
    const operations = [{ operator: "-", left: own, right: given, result: lowered }];
    const lowering: Test[] = [probe("current_priority", [own], place), { kind: "assign", operations, place }];
    const tests = [...(isLower ? lowering : []), probe("priority", [isLower ? lowered : given], place)];
    const shared = [...countOccurrences(body.flatMap(({ args }) => args)).keys()];
    // Only the user's predicates wait for their turn by themselves. For the others, a part without a guard does.
    const waitsItself = ({ name, primitive }: Goal): boolean => (primitive ? name === "call_at" : !isGenerated(name));
    const head = [given, ...shared];
    const goals = body.every(waitsItself)
      ? body
      : [this.part("priority", [[{ head, guard: [[]], body, place }]], head, place)];
    this.goals.push(
      this.part("priority", [[{ head, guard: [tests], body: goals, place }]], [operand, ...shared], place),
    );
  }

  /** Gives the goal that calls it. */
  private part(kind: "if" | "priority", groups: GuardedClause[][], args: Term[], place: Place): Goal {
    const name = partName(this.owner.name, this.owner.arity, kind, ++this.numbered, args.length);
    this.conditionals.push({ name, arity: args.length, groups, place });
    return { name, args, primitive: false, place };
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
    this.goals.push(this.part("if", groups, head, whole.place));
  }

  /** The terms, with the value of each `~(E)` in its place. */
  private values(args: readonly Syntax[]): Term[] {
    return args.map((arg) => withValues(arg, (operations, place) => this.compute(operations, place)));
  }

  private compute(operations: readonly Operation[], place: Place): void {
    for (const operation of operations) this.primitive("compute", computeArguments(operation), place);
  }

  private call(name: string, args: Term[], place: Place): void {
    this.goals.push({ name, args, primitive: false, place });
  }

  private get caller(): string {
    return this.owner.isQuery ? "query" : predicateKey(this.owner.name, this.owner.arity);
  }

  private library(name: string, args: Term[], place: Place): void {
    this.goals.push({ name: libraryName(name), args, primitive: false, place, caller: this.caller });
  }

  private primitive(name: string, args: Term[], place: Place): void {
    this.goals.push({ name, args, primitive: true, place, caller: this.caller });
  }
}
