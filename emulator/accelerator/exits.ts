/** Where translated code needs JavaScript: to call the host, or to throw. The numbers go through memory. */
import { MOST_NUMBERS, NUMBERS_AT } from "./arena.js";
import { type Callable, Untranslatable } from "./definitions.js";
import type { Flow } from "./flow.js";
import type { Quantity } from "./numbers.js";
import { Choice, Deferred, known, NOTHING, type Value } from "./values.js";
import { access, HOST_CALL, integer, Type, Wasm } from "./wasm.js";

/** What translated code calls that is no part of the hardware. */
export const SERVICES = {
  raise: (error: unknown): never => {
    throw error;
  },
  error: (message: unknown): Error => new Error(message as string),
  either: (test: unknown, yes: unknown, no: unknown): unknown => (test ? yes : no),
};

/** What a `catch` has caught. */
export const CAUGHT = new Deferred(() => {}, NOTHING, []);

/** How JavaScript puts a value together. It is plain data, so that another thread can make it. */
type Recipe =
  | { readonly kind: "constant" | "slot"; readonly number: number }
  | { readonly kind: "caught" }
  | { readonly kind: "member"; readonly list: number; readonly index: Recipe }
  | { readonly kind: "call"; readonly callee: Recipe; readonly self: Recipe; readonly operands: readonly Recipe[] };

export interface ExitPlan<Thing = unknown> {
  /** By the number that the code passes to `host.call`. */
  readonly actions: readonly Recipe[];
  /** The objects and functions that they name. */
  readonly lists: readonly (readonly Thing[])[];
}

/** Emits the calls. */
export class Exits {
  readonly plan = { actions: [] as Recipe[], lists: [] as (readonly unknown[])[] };
  private used = 0;

  constructor(private readonly flow: Flow) {}

  /** The result must be a number, a boolean or nothing. */
  call(call: Deferred): Quantity {
    this.used = 0;
    const action = this.plan.actions.push(this.pass(call)) - 1;
    return this.flow.call(integer(action), HOST_CALL, Type.Float);
  }

  throw(error: Value): void {
    this.call(new Deferred(SERVICES.raise, NOTHING, [error]));
    this.flow.stop();
  }

  /** Emits code that stores what is not known of the value. */
  private pass(value: Value): Recipe {
    if (value === CAUGHT) return { kind: "caught" };
    if (value instanceof Choice) {
      const [{ lists }, { family }] = [this.plan, value];
      const index = this.pass(value.index);
      const old = lists.indexOf(family.members);
      return { kind: "member", list: old < 0 ? lists.push(family.members) - 1 : old, index };
    }
    if (value instanceof Deferred) {
      const [callee, self, ...operands] = [known(value.callee), value.self, ...value.operands].map((each) =>
        this.pass(each),
      );
      return { kind: "call", callee, self, operands };
    }
    if (value.constant !== undefined) return { kind: "constant", number: value.constant };
    const slot = this.used++;
    if (slot === MOST_NUMBERS) throw new Untranslatable("a call with too many operands");
    this.flow.emit(this.flow.own, value.exact, access(Wasm.StoreFloat, NUMBERS_AT + slot * 8));
    return { kind: "slot", number: slot };
  }
}

/** Carries them out. */
export class ExitServer {
  /** By thread, as `own`: what its last call threw. */
  readonly thrown = new Map<number, unknown>();
  private readonly floats: Float64Array;

  constructor(
    private readonly plan: ExitPlan,
    buffer: ArrayBuffer,
  ) {
    this.floats = new Float64Array(buffer);
  }

  /** This is `host.call`, for the thread whose own arrays lie that far from the machine's. */
  act(action: number, own: number): number {
    try {
      return Number(this.make(this.plan.actions[action], own) ?? 0);
    } catch (error) {
      this.thrown.set(own, error);
      throw error;
    }
  }

  private make(recipe: Recipe, own: number): unknown {
    const make = (part: Recipe): unknown => this.make(part, own);
    switch (recipe.kind) {
      case "constant":
        return recipe.number;
      case "slot":
        return this.floats[(own + NUMBERS_AT) / 8 + recipe.number];
      case "caught":
        return this.thrown.get(own);
      case "member":
        return this.plan.lists[recipe.list][make(recipe.index) as number];
      case "call":
        return (make(recipe.callee) as Callable).call(make(recipe.self), ...recipe.operands.map(make));
    }
  }
}
