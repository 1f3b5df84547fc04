/** Heaps that are hard on a collector, as graphs without addresses. */
import fc from "fast-check";

/** A pointer, an integer, or the content of an unbound variable. */
export type Field = Thing | number | "unbound";

export interface Thing {
  readonly kind: "variable" | "list" | "structure";
  readonly iu: number;
  readonly fields: Field[];
}

/** A goal that waits for the unbound variables among its arguments. Once woken it leaves garbage and stale hooks. */
export interface Sleeper {
  readonly iu: number;
  readonly fields: readonly Field[];
  readonly woken: boolean;
}

export const ROOTS = 4;

export interface HeapPlan {
  readonly ius: number;
  /** In the order of their addresses. */
  readonly things: readonly Thing[];
  readonly goals: readonly Sleeper[];
  /** Up to `ROOTS`. */
  readonly roots: readonly Field[];
}

const list = (iu: number, head: Field, tail: Field): Thing => ({ kind: "list", iu, fields: [head, tail] });
const structure = (iu: number, ...fields: Field[]): Thing => ({ kind: "structure", iu, fields });
const variable = (iu: number, value: Field = "unbound"): Thing => ({ kind: "variable", iu, fields: [value] });

/** Each thing points at the one made before it. */
function series(length: number, make: (index: number, previous: Field) => Thing): Thing[] {
  const things: Thing[] = [];
  for (let index = 0; index < length; index++) things.push(make(index, things.at(-1) ?? 0));
  return things;
}

/** The things, kept alive by the last, each with garbage beside it that points at it. */
function littered(ius: number, things: readonly Thing[]): HeapPlan {
  const withGarbage = things.flatMap((thing, index) => [
    thing,
    structure(thing.iu, thing, ...Array(index % 7).fill(1)),
  ]);
  return { ius, things: withGarbage, goals: [], roots: [things.at(-1)!] };
}

function reversed(plan: HeapPlan): HeapPlan {
  return { ...plan, things: plan.things.toReversed() };
}

export function chain(ius: number, length: number, direction: "up" | "down"): HeapPlan {
  const iuOf = (index: number): number => Math.floor((index * ius) / length);
  const things = series(length, (n, last) => (n % 3 === 0 ? variable(iuOf(n), last) : list(iuOf(n), n, last)));
  return direction === "down" ? littered(ius, things) : reversed(littered(ius, things));
}

/** Deep in the first field, which marking reaches last, with a branch at every level. */
export function leftSpine(length: number): HeapPlan {
  const twigs = series(length, (n) => list(0, n, n));
  const spine = series(length, (n, last) => (n % 2 ? list(0, last, twigs[n]) : structure(0, last, twigs[n], last)));
  return littered(1, [...twigs, ...spine]);
}

/** Every step of the ring leads to another IU. A second ring is garbage. */
export function rings(ius: number, length: number): HeapPlan {
  const [live, dead] = [0, 1].map(() => series(length, (n, last) => list(n % ius, n, last)));
  for (const ring of [live, dead]) ring[0].fields[1] = ring.at(-1)!;
  return { ius, things: live.flatMap((thing, n) => [dead[n], thing]), goals: [], roots: [live[0]] };
}

/** Every IU has `each` cells that point at one object. */
export function hotSpot(ius: number, each: number): HeapPlan {
  const spot = structure(ius - 1, 1, 2, 3);
  return littered(ius, [spot, ...series(ius * each, (n, last) => list(Math.floor(n / each), spot, last))]);
}

/** IU 0 points at that many different objects of IU 1, which needs an entry for each. Garbage fills it to `words`. */
export function fanOut(targets: number, words = targets): HeapPlan {
  const far = series(words, (n) => variable(1, n));
  const near = series(targets, (n, last) => list(0, far[n], last));
  return { ius: 2, things: [...far, ...near], goals: [], roots: [near.at(-1)!] };
}

/** That many words on each IU, all alive. */
export function solid(ius: number, words: number): HeapPlan {
  const cells = series(ius * (words >> 1), (n, last) => list(n % ius, n, last));
  const odd = series(ius * (words & 1), (n, last) => variable(n, last));
  cells[0].fields[0] = odd.at(-1) ?? 0;
  return { ius, things: [...cells, ...odd], goals: [], roots: [cells.at(-1)!] };
}

export function allGarbage(ius: number, words: number): HeapPlan {
  return { ...solid(ius, words), roots: [] };
}

/** Goals of all lengths on every IU, some woken, that wait for the same two variables. */
export function sleepers(ius: number, goals: number): HeapPlan {
  const things = [variable(0), variable(ius - 1)];
  const sleeper = (n: number): Sleeper => ({
    iu: (n >> 2) % ius,
    fields: [...things, ...Array((n * 5) % 23).fill(n)],
    woken: n % 7 < 3,
  });
  return { ius, things, goals: Array.from({ length: goals }, (_, n) => sleeper(n)), roots: [] };
}

const numbers = (minLength: number, maxLength: number): fc.Arbitrary<number[]> =>
  fc.array(fc.nat(999), { minLength, maxLength });

/** Any graph. A number stands for a thing, modulo how many there are, or else for itself. */
export const randomPlans: fc.Arbitrary<HeapPlan> = fc
  .record({
    ius: fc.integer({ min: 1, max: 6 }),
    things: fc.array(
      fc.record({
        kind: fc.constantFrom("variable", "list", "structure"),
        home: fc.nat(9),
        targets: numbers(2, 5),
      }),
      { minLength: 1, maxLength: 150, size: "max" },
    ),
    goals: fc.array(fc.record({ home: fc.nat(9), targets: numbers(1, 12), woken: fc.boolean() }), {
      maxLength: 30,
      size: "max",
    }),
    roots: numbers(0, ROOTS),
  })
  .map(({ ius, things: drawn, goals, roots }) => {
    const things = drawn.map(({ kind, home }): Thing => ({ kind, iu: home % ius, fields: [] }));
    const field = (target: number): Field => (target % 3 === 0 ? target : things[target % things.length]);
    drawn.forEach(({ kind, targets }, index) => {
      const first = field(targets[0]);
      // No variable is bound to itself, through others or directly.
      const loops = typeof first === "object" && first.kind === "variable" && things.indexOf(first) >= index;
      if (kind === "variable") things[index].fields.push(loops || targets[1] % 2 ? "unbound" : first);
      else things[index].fields.push(...targets.slice(0, kind === "list" ? 2 : undefined).map(field));
    });
    return {
      ius,
      things,
      goals: goals.map(({ home, targets, woken }) => ({ iu: home % ius, fields: targets.map(field), woken })),
      roots: roots.map(field),
    };
  });
