/**
 * Reads and writes the machine's fields and arrays. Its objects all exist before translation starts and never change,
 * so their fields become constants and their arrays become addresses.
 */
import { type Arena, FLOOR } from "./arena.js";
import { Untranslatable } from "./definitions.js";
import type { Flow } from "./flow.js";
import { binary, constant, type Quantity, real, word } from "./numbers.js";
import { Choice, Family, isNumeric, known, type Place, refuseWrite, type Value } from "./values.js";
import { access, atomic, type Code, integer, type Local, set, Type, Wasm } from "./wasm.js";

type Numbers = Int32Array | Float64Array;

/** Picks one of several things by a number that is known only at run time. */
type Picker<T> = (index: Quantity) => T;

/** Where a family of arrays lies. */
interface Layout {
  readonly isState: boolean;
  /** Whether each thread has its own. */
  readonly isOwn: boolean;
  readonly inBytes: boolean;
  readonly lowest: number;
  readonly distance: Picker<Quantity>;
  /** The bounds of the elements, if they never change. */
  readonly bounds: readonly [least?: number, most?: number];
}

/**
 * A place, just after an IU has been picked, for the offset of its small arrays. That is loaded there once, and
 * serves all of them.
 */
interface Anchor {
  readonly code: Code[];
  readonly local: Local;
  /** Stands for the distances of all the IUs from the first. */
  key?: string;
}

const PLUS_FLOOR: Code = [integer(FLOOR), Wasm.Add];

const LEAST_ANCHORED = 1 << 7;
const MOST_ANCHORED = 1 << 16;

function boundsOf(table: ArrayLike<number>): [least: number, most: number] {
  let least = 0;
  let most = 0;
  for (let at = 0; at < table.length; at++) {
    if (table[at] < least) least = table[at];
    if (table[at] > most) most = table[at];
  }
  return [least, most];
}

/** A constant table of small numbers is kept in bytes. */
function fitsBytes(table: Numbers): boolean {
  const [least, most] = boundsOf(table);
  return table instanceof Int32Array && least >= 0 && most < 256;
}

export class Parts {
  /** Where the copies of arrays that are no state lie, such as decoded code. */
  private readonly copies = new Map<ArrayBufferView, number>();
  /** By first member. An object that is reached by two ways must be in the same family, to share its routines. */
  private readonly families = new Map<unknown, Family[]>();

  private readonly anchors = new Map<Quantity, Anchor>();

  constructor(
    private readonly flow: Flow,
    private readonly arena: Arena,
  ) {}

  field({ family, index }: Choice, name: string): Value {
    const find = (): Picker<Value> => this.oneOf(family.members.map((each) => (each as Record<string, unknown>)[name]));
    return family.fact(`.${name}`, find)(index);
  }

  element(array: Choice, index: Quantity): Place {
    const type = array.family.common("constructor", (member) => (member as object).constructor);
    if (type === Int32Array || type === Float64Array) return this.number(array, index, type === Float64Array);
    if (type !== Array) throw new Untranslatable(`an element of ${type.name}`);
    return { read: () => this.item(array, index), write: refuseWrite };
  }

  /** For `Atomics.load` and `Atomics.store`. */
  atomicWord(array: Choice, index: Quantity): Place {
    return this.number(array, index, false, atomic);
  }

  /** As `known`, but in the same family as when a field leads to it. */
  thing(thing: unknown): Value {
    return this.oneOf([thing])(constant(0));
  }

  private item(array: Choice, index: Quantity): Value {
    if (index.constant !== undefined) return this.field(array, String(index.constant));
    const { family } = array;
    const length = family.common("length", (member) => (member as unknown[]).length);
    const flat = binary("+", binary("*", array.index, constant(length)), index);
    const pick = family.fact("items", () => this.oneOf(family.members.flat()));
    return pick(this.anchored(word(flat.low, 0, family.members.length * length - 1)));
  }

  /** The index of a member of a family, from here on. */
  anchored(index: Quantity): Quantity {
    const chosen = this.flow.hold(index);
    const anchor = { code: [], local: this.flow.local(Type.Integer) };
    this.flow.emit(anchor.code);
    this.anchors.set(chosen, anchor);
    return chosen;
  }

  private oneOf(members: readonly unknown[]): Picker<Value> {
    if (members.every(isNumeric)) return this.lookUp(members.map(Number));
    const same = members.every((member) => member === members[0]);
    const family = this.familyOf(same ? members.slice(0, 1) : members);
    return (index) => new Choice(family, same ? undefined : index);
  }

