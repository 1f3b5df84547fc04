/**
 * A clause's body. Every object's place is worked out here, so the code reserves all its space first and then only
 * stores: the data in as few pieces as the page size allows, a goalframe and a queue cell for each goal. Under unired2
 * it then unifies, and makes its last call.
 */
import { FIELDS } from "../../hardware/micro/isa.js";
import type { Clause, Goal } from "../../language/clause.js";
import type { Cons, Structure, Term, Variable } from "../../language/term.js";
import { Cell, PRIMITIVES } from "../runtime.js";
import type { Emitter, Home } from "./emitter.js";
import type { FrameSizes } from "./frames.js";
import { moveAtOnce } from "./moves.js";
import type { Names } from "./names.js";
import type { Need } from "./needs.js";
import { subterms } from "../../language/occurrences.js";

type HeapObject = Variable | Cons | Structure;

/** Consecutive words of the heap, at most a page. */
interface Piece {
  readonly objects: HeapObject[];
  words: number;
  home: Home;
}

export interface BodyContext {
  readonly code: Emitter;
  readonly names: Names;
  readonly pageWords: number;
  readonly sizes: FrameSizes;
  /** Whether the code may use the instructions and conventions of the unired2 preset. */
  readonly optimises: boolean;
  /** Whether a goal that fails ends the run, as in GHC. */
  readonly failureIsError: boolean;
  /** Whether arithmetic wraps around, and so cannot overflow. */
  readonly wraps: boolean;
  /** Whether goalframes have priorities. */
  readonly priorities: boolean;
  readonly needs: Set<Need>;
  /** The table of inline unifications that must succeed: the label after each, and that of its goal's code. */
  readonly clashes: [after: string, code: string][];
  /** The label of a goal's code. */
  labelOf(goal: Goal): string;
  clausesOf(goal: Goal): readonly Clause[];
}

export interface Body {
  /** Those that get a goalframe. */
  readonly goals: readonly Goal[];
  /** unify/3 goals to be done at once: their result is ignored, or is `true` on pain of an error. */
  readonly unifications: readonly Goal[];
  readonly lastCall: Goal | undefined;
  /** The query's variables, which go to the roots. */
  readonly answers: readonly Variable[];
  readonly countsAsReduction: boolean;
}

/** The variables that have a value before the body starts. */
export interface Known {
  readonly homes: ReadonlyMap<Variable, Home>;
  /** Those whose homes hold no reference to a variable. */
  readonly bound: ReadonlySet<Variable>;
  /** The priority of the body, unless it is the goal's own. */
  readonly priority?: Home | undefined;
}

const TAGS = { variable: "TAG_REF", cons: "TAG_LIST", structure: "TAG_STRUCT" } as const;

function sizeOf(object: HeapObject): number {
  return object.kind === "variable" ? 1 : object.kind === "cons" ? 2 : 1 + object.args.length;
}

const NO_BODY: Body = { goals: [], unifications: [], lastCall: undefined, answers: [], countsAsReduction: false };

/** Builds a compound term, all of whose variables are known, before the body. */
export function buildTerm(context: BodyContext, term: Term, known: Known): Home {
  return new BodyCompiler(context, NO_BODY, known, new Map()).build(term);
}

export function loadPriority(code: Emitter, register: string): void {
  code.emit(`ld ${register}, [scratch + OWN_PRIORITY]`);
}

export class BodyCompiler {
  private readonly code: Emitter;
  private readonly pieces: Piece[] = [];
  private readonly placed = new Map<Term, { readonly piece: Piece; readonly offset: number }>();
  /** Results of primitives that nothing looks at. They get no variable. */
  private readonly ignored = new Set<Term>();
  /** The variable that `new` has made, and left a reference to in `heap`. */
  private first: HeapObject | undefined;

  constructor(
    private readonly context: BodyContext,
    private readonly body: Body,
    private readonly known: Known,
    private readonly occurrences: ReadonlyMap<Variable, number>,
  ) {
    this.code = context.code;
  }

