/**
 * The FLENG compiler: from clauses to UNIRED assembly text, which is assembled after the microcode and calls into it.
 * Under the paper preset a predicate tries its clauses in text order, and every body goal, primitives too, gets a
 * goalframe. unired2 adds indexing.ts, inlining.ts, inline unification and last calls.
 */
import { followsGhc, isGenerated, libraryName, originOf, unplacedName, userKey } from "../../language/origin.js";
import { type Clause, type Goal, predicateKey, type Program, READ } from "../../language/clause.js";
import { type Place, type Source, SourceError } from "../../language/source.js";
import type { Variable } from "../../language/term.js";
import type { Config } from "../config.js";
import { PRIMITIVES } from "../runtime.js";
import { type BodyContext, loadPriority } from "./body.js";
import { ClauseCompiler } from "./clause.js";
import type { Commit } from "./commit.js";
import { type Convention, Emitter } from "./emitter.js";
import { FrameSizes } from "./frames.js";
import { compileClauses } from "./indexing.js";
import { withoutAliases } from "./inlining.js";
import { Names } from "./names.js";
import { constantsFor, namesOf, type Need, needsOf } from "./needs.js";
import { termsOf } from "../../language/guard.js";
import { countOccurrences, subterms } from "../../language/occurrences.js";
import { Parameters } from "./parameters.js";
import type { Routine } from "./routine.js";
import { CallSites } from "./sites.js";
import { splitBody } from "./split.js";

export interface Compilation {
  readonly source: Source;
  /** For each line of that source, the FLENG that it came from. */
  readonly places: readonly (Place | undefined)[];
  readonly atoms: readonly string[];
  readonly functors: readonly string[];
  readonly routines: readonly Routine[];
  /** A snapshot has none. */
  readonly commits: readonly Commit[];
  /** The names of the query's variables, in the order of their roots. */
  readonly answers: readonly string[];
  /** The scratch words that a context needs for clause variables. */
  readonly spills: number;
  /** The code takes at least this many words. */
  readonly leastWords: number;
  /** What firmware/unired/kl1/ is to be assembled with. Empty if the code needs none of it. */
  readonly constants: Readonly<Record<string, number>>;
  /** A label as the user knows it: `name/arity` for a predicate's. */
  describe(label: string): string;
}

interface Unit extends Routine {
  readonly clauses: readonly Clause[];
  readonly system: boolean;
  readonly answers: readonly Variable[];
}

const PRIMITIVE_ROUTINES: readonly Routine[] = PRIMITIVES.map(({ name, arity }) => ({
  label: `primitive_${name}`,
  name,
  arity,
}));

const READ_ROUTINE: Routine = { label: "primitive_read", name: READ, arity: 3 };

export interface CompileOptions {
  readonly wraps?: boolean;
  /** The firmware can schedule by priority. Otherwise all goals have the same. */
  readonly hasPriorities?: boolean;
  readonly conditionalsLeave?: boolean;
}

/** firmware/unired/registers.inc has the same. */
const CONVENTIONS: Readonly<Record<Config["preset"], Convention>> = {
  paper: { registers: 8, arguments: 0 },
  unired2: { registers: 7, arguments: 5 },
};

/** The user's predicates do, and the part that holds built-in goals which were given a priority. */
function waitsForTurn({ name, system, clauses }: Unit): boolean {
  return !system || (originOf(name)?.part === "priority" && !clauses[0].guard?.length);
}

/** The library's predicates that grow the tree of a merger, which may be too large for one IU. */
const MERGER_TREE = ["halves", "inputs", "merge"].map(libraryName);

/** A conditional that calls the program's own predicates. If it stays, so does all that its last calls go on to do. */
function leadsToWork({ name, clauses }: Unit): boolean {
  const calls = clauses.flatMap(({ body }) => body);
  return (
    originOf(name)?.part === "conditional" &&
    calls.some((goal) => !goal.primitive && (!isGenerated(goal.name) || originOf(goal.name)?.part === "conditional"))
  );
}

/** Built-in goals and conditionals are less work than their journey, and the query sets up the answers on IU 0. */
function staysOnItsIu({ label, name, caller, clauses }: Unit): boolean {
  if (MERGER_TREE.includes(name)) return false;
  if (originOf(name)?.part !== "priority" || unplacedName(name, 0) !== name)
    return caller !== undefined || label === "query";
  // A part that gives a priority stands for its goals.
  return clauses[0].body.some((goal) => goal.primitive || isGenerated(goal.name));
}

