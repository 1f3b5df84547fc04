/** From the bytes of a file, however it was saved, to its text. `TextDecoder` is all that this needs of its host. */
import { Lexer } from "./lexer.js";
import { MOST_FILE_BYTES } from "./limits.js";
import { dialectOf, type Place, placeAt, type Source, SourceError } from "./source.js";

export interface DecodeOptions {
  /** A name that `encodingNamed` knows. A byte-order mark overrides it. By default the encoding is detected. */
  readonly encoding?: string;
  /** The file is a program, so an ambiguous encoding is refused if it changes anything but comments. */
  readonly program?: boolean;
}

export const ENCODINGS = ["utf-8", "utf-16le", "utf-16be", "latin1", "shift_jis", "euc-jp", "iso-2022-jp"];

/** By their letters and digits. The decoder knows many more. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ...ENCODINGS.map((name) => [lettersOf(name), name] as const),
  ...Object.entries({ cp932: "shift_jis", euc: "euc-jp", ujis: "euc-jp", jis: "iso-2022-jp" }),
]);

const MARKS: readonly (readonly [encoding: string, mark: readonly number[]])[] = [
  ["utf-32", [0xff, 0xfe, 0, 0]],
  ["utf-32", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Bytes 0x80 to 0x9f of Windows-1252, which is also what the name `latin1` means to a decoder. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const CONTROL_Z = 0x1a;
const ESCAPE = 0x1b;
const REPLACEMENT = "\ufffd";
/** No other reading of a real file gives several full-width kana in a row. */
const KANA = /[\u3041-\u30fc]{3}/;

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, "");
}

/** The decoder's name for an encoding, or nothing if it has none. */
export function encodingNamed(name: string): string | undefined {
  try {
    return new TextDecoder(ALIASES.get(lettersOf(name)) ?? name).encoding;
  } catch {
    return undefined;
  }
}

export function decodeSource(name: string, file: Uint8Array, options: DecodeOptions = {}): Source {
  const refuse = (reason: string, text = "", offset = 0): SourceError =>
    new SourceError(placeAt({ name, text }, offset), reason);
  if (file.length > MOST_FILE_BYTES)
    throw refuse(`the file is too large: the limit is ${MOST_FILE_BYTES / 2 ** 20} MiB`);
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => file[index] === byte))?.[0];
  if (marked === "utf-32") throw refuse("UTF-32 is not supported; save the file as UTF-8");
  const stated = marked ?? (options.encoding && encodingNamed(options.encoding)) ?? unmarkedUtf16(file);
  const bytes = withoutEndMark(file, stated?.startsWith("utf-16") ?? false);
  const encoding = stated ?? (isIso2022(bytes) ? "iso-2022-jp" : undefined);

  let text = decode(bytes, encoding ?? "utf-8");
  if (text === undefined && encoding !== undefined) {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const advice = marked ? "though its byte-order mark says so" : "give the right one with --encoding";
    throw refuse(`this is not valid in the encoding ${encoding}; ${advice}`, lossy, lossy.indexOf(REPLACEMENT));
  }
  // eslint-disable-next-line no-control-regex -- Ctrl-Z ends a file under MS-DOS
  text = (text ?? legacyText(name, bytes, options.program ?? false)).replace(/\x1a[\r\n]*$/, "");
  if (text.includes("\0")) throw refuse("this is not a text file: it holds a zero byte", text, text.indexOf("\0"));
  return { name, text };
}

function decode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    const text = decoder.decode(encoding === "iso-2022-jp" ? asAscii(bytes) : bytes);
    // Some versions of Node leave these bytes as the control characters of ISO 8859-1.
    if (decoder.encoding !== "windows-1252") return text;
    return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]);
  } catch {
    return undefined;
  }
}

/** Old mailers leave JIS text by `ESC ( J`, whose yen sign and overline stand for `\` and `~` in a program. */
function asAscii(bytes: Uint8Array): Uint8Array {
  const [bracket, roman, ascii] = [0x28, 0x4a, 0x42];
  return bytes.map((byte, at) =>
    byte === roman && bytes[at - 1] === bracket && bytes[at - 2] === ESCAPE ? ascii : byte,
  );
}

