/**
 * A clause's body. Every object's place is worked out here, so the code reserves all its space first and then only
 * stores: the data in as few pieces as the page size allows, a goalframe and a queue cell for each goal.
 */
import type { Goal } from "../../language/program.js";
import type { Cons, Structure, Term, Variable } from "../../language/term.js";
import { Cell, Frame, PRIMITIVES } from "../runtime.js";
import type { Emitter, Home } from "./emitter.js";
import type { Names } from "./names.js";
import { subterms } from "./occurrences.js";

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
  /** The label of a goal's code. */
  labelOf(goal: Goal): string;
}

export interface Body {
  readonly goals: readonly Goal[];
  /** The query's variables, which go to the roots. */
  readonly answers: readonly Variable[];
  readonly countsAsReduction: boolean;
}

const TAGS = { variable: "TAG_REF", cons: "TAG_LIST", structure: "TAG_STRUCT" } as const;

function sizeOf(object: HeapObject): number {
  return object.kind === "variable" ? 1 : object.kind === "cons" ? 2 : 1 + object.args.length;
}

export function frameWords(goals: readonly Goal[]): number {
  return goals.reduce((words, { args }) => words + Frame.Arguments + args.length, 0);
}

export class BodyCompiler {
  private readonly code: Emitter;
  private readonly pieces: Piece[] = [];
  private readonly placed = new Map<Term, { readonly piece: Piece; readonly offset: number }>();
  /** Results of primitives that nothing looks at. They get no variable. */
  private readonly ignored = new Set<Term>();

  constructor(
    private readonly context: BodyContext,
    private readonly body: Body,
    private readonly homes: ReadonlyMap<Variable, Home>,
    private readonly occurrences: ReadonlyMap<Variable, number>,
  ) {
    this.code = context.code;
  }

  compile(): void {
    const { code } = this;
    const { goals, answers, countsAsReduction } = this.body;
    this.plan();
    for (const piece of this.pieces) {
      code.emit(`seti a0, ${piece.words}`, `seti a1, ${piece.objects.length}`, "call reserve_heap");
      if (this.pieces.length > 1) code.write((piece.home = code.newHome()), "heap");
    }
    if (goals.length > 0)
      code.emit(`seti a0, ${frameWords(goals)}`, `seti count, ${goals.length}`, "call reserve_goals");
    if (countsAsReduction) code.emit("tally COUNTER_REDUCTIONS");
    for (const piece of this.pieces) this.fill(piece);
    answers.forEach((variable, index) => {
      const value = this.value(variable);
      code.emit(`addr t1, SYSTEM_ANSWERS + ${index}`, `st ${value}, [t1]`);
    });
    this.buildGoals();
    code.emit(goals.length > 0 ? "jmp goal_replaced" : "jmp goal_done");
  }

  private plan(): void {
    const { goals, answers } = this.body;
    for (const { primitive, name, args } of goals) {
      const position = primitive ? PRIMITIVES.find((candidate) => candidate.name === name)?.result : undefined;
      const result = position === undefined ? undefined : args[position];
      if (result?.kind === "variable" && this.occurrences.get(result) === 1) this.ignored.add(result);
    }
    for (const term of subterms([...answers, ...goals.flatMap(({ args }) => args)])) {
      if (term.kind === "integer" || term.kind === "atom" || this.placed.has(term) || this.ignored.has(term)) continue;
      if (term.kind !== "variable" || !this.homes.has(term)) this.place(term);
    }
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
    if (piece.objects.some(({ kind }) => kind === "variable")) code.emit("seti t3, TAG_UNBOUND");
    let offset = 0;
    const store = (register: string): void => code.emit(`st ${register}, [${base} + ${offset++}]`);
    for (const object of piece.objects) {
      if (object.kind === "structure") {
        store(this.constant(this.context.names.functor(object.name, object.args.length, code.place!)));
      }
      if (object.kind === "variable") store("t3");
      else for (const argument of object.args) store(this.value(argument));
    }
  }

  private buildGoals(): void {
    const { code } = this;
    let offset = 0;
    const store = (register: string): void => code.emit(`st ${register}, [frames + ${offset++}]`);
    this.body.goals.forEach((goal, index) => {
      code.place = goal.place;
      const cell = index * Cell.Size;
      if (index > 0) code.emit(`lea t0, [cells + ${cell}]`, `st t0, [cells + ${cell - Cell.Size + Cell.Next}]`);
      code.emit(`point t0, [frames + ${offset}], TAG_FRAME`, `st t0, [cells + ${cell + Cell.Frame}]`);
      store(this.value({ kind: "integer", value: frameWords([goal]) }));
      code.emit(`addr t0, ${this.context.labelOf(goal)}`);
      store("t0");
      for (const argument of goal.args) store(this.value(argument));
    });
  }

  /** A register that holds the term's word. Changes only t0. */
  private value(term: Term): string {
    const { code } = this;
    if (term.kind === "integer" || term.kind === "atom") return this.constant(this.context.names.constant(term));
    const placed = this.placed.get(term);
    if (placed) code.emit(`point t0, [${code.read(placed.piece.home, "t0")} + ${placed.offset}], ${TAGS[term.kind]}`);
    else if (this.ignored.has(term)) code.emit("seti t0, TAG_UNBOUND");
    else return code.read(this.homes.get(term as Variable)!, "t0");
    return "t0";
  }

  private constant(word: number): string {
    if (word === 0) return "zero";
    this.code.emit(`const t0, ${word}`);
    return "t0";
  }
}