class Compiler implements BodyContext {
  private readonly conditionalsLeave: boolean;
  readonly code: Emitter;
  readonly optimises: boolean;
  readonly clashes: BodyContext["clashes"] = [];
  readonly failureIsError: boolean;
  readonly wraps: boolean;
  readonly priorities: boolean;
  readonly needs: Set<Need>;
  readonly sizes: FrameSizes;
  readonly names: Names;
  private readonly parameters: Parameters;
  private readonly sites: CallSites;
  private readonly units: Unit[] = [];
  private readonly commits: Commit[] = [];
  private readonly byKey = new Map<string, Unit>();

  constructor(
    private readonly program: Program,
    readonly pageWords: number,
    preset: Config["preset"],
    { wraps = false, hasPriorities = true, conditionalsLeave = false }: CompileOptions,
  ) {
    this.code = new Emitter(CONVENTIONS[preset]);
    this.optimises = preset === "unired2";
    this.failureIsError = followsGhc(program);
    this.parameters = new Parameters(program);
    this.sites = new CallSites(this.parameters);
    this.wraps = wraps;
    this.needs = needsOf(program);
    this.conditionalsLeave = conditionalsLeave;
    if (!hasPriorities) this.needs.delete("priorities");
    this.priorities = this.needs.has("priorities");
    this.sizes = new FrameSizes(this.priorities);
    this.names = new Names(this.needs.has("probes") || this.needs.has("input") ? namesOf(program) : undefined);
  }

  labelOf(goal: Goal): string {
    const { name, args, primitive, caller } = goal;
    const own = name === READ ? READ_ROUTINE.label : `primitive_${name}`;
    const label = primitive ? own : this.byKey.get(predicateKey(name, args.length))!.label;
    return caller === undefined ? label : this.sites.labelOf(goal, label);
  }

  clausesOf({ name, args }: Goal): readonly Clause[] {
    return this.byKey.get(predicateKey(name, args.length))!.clauses;
  }

  compile(): Compilation {
    const { code, units } = this;
    const { predicates, query } = this.program;
    for (const predicate of predicates.values()) this.define(predicate);
    const callable = [...units];
    if (this.optimises) this.sizes.allowLastCalls(callable);
    const answers = query?.variables ?? [];
    const clauses = query ? [{ head: [], body: query.body, place: query.place }] : [];
    units.push({ label: "query", name: "?-", arity: 0, clauses, system: true, answers });

    // Goals whose code lies before `clauses` never leave their IU.
    const goals = units.flatMap(({ clauses }) => clauses.flatMap(({ body }) => body));
    for (const goal of goals) this.labelOf(goal);
    this.sites.emit(code);
    const staying = new Set(
      units.filter((unit) => staysOnItsIu(unit) && !(this.conditionalsLeave && leadsToWork(unit))),
    );
    for (const unit of staying) this.predicate(unit);
    code.label("clauses");
    for (const unit of units) if (!staying.has(unit)) this.predicate(unit); // splitting a long body adds to the list
    this.sites.emit(code); // those that only name a place in a report
    code.label("predicate_table");
    const call = goals.find(({ primitive, name }) => primitive && (name === "call" || name === "call_at"));
    if (call) this.predicateTable(callable, call.place);
    code.label("predicate_table_end");
    if (this.optimises) this.clashTable();

    const own = units.map(({ label, name, arity, place, caller }): Routine => {
      return { label, name, arity, place, caller, parameters: this.parameters.ofPredicate(name, arity) };
    });
    const routines = [...own, ...this.sites.routines];
    const keys = new Map(
      routines.map(({ label, name, arity, caller }) => [label, caller ?? predicateKey(name, arity)]),
    );
    keys.delete("query");
    const constants = constantsFor(this.needs, this.names);
    return {
      source: { name: "(compiled clauses)", text: code.lines.join("\n") },
      places: code.places,
      atoms: this.names.atoms,
      functors: this.names.functors,
      routines: [...PRIMITIVE_ROUTINES, ...(this.needs.has("input") ? [READ_ROUTINE] : []), ...routines],
      commits: this.commits,
      answers: answers.map(({ name }) => name),
      spills: code.spills + (this.priorities ? 2 : 0),
      leastWords: code.instructions,
      constants,
      describe: (label) => keys.get(label) ?? label,
    };
  }

