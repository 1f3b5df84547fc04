import type { Place, Source } from "../../language/source.js";
import { type Code, Expander, type Gap, type Item } from "./expander.js";
import { type Line, Mistake, outermostPlace, placed } from "./line.js";
import { Preprocessor } from "./preprocessor.js";
import { Symbols } from "./symbols.js";

/** One instruction, as a target sees it. */
export interface Statement {
  readonly mnemonic: string;
  /** Split at the commas outside `[]` and `()`, and trimmed. */
  readonly operands: readonly string[];
  readonly address: number;
  /** A signed or unsigned 32-bit value. Until the last pass, labels have provisional addresses. */
  value(expression: string): number;
  /** Gives up on the statement. That becomes a `SourceError` only if it still happens once addresses are stable. */
  fail(message: string): never;
  /** The words that this statement took in the previous pass; 0 at first. */
  readonly minWords: number;
}

/** An instruction set. */
export interface Target {
  /** What starts a comment that runs to the end of the line. */
  readonly comment: string;
  /** Address units in a word. */
  readonly unitsPerWord: number;
  /** The word that `.align` pads with; zero if absent. */
  readonly padding?: number;
  /**
   * Returns at least `minWords` words, so that sizes only grow and the passes end. The result must depend on the
   * statement alone: one that uses no address is encoded only once.
   */
  encode(statement: Statement): readonly number[];
}

export interface AssembleOptions {
  readonly origin: number;
  /** Predefined constants. */
  readonly symbols: ReadonlyMap<string, number>;
  /** The path is already resolved against the including source's name, and normalised. */
  readonly include: (path: string) => Source | undefined;
  /** Finds the file of an `#include <file>`. */
  readonly search?: (file: string) => Source | undefined;
  /** Whether the source may define a name of `symbols` anew. */
  readonly redefinable?: boolean;
}

export interface Assembly {
  readonly origin: number;
  readonly words: Int32Array;
  /** All but the numeric labels, in the order of the source. */
  readonly labels: ReadonlyMap<string, number>;
  /** Those of the source and the predefined ones. */
  readonly constants: ReadonlyMap<string, number>;
  /** One for each word; for macro output, the outermost use. */
  readonly places: readonly Place[];
}

const MAX_PASSES = 100;
const MAX_WORDS = 1 << 24;

/** Assembles the sources as one program, in order. Throws `SourceError`. */
export function assemble(target: Target, sources: readonly Source[], options: AssembleOptions): Assembly {
  const symbols = new Symbols(options.symbols, options.redefinable);
  const preprocessor = new Preprocessor(target.comment, options.include, options.search);
  const expander = new Expander(symbols);
  for (const source of sources) expander.expand(preprocessor.read(source, []));
  return new Passes(target, expander.items, symbols, options.origin).run();
}

class CodeStatement implements Statement {
  readonly mnemonic: string;
  readonly operands: readonly string[];
  readonly minWords: number;

  constructor(
    private readonly code: Code,
    private readonly symbols: Symbols,
  ) {
    this.mnemonic = code.mnemonic;
    this.operands = code.operands;
    this.minWords = code.words?.length ?? 0;
  }

  get address(): number {
    this.symbols.usedAddress = true;
    return this.code.address;
  }

  // Bound, so that a target may destructure the statement.
  readonly value = (expression: string | undefined): number =>
    expression ? this.symbols.valueAt(expression.trim(), this.code) : this.fail("an operand is missing");

  fail(message: string): never {
    throw new Mistake(message);
  }
}

/**
 * Alternates layout and encoding until nothing moves. Addresses stand still while statements are encoded, so every
 * distance that a target sees belongs to one layout, and no branch is made long because only one of its ends moved.
 */
class Passes {
  private firstMistake: { mistake: Mistake; line: Line } | undefined;
  private totalWords = 0;

  constructor(
    private readonly target: Target,
    private readonly items: readonly Item[],
    private readonly symbols: Symbols,
    private readonly origin: number,
  ) {}