  /** Gives the line that follows the reservation. */
  compile(): number {
    const { code } = this;
    const { goals, unifications, lastCall, answers, countsAsReduction } = this.body;
    this.plan(answers);
    this.reserve();
    const line = code.lines.length + 1;
    if (countsAsReduction && !lastCall) code.emit("tally COUNTER_REDUCTIONS");
    for (const piece of this.pieces) this.fill(piece);
    answers.forEach((variable, index) => {
      const value = this.value(variable);
      code.emit(`addr t1, SYSTEM_ANSWERS + ${index}`, `st ${value}, [t1]`);
    });
    this.buildGoals();
    for (const goal of unifications) this.unify(goal);
    if (lastCall) this.call(lastCall);
    else code.emit(goals.length > 0 ? "jmp goal_replaced" : "jmp goal_done");
    return line;
  }

  build(term: Term): Home {
    this.plan([term]);
    this.reserve();
    for (const piece of this.pieces) this.fill(piece);
    const home = this.code.newHome();
    this.code.write(home, this.value(term));
    return home;
  }

  private plan(roots: readonly Term[]): void {
    const { goals, unifications, lastCall } = this.body;
    const all = [...goals, ...unifications, ...(lastCall ? [lastCall] : [])];
    for (const { primitive, name, args } of all) {
      const position = primitive ? PRIMITIVES.find((candidate) => candidate.name === name)?.result : undefined;
      const result = position === undefined ? undefined : args[position];
      if (result?.kind === "variable" && this.occurrences.get(result) === 1) this.ignored.add(result);
    }
    const objects = new Set<HeapObject>();
    for (const term of subterms([...roots, ...all.flatMap(({ args }) => args)])) {
      if (term.kind === "integer" || term.kind === "atom" || this.ignored.has(term)) continue;
      if (term.kind !== "variable" || !this.known.homes.has(term)) objects.add(term);
    }
    const variable = this.context.optimises ? [...objects].find(({ kind }) => kind === "variable") : undefined;
    for (const object of variable ? new Set([variable, ...objects]) : objects) this.place(object);
  }

  private reserve(): void {
    const { code, pieces } = this;
    const { goals } = this.body;
    for (const piece of pieces) {
      const { words, objects } = piece;
      if (this.context.optimises && pieces.length === 1 && objects.length < 2 ** FIELDS.objects.bits) {
        code.emit(`new heap, ${words}, ${objects.length}`);
        if (objects[0].kind === "variable") this.first = objects[0];
      } else {
        code.emit(`seti a0, ${words}`, `seti a1, ${objects.length}`, "call reserve_heap");
        if (pieces.length > 1) code.write((piece.home = code.newHome()), "heap");
      }
    }
    if (goals.length === 0) return;
    code.emit(`seti a0, ${this.context.sizes.words(goals)}`, `seti count, ${goals.length}`, "call reserve_goals");
  }

  private place(object: HeapObject): void {
    const size = sizeOf(object);
    let piece = this.pieces.at(-1);
    if (!piece || piece.words + size > this.context.pageWords) {
      piece = { objects: [], words: 0, home: { register: "heap" } };
      this.pieces.push(piece);
    }
    this.placed.set(object, { piece, offset: piece.words });
    piece.objects.push(object);
    piece.words += size;
  }

  private fill(piece: Piece): void {
    const { code } = this;
    const base = code.read(piece.home, "t2");
    const objects = piece.objects.filter((object) => object !== this.first);
    if (objects.some(({ kind }) => kind === "variable")) code.emit("seti t3, TAG_UNBOUND");
    let offset = piece.objects.length - objects.length;
    const store = (register: string): void => code.emit(`st ${register}, [${base} + ${offset++}]`);
    for (const object of objects) {
      if (object.kind === "structure") {
        store(code.constant(this.context.names.functor(object.name, object.args.length, code.place!), "t0"));
      }
      if (object.kind === "variable") store("t3");
      else for (const argument of object.args) store(this.value(argument));
    }
  }

