import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeSource, encodingNamed } from "./decode.js";
import { MOST_FILE_BYTES } from "./limits.js";
import { SourceError } from "./source.js";
import { sourceErrorOf } from "./terms.testkit.js";

/** Each character is one byte. */
const bytes = (text: string) => Buffer.from(text, "latin1");
const decode = (file: Uint8Array, encoding?: string) => decodeSource("p.ghc", file, { encoding, program: true }).text;

const TEXT = "% 表のソート\r\np(X) :- X \\= ~(1).";
const UTF16 = Buffer.from(TEXT, "utf16le");
const withComment = (comment: string) => bytes(`% ${comment}\r\np(X) :- X \\= ~(1).`);

describe("decodeSource", () => {
  it.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16LE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["UTF-16BE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
    ["UTF-16LE", UTF16],
    ["UTF-16BE", Buffer.from(UTF16).swap16()],
    ["Shift_JIS, with backslashes as second bytes", withComment("\x95\x5c\x82\xcc\x83\x5c\x81\x5b\x83\x67")],
    ["EUC-JP", withComment("\xc9\xbd\xa4\xce\xa5\xbd\xa1\xbc\xa5\xc8")],
    ["ISO-2022-JP", withComment("\x1b$BI=$N%=!<%H\x1b(B")],
    ["ISO-2022-JP that returns to JIS-Roman", withComment("\x1b$@I=$N%=!<%H\x1b(J")],
  ])("reads %s, also with a final Ctrl-Z", (_, file) => {
    expect(decode(file)).toBe(TEXT);
    expect(decode(Buffer.concat([file, bytes("\x1a")]))).toBe(TEXT);
  });

  it("reads an atom that is valid only as Latin-1", () => expect(decode(bytes("p('caf\xe9')."))).toBe("p('café')."));

  it("drops the padding of a last block", () => expect(decode(bytes("p.\n\x1a\x1a\0\0"))).toBe("p.\n"));

  it("does not ask about comments or the names of variables", () => {
    expect(decode(bytes("% \xc5\xec\xb5\xfe\np."))).toBe("% 東京\np.");
    expect(decode(bytes("p(Ann\xe9e, Ann\xe9e)."))).toBe("p(Année, Année).");
  });

  it("asks where the encoding changes an atom, and then takes the answer", () => {
    const file = bytes("a.\np('\xc5\xec\xb5\xfe').");
    expect(sourceErrorOf(() => decode(file))).toMatch(/^2:3: .*東京 in euc-jp, or as Åìµþ in latin1; .*--encoding/);
    expect(decode(file, "EUC_JP")).toBe("a.\np('東京').");
    expect(decode(file, "latin-1")).toBe("a.\np('Åìµþ').");
  });

  it("does not take UTF-8 with one stray byte for Latin-1", () => {
    const file = Buffer.concat([Buffer.from("p('é').\n"), bytes("% caf\xe9\n")]);
    expect(sourceErrorOf(() => decode(file))).toMatch(/^1:3: the encoding is ambiguous/);
  });

  it.each([
    [bytes("a.\n'\xe9'."), "utf-8", /^2:2: this is not valid in the encoding utf-8/],
    [bytes("\xef\xbb\xbfa. \xff"), undefined, /^1:4: .*byte-order mark/],
    [bytes("\xff\xfe\0\0a\0\0\0"), undefined, /UTF-32 is not supported/],
    [bytes("\x7fELF\x02\x01\0\0\0\0\x03"), undefined, /not a text file/],
  ])("refuses %j with the place and the reason", (file, encoding, reason) => {
    expect(sourceErrorOf(() => decode(file, encoding))).toMatch(reason);
  });

  it("refuses a file beyond the limit", () => {
    expect(sourceErrorOf(() => decode(new Uint8Array(MOST_FILE_BYTES + 1)))).toMatch(/the limit is 16 MiB/);
  });

  it("answers any bytes with text or a source error", () => {
    const survives = (file: Uint8Array) => {
      try {
        expect(decode(file)).not.toContain("\0");
      } catch (error) {
        expect(error).toBeInstanceOf(SourceError);
      }
    };
    fc.assert(fc.property(fc.uint8Array({ maxLength: 12 }), survives), { seed: 1, numRuns: 2000 });
  });

  it("knows encodings by their usual names", () => {
    expect(["SJIS", "Shift-JIS", "cp932", "utf16be", "none"].map(encodingNamed)).toEqual([
      ...["shift_jis", "shift_jis", "shift_jis", "utf-16be"],
      undefined,
    ]);
  });
});

it.each([undefined, "latin1", "windows-1252"])("reads Windows-1252 alike on every Node, as %s", (encoding) => {
  expect(decodeSource("p", bytes("\x80 \x93 \x9f \xe9"), { encoding }).text).toBe("€ “ Ÿ é");
});
