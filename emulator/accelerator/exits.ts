/** Where translated code needs JavaScript: to call the host, or to throw. The numbers go through memory. */
import type { Arena } from "./arena.js";
import { Untranslatable } from "./definitions.js";
import type { Flow } from "./flow.js";
import type { Quantity } from "./numbers.js";
import { Choice, Deferred, NOTHING, type Value } from "./values.js";
import { access, HOST_CALL, integer, Type, Wasm } from "./wasm.js";

const MOST_NUMBERS = 64;

function raise(error: unknown): never {
  throw error;
}

export class Exits {
  /** By the number that the code passes to `host.call`. */
  private readonly actions: (() => unknown)[] = [];
  private lastThrown: unknown;
  private readonly numbers: Float64Array;
  private used = 0;

  constructor(
    private readonly flow: Flow,
    arena: Arena,
  ) {
    this.numbers = new Float64Array(arena.buffer, arena.claim(8 * MOST_NUMBERS), MOST_NUMBERS);
  }

  /** What a `catch` has caught. */
  get caught(): Value {
    return new Deferred(() => this.lastThrown, NOTHING, []);
  }

  /** The result must be a number, a boolean or nothing. */
  call(call: Deferred): Quantity {
    this.used = 0;
    const action = this.actions.push(this.pass(call)) - 1;
    return this.flow.call(integer(action), HOST_CALL, Type.Float);
  }

  throw(error: Value): void {
    this.call(new Deferred(raise, NOTHING, [error]));
    this.flow.stop();
  }

  /** This is `host.call`. */
  act(action: number): number {
    try {
      return Number(this.actions[action]() ?? 0);
    } catch (error) {
      throw (this.lastThrown = error);
    }
  }

  /** Emits code that stores what is not known of the value, and gives the function that puts it together again. */
  private pass(value: Value): () => unknown {
    if (value instanceof Choice) {
      const [{ members }, index] = [value.family, this.pass(value.index)];
      return () => members[index() as number];
    }
    if (value instanceof Deferred) {
      const { callee } = value;
      const [self, ...operands] = [value.self, ...value.operands].map((each) => this.pass(each));
      return () => callee.call(self(), ...operands.map((operand) => operand()));
    }
    const { constant } = value;
    if (constant !== undefined) return () => constant;
    const { numbers } = this;
    const slot = this.used++;
    if (slot === MOST_NUMBERS) throw new Untranslatable("a call with too many operands");
    this.flow.emit(integer(0), value.exact, access(Wasm.StoreFloat, numbers.byteOffset + slot * 8));
    return () => numbers[slot];
  }
}