  private buildGoals(): void {
    const { code } = this;
    let offset = 0;
    const store = (register: string): void => code.emit(`st ${register}, [frames + ${offset++}]`);
    const { priorities } = this.context;
    if (this.known.priority) code.move("t3", code.read(this.known.priority, "t3"));
    else if (priorities && this.body.goals.length > 0) loadPriority(code, "t3");
    this.body.goals.forEach((goal, index) => {
      code.place = goal.place;
      const cell = index * Cell.Size;
      if (index > 0) code.emit(`lea t0, [cells + ${cell}]`, `st t0, [cells + ${cell - Cell.Size + Cell.Next}]`);
      code.emit(`point t0, [frames + ${offset}], TAG_FRAME`, `st t0, [cells + ${cell + Cell.Frame}]`);
      const value = this.context.sizes.words([goal]);
      const end = offset + value;
      store(this.value({ kind: "integer", value }));
      code.emit(`addr t0, ${this.context.labelOf(goal)}`);
      store("t0");
      for (const argument of goal.args) store(this.value(argument));
      while (offset < end) store(priorities && offset === end - 1 ? "t3" : "zero");
    });
  }

  private unify(goal: Goal): void {
    const { code } = this;
    const [result, left, right] = goal.args;
    code.place = goal.place;
    const isBound = (term: Term): boolean => term.kind !== "variable" || this.known.bound.has(term);
    const [variable, term] = isBound(left) ? [right, left] : [left, right];
    const placed = this.placed.get(term);
    if (!isBound(term)) {
      code.move("a0", this.value(variable, "a0"));
      code.move("a1", this.value(term, "a1"));
      code.emit("call unify_in_body");
    } else if (placed) {
      code.emit(`bindp ${this.value(variable, "a0")}, ${this.pointer(term as HeapObject, "a1")}`);
    } else {
      code.emit(`bind ${this.value(variable, "a0")}, ${this.value(term, "a1")}`);
    }
    if (this.ignored.has(result)) return;
    const after = code.newLabel();
    code.label(after);
    this.context.clashes.push([after, this.context.labelOf(goal)]);
  }

  private call(goal: Goal): void {
    const { code } = this;
    code.place = goal.place;
    if (this.body.goals.length > 0) code.emit("post SPARC_SPAWNED, cells, count");
    if (this.known.priority) {
      code.move("a0", code.read(this.known.priority, "a0"));
      code.emit("call take_priority");
    }
    const moves = goal.args.map((argument, index) => ({
      to: code.argumentHome(index),
      from: this.placed.get(argument)?.piece.home ?? this.known.homes.get(argument as Variable),
      copies: this.known.homes.has(argument as Variable),
      load: (spare: string): string => this.value(argument, spare),
    }));
    moveAtOnce(code, moves);
    code.emit(`execute ${this.context.labelOf(goal)}, ${Number(this.body.countsAsReduction)}`);
  }

  /** A register that holds the term's word. Changes only `spare`. */
  private value(term: Term, spare = "t0"): string {
    const { code } = this;
    if (term.kind === "integer" || term.kind === "atom") return code.constant(this.context.names.constant(term), spare);
    if (term === this.first) return "heap";
    if (this.placed.has(term)) code.emit(`point ${spare}, ${this.pointer(term, spare)}`);
    else if (this.ignored.has(term)) code.emit(`seti ${spare}, TAG_UNBOUND`);
    else return code.read(this.known.homes.get(term as Variable)!, spare);
    return spare;
  }

  /** The operands that give a new object's place and tag. */
  private pointer(object: HeapObject, spare: string): string {
    const { piece, offset } = this.placed.get(object)!;
    return `[${this.code.read(piece.home, spare)} + ${offset}], ${TAGS[object.kind]}`;
  }
}
