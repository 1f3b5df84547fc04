/** Collects assembly text, and keeps a clause's values in registers or, when those run out, in scratch words. */
import { type Place, SourceError } from "../../language/source.js";
import { Frame } from "../runtime.js";

/** Where a value is kept: in a register, or in the word at an address such as `scratch + 3`. */
export type Home = { readonly register: string } | { readonly address: string; readonly through?: string };

/** How a preset uses the registers from x0: those that a clause may change, and those that hold arguments. */
export interface Convention {
  readonly registers: number;
  readonly arguments: number;
}

/** Scratch words are addressed by a signed 16-bit offset, after a wait list of up to 2,046 words. */
const MOST_SPILLS = 30_000;

export class Emitter {
  readonly lines: string[] = [];
  /** For each line, the source that it came from. */
  readonly places: (Place | undefined)[] = [];
  instructions = 0;
  /** The most scratch words that any clause needs. */
  spills = 0;
  place: Place | undefined;
  private labels = 0;
  private homes = 0;
  private freed: Home[] = [];
  private asides: (() => void)[] = [];

  constructor(readonly convention: Convention) {}

  argumentHome(index: number): Home {
    if (index < this.convention.arguments) return { register: `x${index}` };
    return { address: `frame + ${Frame.Arguments + index}` };
  }

  emit(...instructions: string[]): void {
    for (const instruction of instructions) this.line(`\t${instruction}`);
    this.instructions += instructions.length;
  }

  newLabel(): string {
    return `.Lc${this.labels++}`;
  }

  label(name: string): void {
    this.line(`${name}:`);
  }

  /** Gives the label of code that is seldom needed, and that `write` emits at the next `flush`. */
  aside(write: () => void): string {
    const { place } = this;
    const label = this.newLabel();
    this.asides.push(() => {
      this.place = place;
      this.label(label);
      write();
    });
    return label;
  }

  get hasAsides(): boolean {
    return this.asides.length > 0;
  }

  flush(): void {
    const { place } = this;
    for (const write of this.asides) write();
    this.asides = [];
    this.place = place;
  }

  /** The arguments keep their registers until the clause has committed and built its body. */
  beginClause(place: Place, arity: number): void {
    this.place = place;
    this.homes = Math.min(arity, this.convention.arguments);
    this.freed = [];
  }

  newHome(): Home {
    const reused = this.freed.pop();
    if (reused) return reused;
    const number = this.homes++;
    if (number < this.convention.registers) return { register: `x${number}` };
    const spill = number - this.convention.registers;
    if (spill >= MOST_SPILLS)
      throw new SourceError(this.place!, `a clause can keep at most ${MOST_SPILLS} values at once`);
    this.spills = Math.max(this.spills, spill + 1);
    return { address: `scratch + MOST_WAITS + ${spill}` };
  }

  free(home: Home): void {
    this.freed.push(home);
  }

  /** A register that holds the value: its own, or `spare` after a load. */
  read(home: Home, spare: string): string {
    if ("register" in home) return home.register;
    this.emit(`ld ${spare}, [${home.address}]`);
    return spare;
  }

  /** A register that holds the word: r0, or `spare`. */
  constant(word: number, spare: string): string {
    if (word === 0) return "zero";
    this.emit(`const ${spare}, ${word}`);
    return spare;
  }

  write(home: Home, register: string): void {
    if ("address" in home) this.emit(`st ${register}, [${home.address}]`);
    else this.move(home.register, register);
  }

  move(to: string, from: string): void {
    if (to !== from) this.emit(`mov ${to}, ${from}`);
  }

  private line(text: string): void {
    this.lines.push(text);
    this.places.push(this.place);
  }
}
