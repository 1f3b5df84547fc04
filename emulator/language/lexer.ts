import { type Place, type Source, SourceError } from "./source.js";
import { ATOM_NAME, ESCAPES, VARIABLE_NAME } from "./spelling.js";

export interface Token {
  /** A `quoted` atom is never an operator. `stop` is the full stop after a clause, `end` the end of the text. */
  readonly kind: "name" | "quoted" | "variable" | "integer" | "punctuation" | "stop" | "end";
  /** An atom's name with its escapes resolved, or an integer's magnitude in decimal. */
  readonly text: string;
  readonly place: Place;
  /** The character that follows at once: it tells `f(` from `f (`, and `-1` from `- 1`. */
  readonly followedBy: string;
}

const BYTE_ORDER_MARK = "\uFEFF";
const LAYOUT = /\s+|%[^\r\n]*/y;
const STOP = /\.(?=\s|%|\/\*|$)/y;
const PUNCTUATION = /[()[\]{},|]/y;
const FLOAT = /\d+(?:\.\d|[eE][-+]?\d)/y;
const CHARACTER_CODE = /0'/y;
const PREFIXED_INTEGER = /0x[\da-fA-F]+|0o[0-7]+|0b[01]+/y;
const RADIX_INTEGER = /(\d+)'([\da-zA-Z]+)/y;
const DECIMAL_INTEGER = /\d+/y;
const QUOTE = /'/y;
const DOUBLED_QUOTE = /''/y;
const QUOTED_RUN = /[^'\\\r\n]+/y;
const ONE_CHARACTER = /[^\r\n]/uy;
const CONTINUATION = /\\(?:\r\n|\r|\n)/y;
const NUMERIC_ESCAPE = /\\(?:([0-7]+)\\?|x([\da-fA-F]+)\\?|u([\da-fA-F]{4})|U([\da-fA-F]{8}))/y;

/** Cuts a source into tokens on demand, so that the first mistake in the text is the one reported. */
export class Lexer {
  private readonly source: Source;
  private readonly text: string;
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(source: Source) {
    // Editors do not count a byte order mark as a column.
    this.source = source.text.startsWith(BYTE_ORDER_MARK) ? { ...source, text: source.text.slice(1) } : source;
    this.text = this.source.text;
  }

  next(): Token {
    const afterPrevious = this.place();
    this.skipLayout();
    // Whatever is missing at the end of the text belongs after the last token, not after trailing comments.
    if (this.offset === this.text.length) return { kind: "end", text: "", place: afterPrevious, followedBy: "" };
    const place = this.place();
    const [kind, text] = this.scan(place);
    return { kind, text, place, followedBy: this.text.charAt(this.offset) };
  }

  private scan(place: Place): [Token["kind"], string] {
    const first = this.text[this.offset];
    if (first >= "0" && first <= "9") return ["integer", String(this.scanInteger(place))];
    if (this.take(QUOTE)) return ["quoted", this.scanQuoted(place)];
    if (this.take(PUNCTUATION)) return ["punctuation", first];
    if (this.take(STOP)) return ["stop", first];
    const variable = this.take(VARIABLE_NAME);
    if (variable) return ["variable", variable[0]];
    const name = this.take(ATOM_NAME);
    if (name) return ["name", name[0]];
    if (first === '"' || first === "`") {
      throw new SourceError(place, "FLENG has no strings; write an atom in single quotes");
    }
    throw new SourceError(place, `unexpected character ${describeCharacter(this.text.codePointAt(this.offset)!)}`);
  }

  private scanInteger(place: Place): number {
    if (this.take(FLOAT)) throw new SourceError(place, "FLENG has no floating-point numbers");
    if (this.take(CHARACTER_CODE)) return this.scanCharacter(place).codePointAt(0)!;
    const inRadix = this.take(RADIX_INTEGER);
    if (!inRadix) return Number((this.take(PREFIXED_INTEGER) ?? this.take(DECIMAL_INTEGER))![0]);
    const radix = Number(inRadix[1]);
    if (radix < 2 || radix > 36) throw new SourceError(place, "a radix must be from 2 to 36");
    const wrong = [...inRadix[2]].find((digit) => parseInt(digit, 36) >= radix);
    if (wrong) throw new SourceError(place, `${wrong} is not a digit in radix ${radix}`);
    return parseInt(inRadix[2], radix);
  }

  private scanCharacter(place: Place): string {
    if (this.take(DOUBLED_QUOTE)) return "'";
    if (this.text[this.offset] === "\\") return this.scanEscape();
    const character = this.take(ONE_CHARACTER);
    if (!character) throw new SourceError(place, "expected a character after 0'");
    return character[0];
  }

  private scanQuoted(place: Place): string {
    let name = "";
    for (;;) {
      name += this.take(QUOTED_RUN)?.[0] ?? "";
      if (this.take(DOUBLED_QUOTE)) name += "'";
      else if (this.take(QUOTE)) return name;
      else if (this.take(CONTINUATION)) continue;
      else if (this.text[this.offset] === "\\") name += this.scanEscape();
      else throw new SourceError(place, "this quoted atom is not closed on its line");
    }
  }

  private scanEscape(): string {
    const place = this.place();
    const numeric = this.take(NUMERIC_ESCAPE);
    if (numeric) {
      const [, octal, hexadecimal, short, long] = numeric;
      const code = octal ? parseInt(octal, 8) : parseInt(hexadecimal ?? short ?? long, 16);
      const isSurrogate = code >= 0xd800 && code <= 0xdfff;
      if (code > 0x10ffff || isSurrogate) throw new SourceError(place, "this escape is not a Unicode character");
      return String.fromCodePoint(code);
    }
    const character = ESCAPES.get(this.text.charAt(this.offset + 1));
    if (character === undefined) throw new SourceError(place, "unknown escape; a backslash itself is written \\\\");
    this.advanceTo(this.offset + 2);
    return character;
  }

  private skipLayout(): void {
    for (;;) {
      if (this.take(LAYOUT)) continue;
      if (!this.text.startsWith("/*", this.offset)) return;
      const close = this.text.indexOf("*/", this.offset + 2);
      if (close < 0) throw new SourceError(this.place(), "this comment is never closed");
      this.advanceTo(close + 2);
    }
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (match) this.advanceTo(pattern.lastIndex);
    return match;
  }

  private advanceTo(offset: number): void {
    while (this.offset < offset) {
      const character = this.text[this.offset++];
      if (character === "\n" || (character === "\r" && this.text[this.offset] !== "\n")) {
        this.line++;
        this.lineStart = this.offset;
      }
    }
  }

  private place(): Place {
    return { source: this.source, line: this.line, column: this.offset - this.lineStart + 1 };
  }
}

function describeCharacter(code: number): string {
  const character = String.fromCodePoint(code);
  const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return /\p{C}/u.test(character) ? number : `${character} (${number})`;
}
