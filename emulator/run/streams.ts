/** The host's side of a program's standard input and output. */
import { atomWord, integerOf, integerWord } from "../hardware/word.js";
import { bytesOfText, hasRawBytes } from "../language/bytes.js";
import { Input, type InputSource } from "../language/ghc/input.js";
import type { Written } from "../language/ghc/output.js";
import { MOST_FILE_BYTES } from "../language/limits.js";
import type { Image } from "../toolchain/image.js";

export interface StreamOptions {
  /** Takes what the program writes, newlines included. A GHC program may write part of a line. */
  readonly print: (text: string) => void;
  /** Takes what it writes to standard error. By default `print` does. */
  readonly printError?: (text: string) => void;
  /** Takes what is no UTF-8 by itself. Without it, such bytes are gathered into characters for the two above. */
  readonly printBytes?: (bytes: Uint8Array, toError: boolean) => void;
  /** By default there is none. In place of waiting it may throw `InputPending`, and the run then stands still. */
  readonly input?: InputSource;
  /** A person gives the input, so a snapshot cannot wait for the rest of it. */
  readonly inputIsTyped?: boolean;
}

export class InputPending extends Error {}

/** For standard output and for standard error: the first bytes of a character that has been written in part. */
export type PartCharacters = readonly (readonly number[])[];

export const NO_PART_CHARACTERS: PartCharacters = [[], []];

const DECODER = new TextDecoder("utf-8", { ignoreBOM: true });

/** Where a last character begins that more bytes could complete, or else the length. */
function endOfWholeCharacters(bytes: Uint8Array): number {
  const start = bytes.findLastIndex((byte) => byte >> 6 !== 0b10);
  const length = start < 0 ? 0 : Math.clz32(~bytes[start] << 24);
  return length <= 4 && start + length > bytes.length ? start : bytes.length;
}

export class Streams {
  readonly input: Input;
  /** Reading a term can add names, so a program that reads has a table of its own for each run. */
  readonly image: Image;
  private readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();
  readonly reads: boolean;
  partCharacters = NO_PART_CHARACTERS;

  constructor(
    image: Image,
    private readonly options: StreamOptions,
  ) {
    const { compilation } = image;
    this.input = new Input(options.input);
    this.reads = compilation.constants.NEEDS_INPUT === 1;
    if (this.reads) for (const name of compilation.atoms) this.numberOf(name);
    this.image = this.reads
      ? { ...image, compilation: { ...compilation, atoms: this.names, functors: this.names } }
      : image;
  }

  /** What is written `again`, after going back, is not printed. */
  write({ text, toError }: Written, again: boolean): void {
    const { print, printError = print, printBytes } = this.options;
    const held = this.partCharacters[Number(toError)];
    let whole = text;
    if (held.length > 0 || hasRawBytes(text)) {
      const bytes = Uint8Array.from([...held, ...bytesOfText(text)]);
      const end = printBytes ? bytes.length : endOfWholeCharacters(bytes);
      this.partCharacters = this.partCharacters.with(Number(toError), [...bytes.subarray(end)]);
      if (printBytes) return again ? undefined : printBytes(bytes, toError);
      whole = DECODER.decode(bytes.subarray(0, end));
    }
    if (whole !== "" && !again) (toError ? printError : print)(whole);
  }

  /** From the words of a request to the word of its answer. */
  read(request: number, operand: number): number {
    const answer = this.input.answer(integerOf(request), integerOf(operand));
    return typeof answer === "string" ? atomWord(this.numberOf(answer)) : integerWord(answer);
  }

  /** Fetches what the program may still read, as far as it has come, so that a snapshot holds it. */
  receiveRest(): void {
    try {
      if (this.reads && !this.options.inputIsTyped) this.input.receive(this.input.position.offset + MOST_FILE_BYTES);
    } catch (error) {
      if (!(error instanceof InputPending)) throw error;
    }
  }

  private numberOf(name: string): number {
    if (!this.numbers.has(name)) this.numbers.set(name, this.names.push(name) - 1);
    return this.numbers.get(name)!;
  }
}