  private define(predicate: Omit<Unit, "label" | "answers">): void {
    const { name, arity, clauses } = predicate;
    const caller = isGenerated(name) ? userKey(name, arity) : undefined;
    const unit = {
      ...predicate,
      label: `predicate_${this.units.length}`,
      answers: [],
      place: clauses[0]?.place,
      caller,
    };
    this.units.push(unit);
    this.byKey.set(predicateKey(unit.name, unit.arity), unit);
  }

  /** Adds a predicate for a part of a long body, under a name that the program does not use. */
  private definePart(clause: Clause): string {
    let name = `$part${this.units.length}`;
    while (this.byKey.has(predicateKey(name, 1))) name += "'";
    this.define({ name, arity: 1, clauses: [clause], system: true });
    return name;
  }

  private predicate(unit: Unit): void {
    const { code } = this;
    if (this.optimises) code.emit(`.word ${unit.arity} << WORD_LOCATION_SHIFT`);
    code.label(unit.label);
    code.place = unit.place;
    if (this.priorities && waitsForTurn(unit)) this.checkPriority();
    const clauses = unit.clauses.map((clause) => {
      this.checkArities(clause);
      const outside = [...clause.head, ...termsOf(clause.guard), ...unit.answers];
      const define = (part: Clause): string => this.definePart(part);
      const shared = countOccurrences(outside);
      const body =
        this.optimises && this.failureIsError ? withoutAliases(clause.body, (each) => shared.has(each)) : clause.body;
      return { ...clause, body: splitBody(body, outside, this.sizes, this.pageWords, define) };
    });
    compileClauses(new ClauseCompiler(this, unit, this.commits), clauses);
    code.emit("jmp no_clause_matched");
    code.flush();
  }

  private checkPriority(): void {
    const { code } = this;
    const start = code.newLabel();
    const other = code.aside(() => code.emit("call await_turn", `jmp ${start}`));
    code.emit("addr t0, PRIORITY_LEVEL", "ld t0, [t0]");
    loadPriority(code, "a0");
    code.emit(`bne a0, t0, ${other}`);
    code.label(start);
  }

  /** No object spans pages, and call/1 can make a goalframe of any structure. */
  private checkArities({ head, guard, body, place }: Clause): void {
    const most = this.pageWords - this.sizes.overhead;
    for (const goal of [{ args: head, place }, ...termsOf(guard).map((term) => ({ args: [term], place })), ...body]) {
      let arity = goal.args.length;
      for (const term of subterms(goal.args)) if ("args" in term) arity = Math.max(arity, term.args.length);
      if (arity > most) {
        throw new SourceError(
          goal.place,
          `${arity} arguments are too many: page.words ${this.pageWords} allows ${most}`,
        );
      }
    }
  }

  /** See unify_in_body in firmware/unired/inline.s. */
  private clashTable(): void {
    this.code.label("clash_table");
    for (const labels of this.clashes) {
      this.code.emit(`.word ${labels.map((label) => `${label} << WORD_LOCATION_SHIFT`).join(", ")}`);
    }
    this.code.emit(".word 0");
  }

  /**
   * For call/1: each predicate's atom or functor and its code, in rising order of the first. The low bits of the
   * code's word count the spare words of its goalframe.
   */
  private predicateTable(predicates: readonly Routine[], place: Place): void {
    const entries = new Map<number, string>();
    for (const { label, name, arity } of [...PRIMITIVE_ROUTINES, ...predicates]) {
      const key = arity === 0 ? this.names.atom(name) : this.names.functor(name, arity, place);
      entries.set(key, `(${label} << WORD_LOCATION_SHIFT) + ${this.sizes.capacity(name, arity) - arity}`);
    }
    for (const [key, code] of [...entries].sort(([a], [b]) => a - b)) this.code.emit(`.word ${key}, ${code}`);
  }
}

export function compile(
  program: Program,
  pageWords: number,
  preset: Config["preset"] = "paper",
  options: CompileOptions = {},
): Compilation {
  return new Compiler(program, pageWords, preset, options).compile();
}
