/**
 * How a goal finds its clause.
 *
 * Each group of clauses, from one `otherwise` to the next, has an entry with the heads of all its blocks. FLENG takes
 * the first that is ready, so a clause that waits holds up no other. If that block's tests refuse the goal, it goes
 * on through the later blocks. When none is left, it is usually plain whether the goal must wait or has failed; if it
 * is not, examination.ts finds out.
 */
import type { Clause, Goal, Predicate } from "../clause.js";
import { countOccurrences } from "../occurrences.js";
import { placedName } from "../origin.js";
import { atom, isCompound, sameFunctor, type Term } from "../term.js";
import { type Alternative, alternativesOf } from "./alternative.js";
import { type Block, blocksOf, isTested, translateBlock } from "./block.js";
import { bound, Builder, type Growing } from "./builder.js";
import { examine } from "./examination.js";
import { type GuardedPredicate, inputsOf } from "./program.js";

/** Comparing all heads with each other takes quadratic time, and only saves work at run time. */
const MOST_COMPARED_BLOCKS = 100;

type Exit = (args: readonly Term[]) => Goal;

/** `placed` asks for a second entry, which no scheduler moves. */
export function translatePredicate(source: GuardedPredicate, placed: boolean): [string, Predicate][] {
  const builder = new Builder(source);
  const { name, arity } = source;
  const groups = source.groups.map((group) => group.flatMap(alternativesOf)).filter((group) => group.length > 0);
  const own = builder.define(name, arity);
  const first = placed ? builder.define(placedName(name, arity), arity) : own;
  const entries = groups.map((_, index) => (index === 0 ? first : builder.helper(arity)));

  const failure = once(() => {
    const never = builder.helper(arity + 1);
    builder.step(never, [...builder.args, atom("never")]);
    return never;
  });
  const fail: Exit = (args) => builder.call(failure(), [...args, atom("failed")]);
  groups.forEach((group, index) => {
    const next = entries.at(index + 1);
    new Group(builder, group, entries[index], next ? (args) => builder.call(next, args) : fail).translate(!next);
  });
  if (groups.length === 0) builder.step(first, builder.args, [fail(builder.args)]);
  if (placed) for (const clause of first.clauses) own.clauses.push(clause);
  return builder.entries();
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

/** Whether no goal can match both heads. */
function clash(first: readonly Term[], second: readonly Term[]): boolean {
  const pending = [[first, second]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    for (const [index, a] of pair[0].entries()) {
      const b = pair[1][index];
      if (a.kind === "variable" || b.kind === "variable") continue;
      if (!sameFunctor(a, b)) return true;
      if (isCompound(a) && isCompound(b)) pending.push([a.args, b.args]);
    }
  }
  return false;
}

/** Whether every block has a constant or a functor of its own as this argument. */
function isKey(position: number, blocks: readonly Block[]): boolean {
  const keys = blocks.map(({ alternatives }) => alternatives[0].head[position]);
  const symbols = keys.map((key) =>
    "value" in key ? key.value : `${"name" in key && key.name}/${"args" in key && key.args.length}`,
  );
  return keys.every(({ kind }) => kind !== "variable") && new Set(symbols).size === keys.length;
}

function isLinear(head: readonly Term[]): boolean {
  return [...countOccurrences(head).values()].every((count) => count === 1);
}

/** Whether the head is decided once the arguments that it looks at are bound. */
function isShallow({ ready }: Block): boolean {
  const isFlat = (term: Term): boolean => !isCompound(term) || term.args.every(({ kind }) => kind === "variable");
  return isLinear(ready) && ready.every(isFlat);
}

function comparesTerms({ tests }: Alternative): boolean {
  return tests.some(({ kind }) => kind === "differ");
}

/** Whether the alternative can neither hold nor fail while this argument is unbound. */
function hingesOn(position: number, alternative: Alternative): boolean {
  const { head, tests } = alternative;
  const others = head.filter((_, index) => index !== position);
  const elsewhere = new Set(others);
  return (
    isLinear(head) &&
    !comparesTerms(alternative) &&
    others.every(({ kind }) => kind === "variable") &&
    tests.every((test) => inputsOf(test).some((input) => input.kind === "variable" && !elsewhere.has(input)))
  );
}

/** Whether one of its tests can fail while its block is not ready. */
function failsEarly({ head, awaited, tests }: Alternative): boolean {
  const inHead: ReadonlyMap<Term, number> = countOccurrences(head);
  const needs = tests.map((test) => new Set(inputsOf(test).filter((input) => inHead.has(input))));
  const all = new Set([...awaited, ...needs.flatMap((inputs) => [...inputs])]);
  return needs.some((inputs, index) => inputs.size < all.size && (inputs.size > 0 || index === 0));
}

class Group {
  private readonly blocks: Block[];
  private readonly isTable = once(() => this.builder.args.some((_, position) => isKey(position, this.blocks)));
  private readonly examination: () => Growing;

  constructor(
    private readonly builder: Builder,
    private readonly alternatives: readonly Alternative[],
    private readonly entry: Growing,
    private readonly failed: Exit,
  ) {
    this.blocks = blocksOf(alternatives);
    const { args } = builder;
    this.examination = once(() =>
      examine(builder, alternatives, { retry: builder.call(entry, args), failed: failed(args) }),
    );
  }

  translate(isLast: boolean): void {
    const { builder, blocks } = this;
    const clauses: Clause[] = [];
    // A stage holds the blocks that follow a tested one, up to the next. It is made only if some goal can reach it.
    let stage: Growing | undefined;
    for (const [index, block] of blocks.entries()) {
      const reached = stage;
      const next = once(() => (index + 1 < blocks.length ? builder.helper(builder.args.length) : this.examination()));
      if (isTested(block)) stage = undefined;
      const goOn: Exit = (args) => builder.call((stage = next()), args);
      clauses.push(translateBlock(builder, block, this.standsAlone(block) ? this.failed : goOn));
      reached?.clauses.push(clauses[index]);
      if (reached && (isTested(block) || index + 1 === blocks.length))
        builder.step(reached, builder.args, [goOn(builder.args)]);
    }
    for (const clause of clauses) this.entry.clauses.push(clause);
    if (isLast) this.catchEarlyFailures();
    else this.catchAll();
  }

  /** Whether a goal that the block refuses has failed in the whole group. */
  private standsAlone(block: Block): boolean {
    const { blocks } = this;
    if (!isTested(block) || block.alternatives.some(comparesTerms)) return false;
    if (blocks.length > MOST_COMPARED_BLOCKS) return this.isTable();
    return blocks.every((other) => other === block || clash(other.alternatives[0].head, block.alternatives[0].head));
  }

  /** In the last group, FLENG's own waiting and failing are right for the heads, but not for a guard half decided. */
  private catchEarlyFailures(): void {
    const { builder } = this;
    for (const { alternatives } of this.blocks) {
      const [{ head, place }] = alternatives;
      if (alternatives.some(failsEarly))
        builder.step(this.entry, head, [builder.call(this.examination(), head)], place);
    }
  }

  /** Before an `otherwise`, a goal that no head takes must not fail. */
  private catchAll(): void {
    const { builder, blocks, entry } = this;
    const { args } = builder;
    const looksAt = (position: number) => (block: Block) => block.ready[position].kind !== "variable";
    const inspected = args.map((_, position) => blocks.some(looksAt(position)));
    const hinge = args.findIndex(
      (_, position) => blocks.every(looksAt(position)) && this.alternatives.every((each) => hingesOn(position, each)),
    );
    if (blocks.every(isShallow)) {
      const head = args.map((arg, position) => (inspected[position] ? bound(arg) : arg));
      builder.step(entry, head, [this.failed(args)]);
      if (inspected.filter(Boolean).length === (hinge < 0 ? 0 : 1)) return;
    }
    const head = args.map((arg, position) => (position === hinge ? bound(arg) : arg));
    builder.step(entry, head, [builder.call(this.examination(), args)]);
  }
}
