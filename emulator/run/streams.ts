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
  /** By default there is none. */
  readonly input?: InputSource;
  /** A person gives the input, so a snapshot cannot wait for the rest of it. */
  readonly inputIsTyped?: boolean;
}

export class Streams {
  readonly input: Input;
  /** Reading a term can add names, so a program that reads has a table of its own for each run. */
  readonly image: Image;
  private readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly reads: boolean;
  private readonly decoders = [false, true].map(() => new TextDecoder("utf-8", { ignoreBOM: true }));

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

  write({ text, toError }: Written): void {
    const { print, printError = print, printBytes } = this.options;
    const isRaw = hasRawBytes(text);
    if (isRaw && printBytes) return printBytes(bytesOfText(text), toError);
    const decoder = this.decoders[Number(toError)];
    const decoded = isRaw ? decoder.decode(bytesOfText(text), { stream: true }) : decoder.decode() + text;
    if (decoded !== "") (toError ? printError : print)(decoded);
  }

  /** From the words of a request to the word of its answer. */
  read(request: number, operand: number): number {
    const answer = this.input.answer(integerOf(request), integerOf(operand));
    return typeof answer === "string" ? atomWord(this.numberOf(answer)) : integerWord(answer);
  }

  /** Fetches what the program may still read, so that a snapshot holds it. */
  receiveRest(): void {
    if (this.reads && !this.options.inputIsTyped) this.input.receive(this.input.position.offset + MOST_FILE_BYTES);
  }

  private numberOf(name: string): number {
    if (!this.numbers.has(name)) this.numbers.set(name, this.names.push(name) - 1);
    return this.numbers.get(name)!;
  }
}
