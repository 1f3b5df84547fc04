/** Random terms, and random predicates for the compiler. */
import fc from "fast-check";

/** A leaf is a constant or the number of a variable; `[]` as a functor stands for a list cell. */
export type Shape = string | number | { readonly functor: string; readonly args: readonly Shape[] };

const CONSTANTS = ["a", "b", "[]", "0", "1", "-1", "134217727"];
/** Those that the library's ground/3 knows. */
const FUNCTORS = Object.entries({ "[]": 2, f: 1, s: 2, h: 3 });

export function shapes(depth: number): fc.Arbitrary<Shape> {
  const leaf = fc.oneof(fc.nat(5), fc.nat(5), fc.constantFrom(...CONSTANTS));
  if (depth === 0) return leaf;
  const argument = shapes(depth - 1);
  const compounds = FUNCTORS.map(([functor, arity]) =>
    fc.array(argument, { minLength: arity, maxLength: arity }).map((args) => ({ functor, args })),
  );
  return fc.oneof({ withCrossShrink: true }, leaf, fc.oneof(...compounds));
}

export function spell(shape: Shape, variable: (index: number) => string): string {
  if (typeof shape !== "object") return typeof shape === "number" ? variable(shape) : shape;
  const args = shape.args.map((each) => spell(each, variable));
  return shape.functor === "[]" ? `[${args[0]}|${args[1]}]` : `${shape.functor}(${args.join(",")})`;
}

/** Whether two heads ask for different things in one place, so that no goal matches both. */
function clash(a: Shape, b: Shape): boolean {
  if (typeof a === "number" || typeof b === "number") return false;
  if (typeof a === "string" || typeof b === "string") return a !== b;
  return a.functor !== b.functor || a.args.some((each, index) => clash(each, b.args[index]));
}

export interface RandomClause {
  readonly head: readonly [Shape, Shape];
  /** A bit for each variable that the head waits for, with `#`. */
  readonly waits: number;
  readonly result: Shape;
  readonly local: Shape;
}

export const randomClauses: fc.Arbitrary<RandomClause[]> = fc.array(
  fc.record({ head: fc.tuple(shapes(2), shapes(1)), waits: fc.nat(63), result: shapes(2), local: shapes(1) }),
  { minLength: 1, maxLength: 4 },
);

/** Those clauses that no goal can match along with an earlier one. */
export function exclusive(clauses: readonly RandomClause[]): RandomClause[] {
  const apart = (a: RandomClause, b: RandomClause): boolean => a.head.some((each, at) => clash(each, b.head[at]));
  return clauses.filter((clause, at) => clauses.slice(0, at).every((earlier) => apart(clause, earlier)));
}

/** A clause of name/3, whose body builds its third argument from the variables of the first two. */
export function spellClause(name: string, { head, waits, result, local }: RandomClause): string {
  const bound = new Set<number>();
  const inHead = (index: number): string => `${bound.add(index) && (waits >> index) & 1 ? "#" : ""}X${index}`;
  const patterns = head.map((each) => spell(each, inHead));
  const inLocal = (index: number): string => (bound.has(index) ? `X${index}` : "b");
  const inResult = (index: number): string => (bound.has(index) ? `X${index}` : "Y");
  return `${name}(${patterns.join(", ")}, R) :- R = ${spell(result, inResult)}, Y = ${spell(local, inLocal)}.`;
}