  run(): Assembly {
    this.layOut();
    for (let pass = 1; ; pass++) {
      this.firstMistake = undefined;
      this.encode();
      const resized = this.layOut();
      if (!resized) return this.finish();
      if (pass === MAX_PASSES) throw placed(new Mistake("the size of this statement does not settle"), resized.line);
    }
  }

  /** Returns the first item whose end moved. */
  private layOut(): Item | undefined {
    const wordsBefore = this.totalWords;
    let resized: Item | undefined;
    let previous: Item | undefined;
    this.symbols.invalidate();
    this.totalWords = 0;
    for (const item of this.items) {
      const address = this.origin + this.totalWords * this.target.unitsPerWord;
      if (item.address !== address) resized ??= previous;
      item.address = address;
      previous = item;
      try {
        this.totalWords += this.sizeOf(item);
        if (this.totalWords > MAX_WORDS && !this.firstMistake) {
          throw new Mistake(`the program is longer than ${MAX_WORDS} words`);
        }
      } catch (thrown) {
        this.note(thrown, item);
      }
    }
    return resized ?? (this.totalWords === wordsBefore ? undefined : previous);
  }

  private sizeOf(item: Item): number {
    switch (item.kind) {
      case "code":
        return item.words?.length ?? (item.mnemonic === ".word" ? item.operands.length : 1);
      case "label":
        return 0;
      case "constant":
        this.symbols.constantValue(item);
        return 0;
      default:
        return (item.size = this.gapSize(item));
    }
  }

  private gapSize(gap: Gap): number {
    const { unitsPerWord } = this.target;
    let units = this.symbols.valueAt(gap.expression, gap);
    if (gap.kind === ".align") {
      if (units < 1 || (units & (units - 1)) !== 0) throw new Mistake(`alignment ${units} is not a power of two`);
      units = (units - (gap.address % units)) % units;
    }
    if (units < 0) throw new Mistake(`cannot skip backwards, by ${units}`);
    if (units % unitsPerWord !== 0) throw new Mistake(`${units} is not a whole number of words of ${unitsPerWord}`);
    return units / unitsPerWord;
  }

  private encode(): void {
    this.symbols.invalidate();
    // Going through the constants in order keeps a long chain of them from being followed by recursion.
    for (const item of this.items) if (item.kind === "constant") this.attempt(item);
    for (const item of this.items) if (item.kind === "code" && !item.settled) this.attempt(item);
  }

  private attempt(item: Item): void {
    this.symbols.usedAddress = false;
    try {
      if (item.kind === "constant") this.symbols.constantValue(item);
      else if (item.kind === "code") this.encodeStatement(item);
    } catch (thrown) {
      if (!this.symbols.usedAddress) throw placed(thrown, item.line);
      this.note(thrown, item);
    }
  }

  private encodeStatement(code: Code): void {
    const statement = new CodeStatement(code, this.symbols);
    code.words = code.mnemonic === ".word" ? code.operands.map(statement.value) : this.target.encode(statement);
    code.settled = !this.symbols.usedAddress;
  }

  /** Keeps a mistake that may go away when addresses move. */
  private note(thrown: unknown, item: Item): void {
    if (!(thrown instanceof Mistake)) throw thrown;
    this.firstMistake ??= { mistake: thrown, line: item.line };
  }

  private finish(): Assembly {
    if (this.firstMistake) throw placed(this.firstMistake.mistake, this.firstMistake.line);
    const words = new Int32Array(this.totalWords);
    const places: Place[] = [];
    for (const item of this.items) {
      if (item.kind === "label" || item.kind === "constant") continue;
      const place = outermostPlace(item.line);
      if (item.kind === "code") {
        for (const word of item.words!) words[places.push(place) - 1] = word;
      } else {
        const fill = item.kind === ".align" ? (this.target.padding ?? 0) : 0;
        for (let left = item.size; left > 0; left--) words[places.push(place) - 1] = fill;
      }
    }
    return { origin: this.origin, words, places, ...this.symbols.tables() };
  }
}
