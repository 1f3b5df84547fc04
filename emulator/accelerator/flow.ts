/** Collects code, and keeps track of what can be reached and which variables hold constants there. */
import { Untranslatable } from "./definitions.js";
import { constant, held, type Quantity, real, word } from "./numbers.js";
import { access, type Body, type Code, integer, type Local, set, Type, unsigned, Wasm } from "./wasm.js";

type Constants = ReadonlyMap<Variable, number>;

/** A place to jump to: the end of a block, or the start of a loop. */
export class Target {
  /** What holds on every jump that has been made to it, if one has. */
  constants: Constants | undefined;
}

/** A `let`, or a field that is kept at an address. One that starts as a whole number is taken to stay within 32 bits. */
export class Variable {
  constructor(readonly home: Local | number) {}

  get whole(): boolean {
    return typeof this.home === "number" || this.home.type === Type.Integer;
  }
}

/** How many locals of each type are in use. They are given out and taken back like a stack. */
export type Depth = readonly [integers: number, floats: number];

export function deeper(one: Depth, other: Depth): Depth {
  return [Math.max(one[0], other[0]), Math.max(one[1], other[1])];
}

const MOST_COMPARISONS = 3;
const MOST_TABLE_ENTRIES = 4096;

export class Flow {
  depth: Depth = [0, 0];
  private deepest: Depth = [0, 0];
  private readonly code: Code[] = [];
  /** Undefined where the code cannot be reached. */
  private constants: Constants | undefined = new Map();

  /** `own` gives how far the running thread's own arrays lie from the machine's. */
  constructor(readonly own: Code) {}

  get reachable(): boolean {
    return this.constants !== undefined;
  }

  emit(...code: Code[]): void {
    if (this.constants) this.code.push(...code);
  }

  local(type: Type, read = false): Local {
    const [integers, floats] = this.depth;
    this.depth = type === Type.Integer ? [integers + 1, floats] : [integers, floats + 1];
    this.deepest = deeper(this.deepest, this.depth);
    return { kind: "local", type, index: type === Type.Integer ? integers : floats, read };
  }

  /** Works the value out here, so that later changes to memory and variables do not affect it. */
  hold(value: Quantity): Quantity {
    if (value.held) return value;
    const keep = (type: Type, code: Code): Code => {
      const local = this.local(type);
      this.emit(set(local, code));
      return local;
    };
    const full = value.signed || value.unsigned ? undefined : keep(Type.Float, value.exact);
    const low = value.whole ? keep(Type.Integer, value.low) : real(full!).low;
    return held(low, full, value.least, value.most);
  }

  variable(type: Type): Variable {
    return new Variable(this.local(type, true));
  }

  read(variable: Variable): Quantity {
    const known = this.constants?.get(variable);
    if (known !== undefined) return constant(known);
    const { home, whole } = variable;
    return this.hold((whole ? word : real)(typeof home === "number" ? [this.own, access(Wasm.Load, home)] : home));
  }

  write(variable: Variable, value: Quantity): void {
    if (!this.constants) return;
    const { home, whole } = variable;
    if (whole && !value.whole) throw new Untranslatable("a variable that starts as a whole number is given a float");
    if (typeof home === "number") this.emit(this.own, value.low, access(Wasm.Store, home));
    else this.emit(set(home, whole ? value.low : value.exact));
    if (value.constant === undefined && !this.constants.has(variable)) return;
    const constants = new Map(this.constants);
    if (value.constant === undefined) constants.delete(variable);
    else constants.set(variable, whole ? value.constant | 0 : value.constant);
    this.constants = constants;
  }

  /** `body` gets the end of the block, and is left out if it cannot be reached. */
  block(body: (end: Target) => void): void {
    if (!this.reachable) return;
    const end = new Target();
    const code = this.collect(() => body(end));
    if (end.constants) this.code.push({ kind: "block", opcode: Wasm.Block, label: end, body: code });
    else for (const part of code) this.code.push(part);
    this.arrive(end);
    this.constants = end.constants;
  }

  /** Repeats `body` until it jumps out. */
  loop(body: () => void): void {
    const start = new Target();
    this.constants &&= new Map();
    const code = this.collect(() => {
      body();
      this.jump(start);
    });
    this.code.push({ kind: "block", opcode: Wasm.Loop, label: start, body: code });
  }

  jump(target: Target): void {
    this.branch(Wasm.Branch, [target]);
    this.constants = undefined;
  }

