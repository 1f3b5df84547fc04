/**
 * The FLENG compiler: from clauses to UNIRED assembly text, which is assembled after the microcode and calls into it.
 * A predicate tries its clauses in text order. Every body goal, primitives too, gets a goalframe.
 */
import { type Clause, type Goal, predicateKey, type Program } from "../../language/program.js";
import { type Place, type Source, SourceError } from "../../language/source.js";
import type { Variable } from "../../language/term.js";
import { Frame, PRIMITIVES } from "../runtime.js";
import { BodyCompiler, type BodyContext } from "./body.js";
import { Emitter } from "./emitter.js";
import { HeadCompiler } from "./head.js";
import { Names } from "./names.js";
import { countOccurrences, subterms } from "./occurrences.js";
import { splitBody } from "./split.js";

/** Code that a goalframe can name. */
export interface Routine {
  readonly label: string;
  readonly name: string;
  readonly arity: number;
}

export interface Compilation {
  readonly source: Source;
  /** For each line of that source, the FLENG that it came from. */
  readonly places: readonly (Place | undefined)[];
  readonly atoms: readonly string[];
  readonly functors: readonly string[];
  readonly routines: readonly Routine[];
  /** The names of the query's variables, in the order of their roots. */
  readonly answers: readonly string[];
  /** The scratch words that a context needs for clause variables. */
  readonly spills: number;
  /** The code takes at least this many words. */
  readonly leastWords: number;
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

class Compiler implements BodyContext {
  readonly code = new Emitter();
  readonly names = new Names();
  private readonly units: Unit[] = [];
  private readonly byKey = new Map<string, Unit>();

  constructor(readonly pageWords: number) {}

  labelOf({ name, args, primitive }: Goal): string {
    return primitive ? `primitive_${name}` : this.byKey.get(predicateKey(name, args.length))!.label;
  }

  compile({ predicates, query }: Program): Compilation {
    const { code, units } = this;
    for (const predicate of predicates.values()) this.define(predicate);
    const callable = [...units];
    const answers = query?.variables ?? [];
    const clauses = query ? [{ head: [], body: query.body, place: query.place }] : [];
    units.push({ label: "query", name: "?-", arity: 0, clauses, system: true, answers });

    code.label("clauses");
    for (const unit of units) this.predicate(unit); // splitting a long body adds to the list
    code.place = undefined;
    code.label("predicate_table");
    const goals = units.flatMap(({ clauses }) => clauses.flatMap(({ body }) => body));
    const call = goals.find(({ primitive, name }) => primitive && name === "call");
    if (call) this.predicateTable(callable, call.place);
    code.label("predicate_table_end");

    const keys = new Map(units.map(({ label, name, arity }) => [label, predicateKey(name, arity)]));
    keys.delete("query");
    return {
      source: { name: "(compiled clauses)", text: code.lines.join("\n") },
      places: code.places,
      atoms: this.names.atoms,
      functors: this.names.functors,
      routines: [...PRIMITIVE_ROUTINES, ...units.map(({ label, name, arity }) => ({ label, name, arity }))],
      answers: answers.map(({ name }) => name),
      spills: code.spills,
      leastWords: code.instructions,
      describe: (label) => keys.get(label) ?? label,
    };
  }

  private define(predicate: Omit<Unit, "label" | "answers">): void {
    const unit = { ...predicate, label: `predicate_${this.units.length}`, answers: [] };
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
    this.code.label(unit.label);
    let earlierMayWait = false;
    for (const clause of unit.clauses) earlierMayWait = this.clause(unit, clause, earlierMayWait);
    this.code.emit("jmp no_clause_matched");
  }

  /** Gives whether this clause or an earlier one can leave something on the wait list. */
  private clause(unit: Unit, clause: Clause, earlierMayWait: boolean): boolean {
    const { code } = this;
    this.checkArities(clause);
    const outside = [...clause.head, ...unit.answers];
    const goals = splitBody(clause.body, outside, this.pageWords, (part) => this.definePart(part));
    const occurrences = countOccurrences([...outside, ...goals.flatMap(({ args }) => args)]);
    const [commit, settle, mismatch] = [code.newLabel(), code.newLabel(), code.newLabel()];

    code.beginClause(clause.place);
    if (earlierMayWait) code.move("waits", "kept");
    const head = new HeadCompiler(code, this.names, clause, occurrences, mismatch);
    head.compile();
    const mayWait = earlierMayWait || head.mayWait;
    if (mayWait) code.emit(`bne waits, scratch, ${settle}`);
    code.label(commit);
    const body = { goals, answers: unit.answers, countsAsReduction: !unit.system };
    new BodyCompiler(this, body, head.homes, occurrences).compile();

    code.place = clause.place;
    for (const { label, register, resume } of head.stubs) {
      code.label(label);
      code.move("a0", register);
      code.emit("call note_wait", `jmp ${resume}`);
    }
    code.label(settle);
    if (mayWait) code.emit("call settle_head", `bz a0, ${commit}`);
    code.label(mismatch);
    return mayWait;
  }

  /** No object spans pages, and call/1 can make a goalframe of any structure. */
  private checkArities({ head, body, place }: Clause): void {
    const most = this.pageWords - Frame.Arguments;
    for (const goal of [{ args: head, place }, ...body]) {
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

  /** For call/1: each predicate's atom or functor and its code, in rising order of the first. */
  private predicateTable(predicates: readonly Routine[], place: Place): void {
    const entries = new Map<number, string>();
    for (const { label, name, arity } of [...PRIMITIVE_ROUTINES, ...predicates]) {
      entries.set(arity === 0 ? this.names.atom(name) : this.names.functor(name, arity, place), label);
    }
    for (const [key, label] of [...entries].sort(([a], [b]) => a - b)) {
      this.code.emit(`.word ${key}, ${label} << WORD_LOCATION_SHIFT`);
    }
  }
}

export function compile(program: Program, pageWords: number): Compilation {
  return new Compiler(pageWords).compile(program);
}
