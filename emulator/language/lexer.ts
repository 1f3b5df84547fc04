import { bytesOfText, byteText, hasRawBytes } from "./bytes.js";
import { MOST_TOKENS } from "./limits.js";
import { type Dialect, type Place, type Source, SourceError } from "./source.js";
import { ATOM_NAME, ESCAPES, VARIABLE_NAME } from "./spelling.js";

export interface Token {
  /** A `quoted` atom is never an operator. `stop` is the full stop after a clause, `end` the end of the text. */
  readonly kind:
    "name" | "quoted" | "variable" | "integer" | "string" | "float" | "punctuation" | "stop" | "end" | "mistake";
  /** A name with its escapes resolved, an integer's magnitude in decimal, or what is wrong with a `mistake`. */
  readonly text: string;
  readonly place: Place;
  /** The character that follows at once: it tells `f(` from `f (`, and `-1` from `- 1`. */
  readonly followedBy: string;
}

const BYTE_ORDER_MARK = "\uFEFF";
const LAYOUT = /\s+|%[^\r\n]*/y;
const UP_TO_STOP = /[^\r\n]*?(?=\.[ \t]*(?:[%\r\n]|$)|[\r\n]|$)/y;
const STOP = /\.(?=\s|%|\/\*|$)/y;
const PUNCTUATION = /[()[\]{},|]/y;
const FLOAT = /\d+(?:\.\d+(?:[eE][-+]?\d+)?|[eE][-+]?\d+)/y;
const CHARACTER_CODE = /0'/y;
const PREFIXED_INTEGER = /0x[\da-fA-F]+|0o[0-7]+|0b[01]+/y;
const RADIX_INTEGER = /(\d+)'([\da-zA-Z]+)/y;
const DECIMAL_INTEGER = /\d+/y;
const ATOM_QUOTES = { one: /'/y, two: /''/y, run: /[^'\\\r\n]+/y, what: "quoted atom" };
const STRING_QUOTES = { one: /"/y, two: /""/y, run: /[^"\\\r\n]+/y, what: "string" };
const KL1_CHARACTER_CODE = /#"/y;
/** KLIC has no escapes after 0'. They are read here wherever it would see a mistake. */
const KL1_BACKSLASH_CODE = /0'\\(?![\w\\'"`])/y;
const BACKQUOTES = /``?/y;
const KL1_STRING = /string#"/y;
const KL1_RADIX_INTEGER = /(\d+)#"([\da-zA-Z]+)"/y;
const KL1_SYMBOLS_BEFORE_CODE = /[-+*/\\^<>=~:]+(?=#")/y;
/** A string of KL1 may go on over several lines, if anything closes it. */
const LINE_END_IN_STRING = /(?:\r\n?|\n)(?=[^"]*")/y;
const C_ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|\?)/y;
const ONE_CHARACTER = /[^\r\n]/uy;
const CONTINUATION = /\\(?:\r\n|\r|\n)/y;
const NUMERIC_ESCAPE = /\\(?:([0-7]+)\\?|x([\da-fA-F]+)\\?|u([\da-fA-F]{4})|U([\da-fA-F]{8}))/y;

/** A mistake inside a token. The parser makes a source error of it, unless it is skipping what follows another. */
class Mistake {
  constructor(
    readonly place: Place,
    readonly reason: string,
  ) {}
}

/** Cuts a source into tokens on demand. */
export class Lexer {
  private readonly source: Source;
  private readonly text: string;
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private tokens = 0;
  private inQuotes = false;

  constructor(
    source: Source,
    private readonly dialect: Dialect,
  ) {
    // Editors do not count a byte order mark as a column.
    this.source = source.text.startsWith(BYTE_ORDER_MARK) ? { ...source, text: source.text.slice(1) } : source;
    this.text = this.source.text;
  }

  next(): Token {
    if (this.tokens++ > MOST_TOKENS) {
      throw new SourceError(this.place(), `the file is too long: it may hold ${MOST_TOKENS} names, numbers and signs`);
    }
    try {
      return this.token();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      // After a mistake inside quotes, only a full stop that ends the line can be trusted.
      if (this.inQuotes) this.take(UP_TO_STOP);
      this.inQuotes = false;
      return { kind: "mistake", text: error.reason, place: error.place, followedBy: "" };
    }
  }

  private token(): Token {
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
    if (this.dialect === "kl1") {
      if (this.take(KL1_STRING)) return ["string", this.scanQuoted(place, STRING_QUOTES)];
      if (this.take(KL1_BACKSLASH_CODE)) return ["integer", String("\\".charCodeAt(0))];
      const symbols = this.take(KL1_SYMBOLS_BEFORE_CODE) ?? this.take(BACKQUOTES);
      if (symbols) return ["name", symbols[0]];
    }
    if (this.dialect !== "fleng") {
      if (this.take(STRING_QUOTES.one)) return ["string", this.scanQuoted(place, STRING_QUOTES)];
      if (this.take(KL1_CHARACTER_CODE)) return ["integer", String(this.scanKl1Character(place))];
      const float = this.take(FLOAT);
      if (float) return ["float", float[0]];
    }
    if (first >= "0" && first <= "9") return ["integer", String(this.scanInteger(place))];
    if (this.take(ATOM_QUOTES.one)) return ["quoted", this.scanQuoted(place, ATOM_QUOTES)];
    if (this.take(PUNCTUATION)) return ["punctuation", first];
    if (this.take(STOP)) return ["stop", first];
    const variable = this.take(VARIABLE_NAME);
    if (variable) return ["variable", variable[0]];
    const name = this.take(ATOM_NAME);
    if (name) return ["name", name[0]];
    if (this.take(STRING_QUOTES.one)) {
      this.scanQuoted(place, STRING_QUOTES);
      throw new Mistake(place, "FLENG has no strings; write an atom in single quotes");
    }
    throw new Mistake(place, `unexpected character ${describeCharacter(this.take(ONE_CHARACTER)![0].codePointAt(0)!)}`);
  }

  private scanInteger(place: Place): number {
    if (this.take(FLOAT)) throw new Mistake(place, "FLENG has no floating-point numbers");
    if (this.take(CHARACTER_CODE)) return this.scanCharacter(place).codePointAt(0)!;
    const inRadix = this.take(RADIX_INTEGER) ?? (this.dialect === "kl1" && this.take(KL1_RADIX_INTEGER));
    if (!inRadix) return Number((this.take(PREFIXED_INTEGER) ?? this.take(DECIMAL_INTEGER))![0]);
    const radix = Number(inRadix[1]);
    if (radix < 2 || radix > 36) throw new Mistake(place, "a radix must be from 2 to 36");
    const wrong = [...inRadix[2]].find((digit) => parseInt(digit, 36) >= radix);
    if (wrong) throw new Mistake(place, `${wrong} is not a digit in radix ${radix}`);
    return parseInt(inRadix[2], radix);
  }

  private scanCharacter(place: Place): string {
    if (this.take(ATOM_QUOTES.two)) return "'";
    if (this.text[this.offset] === "\\") return this.scanEscape();
    const character = this.take(ONE_CHARACTER);
    if (!character) throw new Mistake(place, "expected a character after 0'");
    return character[0];
  }

  private scanKl1Character(place: Place): number {
    const characters = [...this.scanQuoted(place, STRING_QUOTES)];
    if (characters.length !== 1) throw new Mistake(place, '#"c" takes exactly one character');
    return hasRawBytes(characters[0]) ? bytesOfText(characters[0])[0] : characters[0].codePointAt(0)!;
  }

  private scanQuoted(place: Place, { one, two, run, what }: typeof ATOM_QUOTES): string {
    let name = "";
    for (this.inQuotes = true; this.inQuotes;) {
      name += this.take(run)?.[0] ?? "";
      if (this.take(two)) name += one.source;
      else if (this.take(one)) this.inQuotes = false;
      else if (this.take(CONTINUATION)) continue;
      else if (one === STRING_QUOTES.one && this.dialect === "kl1" && this.take(LINE_END_IN_STRING)) name += "\n";
      else if (this.text[this.offset] === "\\")
        name += (one === STRING_QUOTES.one && this.scanByte()) || this.scanEscape();
      else break;
    }
    if (!this.inQuotes) return name;
    // Going back lets the full stop of this line be found.
    if (this.line === place.line) this.offset = this.lineStart + place.column;
    throw new Mistake(place, `this ${what} is not closed on its line`);
  }

  /** In a string of KL1, a numeric escape is C's and stands for a byte. */
  private scanByte(): string | undefined {
    const place = this.place();
    const escape = this.dialect === "kl1" && this.take(C_ESCAPE);
    if (!escape) return undefined;
    const [, octal, hexadecimal] = escape;
    if (!octal && !hexadecimal) return "?";
    const byte = octal ? parseInt(octal, 8) : parseInt(hexadecimal, 16);
    if (byte > 0xff) throw new Mistake(place, "this escape is not a byte");
    return byteText(byte);
  }

  private scanEscape(): string {
    const place = this.place();
    const numeric = this.take(NUMERIC_ESCAPE);
    if (numeric) {
      const [, octal, hexadecimal, short, long] = numeric;
      const code = octal ? parseInt(octal, 8) : parseInt(hexadecimal ?? short ?? long, 16);
      const isSurrogate = code >= 0xd800 && code <= 0xdfff;
      if (code > 0x10ffff || isSurrogate) throw new Mistake(place, "this escape is not a Unicode character");
      return String.fromCodePoint(code);
    }
    const character = ESCAPES.get(this.text.charAt(this.offset + 1));
    if (character === undefined) throw new Mistake(place, "unknown escape; a backslash itself is written \\\\");
    this.advanceTo(this.offset + 2);
    return character;
  }

  private skipLayout(): void {
    for (;;) {
      if (this.take(LAYOUT)) continue;
      if (!this.text.startsWith("/*", this.offset)) return;
      const close = this.text.indexOf("*/", this.offset + 2);
      const place = this.place();
      this.advanceTo(close < 0 ? this.text.length : close + 2);
      if (close < 0) throw new Mistake(place, "this comment is never closed");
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