  private familyOf(members: readonly unknown[]): Family {
    const alike = this.families.get(members[0]) ?? [];
    const old = alike.find(
      (each) => each.members.length === members.length && each.members.every((member, at) => member === members[at]),
    );
    if (old) return old;
    const family = new Family(members);
    this.families.set(members[0], [...alike, family]);
    return family;
  }

  /** By a multiplication if the numbers are evenly spaced, and otherwise from a table. */
  private lookUp(numbers: readonly number[]): Picker<Quantity> {
    const first = constant(numbers[0]);
    if (numbers.every((value) => value === numbers[0])) return () => first;
    if (numbers.some((value) => value !== (value | 0))) throw new Untranslatable("parts that differ in a float");
    const distances = numbers.map((value) => value - numbers[0]);
    const step = distances[1];
    const even = distances.every((distance, at) => distance === at * step);
    let table: Picker<Quantity> | undefined;
    const pick: Picker<Quantity> = (index) =>
      even ? binary("+", binary("*", index, constant(step)), first) : (table ??= this.table(numbers))(index);
    if (!even || step < LEAST_ANCHORED || step > MOST_ANCHORED) return pick;
    const [key, bounds] = [distances.join(), boundsOf(distances)];
    return (index) => {
      const anchor = this.anchors.get(index);
      if (anchor && anchor.key === undefined) {
        anchor.key = key;
        anchor.code.push(set(anchor.local, binary("*", index, constant(step)).low));
      }
      return anchor?.key === key ? binary("+", word(anchor.local, ...bounds), first) : pick(index);
    };
  }

  private table(numbers: readonly number[]): Picker<Quantity> {
    const table = Int32Array.from(numbers);
    const [load, bounds] = [access(Wasm.Load, this.copy(table)), boundsOf(table)];
    return (index) => this.flow.hold(word([binary("<<", index, constant(2)).low, load], ...bounds));
  }

  private layout(arrays: readonly Numbers[]): Layout {
    const isState = arrays.every(({ buffer }) => buffer === this.arena.buffer);
    if (!isState && arrays.length > 1) throw new Untranslatable("an array of each part that is not in the arena");
    const inBytes = !isState && fitsBytes(arrays[0]);
    const starts = isState
      ? arrays.map(({ byteOffset }) => byteOffset)
      : [this.copy(inBytes ? Uint8Array.from(arrays[0]) : arrays[0])];
    const lowest = Math.min(...starts);
    const distance = this.lookUp(starts.map((start) => start - lowest));
    return {
      isState,
      inBytes,
      isOwn: this.arena.isOwn(lowest),
      lowest,
      distance,
      bounds: isState ? [] : boundsOf(arrays[0]),
    };
  }

  private number(array: Choice, index: Quantity, float: boolean, how: typeof atomic = access): Place {
    const { flow } = this;
    const { family } = array;
    const { isState, isOwn, inBytes, lowest, distance, bounds } = family.fact("layout", () =>
      this.layout(family.members as Numbers[]),
    );
    if (!isState && index.constant !== undefined) {
      return { read: () => known((array.first as Numbers)[index.constant!]), write: refuseWrite };
    }
    const shift = float ? 3 : inBytes ? 0 : 2;
    const { of, plus } =
      index.sum && index.sum.plus > 0 && index.sum.plus << shift <= FLOOR ? index.sum : { of: index, plus: 0 };
    // What is constant goes into the instruction. The rest must not be negative, so it borrows from that.
    const fixed = index.constant !== undefined && index.constant >= 0;
    const base = isOwn ? [distance(array.index).low, flow.own, Wasm.Add] : distance(array.index).low;
    const borrows = plus > 0 && of.least < 0;
    const address = fixed
      ? base
      : [base, of.low, constant(shift).low, Wasm.ShiftLeft, Wasm.Add, borrows ? PLUS_FLOOR : []];
    const offset = lowest + (fixed ? index.constant << shift : (plus << shift) - (borrows ? FLOOR : 0));
    return {
      read: () =>
        flow.hold(
          float
            ? real([address, access(Wasm.LoadFloat, offset)])
            : word([address, inBytes ? access(Wasm.LoadByte, offset) : how(Wasm.Load, offset)], ...bounds),
        ),
      write: (value) => {
        if (!isState) refuseWrite();
        flow.emit(
          address,
          float ? [value.exact, access(Wasm.StoreFloat, offset)] : [value.low, how(Wasm.Store, offset)],
        );
      },
    };
  }

  private copy(array: ArrayBufferView): number {
    if (!this.copies.has(array)) {
      const start = this.arena.claim(array.byteLength);
      new Uint8Array(this.arena.buffer).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), start);
      this.copies.set(array, start);
    }
    return this.copies.get(array)!;
  }
}