  jumpIf(test: Quantity, target: Target): void {
    if (test.constant === undefined) this.branch([test.truth, Wasm.BranchIf], [target]);
    else if (test.constant) this.jump(target);
  }

  /** Goes to the arm that `cases` names for the value, or else to arm `otherwise`. An arm runs on into the next. */
  dispatch(value: Quantity, cases: ReadonlyMap<number, number>, otherwise: number, arms: (() => void)[]): void {
    if (!value.signed) throw new Untranslatable("a switch on a value that may not fit in 32 bits");
    const starts = arms.map(() => new Target());
    const targets = new Map([...cases].map(([key, arm]) => [key, starts[arm]]));
    let code = this.collect(() => this.jumpBy(value, targets, starts[otherwise]));
    starts.forEach((start, arm) => {
      if (start.constants) code = [{ kind: "block", opcode: Wasm.Block, label: start, body: code }];
      this.arrive(start);
      this.constants = start.constants;
      if (this.reachable) code.push(this.collect(arms[arm]));
    });
    this.code.push(code);
  }

  /** Runs `handler`, which must throw, if `body` throws. */
  try(body: () => void, handler: () => void): void {
    const tried = this.collect(body);
    const { constants } = this;
    this.constants = new Map();
    const code = [tried, Wasm.CatchAll, this.collect(handler)];
    this.constants = constants;
    this.code.push({ kind: "block", opcode: Wasm.Try, label: new Target(), body: code });
  }

  /** Calls a function with the operands that `code` gives. It may change any variable that is kept at an address. */
  call(code: Code, callee: number, result: Type | undefined): Quantity {
    return this.result([code, Wasm.Call, unsigned(callee)], result);
  }

  /** The same for the function at that index of the module's table, which has the signature of function `like`. */
  callAt(code: Code, index: Code, like: number, result: Type | undefined): Quantity {
    return this.result([code, index, Wasm.CallIndirect, unsigned(like), 0], result);
  }

  /** Gives what `body` does, and keeps none of its code. */
  trial<T>(body: () => T): T {
    const { depth, constants } = this;
    let result!: T;
    this.collect(() => (result = body()));
    [this.depth, this.constants] = [depth, constants];
    return result;
  }

  private result(call: Code, result: Type | undefined): Quantity {
    const local = result && this.local(result, true);
    this.emit(local ? set(local, call) : call);
    this.constants &&= new Map([...this.constants].filter(([{ home }]) => typeof home !== "number"));
    return local ? (result === Type.Float ? real : word)(local) : constant(0);
  }

  /** Follows a call that does not return. */
  stop(): void {
    this.emit(Wasm.Unreachable);
    this.constants = undefined;
  }

  /** Gives what `body` emits as a function of its own, and then goes on where it was. */
  apart(body: () => void): Body {
    const { depth, deepest, constants } = this;
    [this.depth, this.deepest, this.constants] = [[0, 0], [0, 0], new Map()];
    const code = this.collect(body);
    const [integers, floats] = this.deepest;
    [this.depth, this.deepest, this.constants] = [depth, deepest, constants];
    return { code: [code, Wasm.Unreachable], integers, floats };
  }

  private jumpBy(value: Quantity, targets: ReadonlyMap<number, Target>, otherwise: Target): void {
    const keys = [...targets.keys()];
    const first = Math.min(...keys);
    const length = Math.max(...keys) - first + 1;
    if (keys.length <= MOST_COMPARISONS || length > MOST_TABLE_ENTRIES) {
      for (const [key, target] of targets) this.jumpIf(word([value.low, integer(key), Wasm.Equal]), target);
      return this.jump(otherwise);
    }
    const table = Array.from({ length }, (_, index) => targets.get(first + index) ?? otherwise);
    this.branch([value.low, integer(first), Wasm.Subtract, Wasm.BranchTable, unsigned(length)], [...table, otherwise]);
    this.constants = undefined;
  }

  private branch(opcode: Code, labels: readonly Target[]): void {
    this.emit({ kind: "branch", opcode, labels });
    for (const target of labels) this.arrive(target);
  }

  private arrive(target: Target): void {
    const [here, there] = [this.constants, target.constants];
    if (!here || here === there) return;
    if (!there) return void (target.constants = here);
    let common: Map<Variable, number> | undefined;
    there.forEach((value, variable) => {
      if (here.get(variable) !== value) (common ??= new Map(there)).delete(variable);
    });
    target.constants = common ?? there;
  }

  private collect(body: () => void): Code[] {
    const start = this.code.length;
    body();
    return this.code.splice(start);
  }
}
