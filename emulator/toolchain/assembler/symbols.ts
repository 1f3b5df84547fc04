import { evaluate } from "./expressions.js";
import { fileAndLine, type Line, Mistake, outermostPlace } from "./line.js";
import { isSymbol } from "./syntax.js";

const MAX_FORWARD_DEPTH = 100;

/** A point in the expanded program. The index orders definitions and uses; layout moves the address. */
export interface Position {
  readonly line: Line;
  readonly index: number;
  address: number;
}

export interface Label extends Position {
  readonly kind: "label";
}

export interface Constant extends Position {
  readonly kind: "constant";
  readonly expression: string;
  /** Whether it was given by `.set`, and so may be given again. */
  readonly variable: boolean;
  value: number;
  /** A fixed value holds in every layout, a current one until addresses move. */
  state: "stale" | "evaluating" | "current" | "fixed";
}

type Definition = Label | Constant;

/** Labels and constants. A name has several definitions only if it is a numeric label or given by `.set`. */
export class Symbols {
  /** Set by every evaluation whose result can change when addresses move. */
  usedAddress = false;

  private readonly definitions = new Map<string, Definition[]>();
  private readonly unfixed: Constant[] = [];
  private depth = 0;

  constructor(
    private readonly predefined: ReadonlyMap<string, number>,
    private readonly redefinable = false,
  ) {}

  has(name: string): boolean {
    return this.definitions.has(name) || this.predefined.has(name);
  }

  defineLabel(name: string, label: Label): void {
    if (/^\d+$/.test(name)) this.add(String(Number(name)), label);
    else this.addNamed(name, label);
  }

  defineConstant(name: string, constant: Constant): void {
    let known = true;
    try {
      constant.value = evaluate(constant.expression, (used) => {
        const value = this.fixedValue(used);
        known &&= value !== undefined;
        return value ?? 1;
      });
    } catch (thrown) {
      // With a stand-in value the mistake may not be one. If it is, layout meets it again.
      if (known || !(thrown instanceof Mistake)) throw thrown;
    }
    this.addNamed(name, constant);
    if (known) constant.state = "fixed";
    else this.unfixed.push(constant);
  }

  /** The value of an expression that decides what is assembled, and so cannot wait for layout. */
  valueNow(expression: string): number {
    return evaluate(expression, (name) => {
      const value = this.fixedValue(name);
      if (value !== undefined) return value;
      throw new Mistake(`${name} must be a constant that is defined earlier and depends on no address`, name);
    });
  }

  valueAt(expression: string, position: Position): number {
    return evaluate(expression, (name) => this.lookup(name, position));
  }

  /** To be called when addresses move. */
  invalidate(): void {
    for (const constant of this.unfixed) constant.state = "stale";
  }

  constantValue(constant: Constant): number {
    if (constant.state !== "fixed") this.usedAddress = true;
    if (constant.state === "fixed" || constant.state === "current") return constant.value;
    if (constant.state === "evaluating") throw new Mistake("the constant depends on itself", "", constant.line);
    if (this.depth >= MAX_FORWARD_DEPTH) throw new Mistake("forward references nest too deeply", "", constant.line);
    constant.state = "evaluating";
    this.depth++;
    try {
      constant.value = this.valueAt(constant.expression, constant);
      constant.state = "current";
      return constant.value;
    } catch (thrown) {
      constant.state = "stale";
      if (!(thrown instanceof Mistake) || thrown.line) throw thrown;
      throw new Mistake(thrown.message, thrown.culprit, constant.line);
    } finally {
      this.depth--;
    }
  }

  /** The named labels, and the last value of each constant. */
  tables(): { labels: Map<string, number>; constants: Map<string, number> } {
    const labels = new Map<string, number>();
    const constants = new Map(this.predefined);
    for (const [name, definitions] of this.definitions) {
      const last = definitions[definitions.length - 1];
      if (last.kind === "constant") constants.set(name, last.value);
      else if (!startsWithDigit(name)) labels.set(name, last.address);
    }
    return { labels, constants };
  }

  private addNamed(name: string, definition: Definition): void {
    if (!isSymbol(name)) throw new Mistake(`"${name}" is not a valid name`, name);
    if (this.predefined.has(name) && !this.redefinable) throw new Mistake(`${name} is predefined`, name);
    const earlier = this.definitions.get(name)?.[0];
    if (earlier && !(isVariable(earlier) && isVariable(definition))) {
      throw new Mistake(`${name} is already defined at ${fileAndLine(outermostPlace(earlier.line))}`, name);
    }
    this.add(name, definition);
  }

  private add(name: string, definition: Definition): void {
    const definitions = this.definitions.get(name);
    if (definitions) definitions.push(definition);
    else this.definitions.set(name, [definition]);
  }

  private fixedValue(name: string): number | undefined {
    const last = this.definitions.get(name)?.at(-1);
    return last?.kind === "constant" && last.state === "fixed" ? last.value : this.predefined.get(name);
  }

  private lookup(name: string, position: Position): number {
    const definition = name === "." ? undefined : this.find(name, position.index);
    if (definition?.kind === "constant") return this.constantValue(definition);
    if (definition || name === ".") {
      this.usedAddress = true;
      return (definition ?? position).address;
    }
    const value = this.predefined.get(name);
    if (value === undefined) throw new Mistake(`${name} is not defined`, name);
    return value;
  }

  private find(name: string, index: number): Definition | undefined {
    const local = startsWithDigit(name);
    const definitions = this.definitions.get(local ? String(parseInt(name, 10)) : name);
    if (!definitions) return undefined;
    const before = countBefore(definitions, index);
    if (local) return definitions[name.endsWith("f") ? before : before - 1];
    return definitions[Math.max(0, before - 1)];
  }
}

function startsWithDigit(name: string): boolean {
  return name[0] >= "0" && name[0] <= "9";
}

function isVariable(definition: Definition): boolean {
  return definition.kind === "constant" && definition.variable;
}

function countBefore(definitions: readonly Definition[], index: number): number {
  let low = 0;
  let high = definitions.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (definitions[middle].index < index) low = middle + 1;
    else high = middle;
  }
  return low;
}
