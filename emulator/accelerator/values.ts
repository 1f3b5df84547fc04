/** What the translator knows of a value. */
import { type Callable, Untranslatable } from "./definitions.js";
import { constant, Quantity } from "./numbers.js";

/** Things that are alike, such as the IUs. What is found out about them is remembered, since it is asked often. */
export class Family {
  private readonly facts = new Map<string, unknown>();

  constructor(readonly members: readonly unknown[]) {}

  fact<T>(key: string, find: () => T): T {
    if (!this.facts.has(key)) this.facts.set(key, find());
    return this.facts.get(key) as T;
  }

  /** What `of` gives for every member alike. */
  common<T>(key: string, of: (member: unknown) => T): T {
    return this.fact(key, () => {
      const [first, ...others] = this.members.map((member) => of(member));
      if (others.some((other) => other !== first)) throw new Untranslatable("parts in one list that are not alike");
      return first;
    });
  }
}

/** Anything but a number: a member of a family. `index` says which, at run time. */
export class Choice {
  constructor(
    readonly family: Family,
    readonly index: Quantity = constant(0),
  ) {}

  get first(): unknown {
    return this.family.members[0];
  }
}

/** A value that JavaScript works out if it is ever needed, such as the message of a fault. */
export class Deferred {
  constructor(
    readonly callee: Callable,
    readonly self: Value,
    readonly operands: readonly Value[],
  ) {}
}

export type Value = Quantity | Choice | Deferred;

export function isNumeric(value: unknown): value is number | boolean {
  return typeof value === "number" || typeof value === "boolean";
}

export function known(value: unknown): Value {
  return isNumeric(value) ? constant(Number(value)) : new Choice(new Family([value]));
}

export const NOTHING = known(undefined);

export function quantity(value: Value): Quantity {
  if (value instanceof Quantity) return value;
  throw new Untranslatable("arithmetic on something that is no number");
}

export function choice(value: Value): Choice {
  if (value instanceof Choice) return value;
  throw new Untranslatable("a member of something that is no part of the machine");
}

export function truthOf(value: Value): Quantity {
  return value instanceof Quantity ? value : constant(Number(choice(value).family.common("truth", Boolean)));
}

/** Somewhere that can be assigned to. */
export interface Place {
  read(): Value;
  write(value: Quantity): void;
}

export function refuseWrite(): never {
  throw new Untranslatable("an assignment to something that is neither a local variable nor machine state");
}
