/** The listing of a compiled program: each word with its address and disassembly, under its clause's source line. */
import { type Place, type Source, sourceLines } from "../language/source.js";
import type { Image } from "./image.js";
import { disassembleUnired } from "./assembler/micro/disassembler.js";

export function listCompiledCode({ unired, compilation }: Image): string[] {
  const names = new Map([...unired.labels].map(([label, address]) => [address, compilation.describe(label)]));
  const texts = new Map<Source, string[]>();
  const quote = ({ source, line }: Place): string => {
    if (!texts.has(source)) texts.set(source, sourceLines(source));
    return `${source.name}:${line}: ${texts.get(source)![line - 1].trim()}`;
  };

  const lines: string[] = [];
  const tableStart = unired.labels.get("predicate_table")!;
  let shown: Place | undefined;
  unired.words.forEach((word, index) => {
    const { source, line } = unired.places[index];
    if (source !== compilation.source) return;
    const address = unired.origin + index;
    if (names.has(address)) lines.push("", `${names.get(address)}:`);
    const place = compilation.places[line - 1];
    if (place && (place.source !== shown?.source || place.line !== shown.line)) lines.push(`; ${quote(place)}`);
    shown = place;
    const bits = (word >>> 0).toString(16).padStart(8, "0");
    const text = address < tableStart ? disassembleUnired(word, address, (to) => names.get(to)) : `.word 0x${bits}`;
    lines.push(`${String(address).padStart(8)}  ${bits}  ${text}`);
  });
  return lines.slice(1);
}