function isIso2022(bytes: Uint8Array): boolean {
  const dollar = 0x24;
  return bytes.every((byte) => byte < 0x80) && bytes.some((byte, at) => byte === ESCAPE && bytes[at + 1] === dollar);
}

/** Programs are mostly ASCII, so in UTF-16 many bytes are zero, and nearly all on one side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const zeros = [0, 0];
  bytes.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  if (Math.max(even, odd) * 10 < bytes.length || Math.min(even, odd) * 4 >= Math.max(even, odd)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Drops a final Ctrl-Z, and the padding that fills a tape's or a disk's last block. */
function withoutEndMark(bytes: Uint8Array, wide: boolean): Uint8Array {
  if (wide) return bytes.length % 2 === 1 && bytes.at(-1) === CONTROL_Z ? bytes.subarray(0, -1) : bytes;
  let end = bytes.length;
  for (let at = end - 1; at >= 0 && [CONTROL_Z, 0, 0x0a, 0x0d].includes(bytes[at]); at--) {
    if (bytes[at] === CONTROL_Z || bytes[at] === 0) end = at;
  }
  return bytes.subarray(0, end);
}

interface Reading extends Source {
  readonly encoding: string;
}

/** A file that is not UTF-8 and does not say what it is. */
function legacyText(name: string, bytes: Uint8Array, program: boolean): string {
  const read = (encoding: string): Reading[] => {
    const text = decode(bytes, encoding);
    return text === undefined ? [] : [{ name, text, encoding }];
  };
  const japanese = [...read("euc-jp"), ...read("shift_jis")];
  const withKana = japanese.filter(({ text }) => KANA.test(text));
  if (withKana.length === 1) return withKana[0].text;

  // The likelier comes first, for the lines that messages show. Accented letters mostly stand alone.
  const paired = bytes.some((byte, at) => byte >= 0x80 && bytes[at + 1] >= 0x80);
  const readings = paired ? [...japanese, ...read("latin1")] : [...read("latin1"), ...japanese];
  const lossy = new TextDecoder().decode(bytes);
  const isDamagedUtf8 = japanese.length === 0 && /[^\p{ASCII}\ufffd]/u.test(lossy);
  if (isDamagedUtf8) readings.push({ name, text: lossy, encoding: "utf-8" });
  return (program ? unambiguous(readings) : readings[0]).text;
}

/** Of the readings that are programs at all, the first, if they all mean the same. */
function unambiguous(readings: readonly Reading[]): Reading {
  const all = readings.map((reading) => ({ reading, tokens: [...tokensOf(reading)] }));
  const clean = all.filter(({ tokens }) => tokens.every(({ meaning }) => meaning !== undefined));
  const [first, ...others] = clean.length > 0 ? clean : [all[0]];
  const differs = first.tokens.find(({ meaning }, at) => others.some(({ tokens }) => tokens[at]?.meaning !== meaning));
  if (!differs) return first.reading;
  const at = first.tokens.indexOf(differs);
  const choices = clean.map(({ reading, tokens }) => `${tokens[at]?.text.slice(0, 20)} in ${reading.encoding}`);
  const reason = `the encoding is ambiguous, and this reads as ${choices.join(", or as ")}; name it with --encoding`;
  throw new SourceError(differs.place, reason);
}

function* tokensOf(source: Source): Generator<{ text: string; meaning?: string; place: Place }> {
  const lexer = new Lexer(source, dialectOf(source));
  // What a variable is called means nothing.
  const variables = new Map<string, number>();
  for (let token = lexer.next(); ; token = lexer.next()) {
    const { kind, text, place } = token;
    if (kind === "variable" && !variables.has(text)) variables.set(text, variables.size);
    yield {
      text,
      place,
      meaning: kind === "mistake" ? undefined : `${kind} ${kind === "variable" ? variables.get(text) : text}`,
    };
    if (kind === "end") return;
  }
}
