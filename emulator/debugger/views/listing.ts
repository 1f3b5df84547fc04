/** The source around an instruction, beside the instructions that came from it. */
import type { Processor } from "../../hardware/iu.js";
import { type Place, sourceLines } from "../../language/source.js";
import type { Scene } from "../scene.js";

export interface Listing {
  readonly routine: string;
  /** Whether the source is a clause, rather than firmware. */
  readonly compiled: boolean;
  readonly file: string | undefined;
  readonly lines: readonly { readonly number: number; readonly text: string; readonly current: boolean }[];
  readonly instructions: readonly { readonly pc: number; readonly text: string; readonly current: boolean }[];
}

/** On either side of the current one. */
const LINES = 40;
const INSTRUCTIONS = 120;

export function listingAt({ code: all, image }: Scene, processor: Processor, pc: number): Listing {
  const code = all[processor];
  const routine = code.routine(pc);
  const place = code.place(pc);
  const compiledText = routine.compiled ? sourceLines(image.compilation.source) : undefined;
  const instructions = [];
  for (let index = code.index(pc) - INSTRUCTIONS; index <= code.index(pc) + INSTRUCTIONS; index++) {
    const at = code.address(index);
    if (!code.contains(at) || code.routine(at) !== routine) continue;
    // The compiler's own text has the registers' names, which a disassembly lacks.
    const written: Place | undefined = image[processor].places[index];
    const text = compiledText?.[written.line - 1]?.trim().replace(/\s+/, " ") ?? code.line(at).text;
    instructions.push({ pc: at, text, current: at === pc });
  }
  const lines = (place ? sourceLines(place.source) : [])
    .map((text, index) => ({ number: index + 1, text, current: index + 1 === place!.line }))
    .filter(({ number }) => Math.abs(number - place!.line) <= LINES);
  return {
    routine: routine.name,
    compiled: routine.compiled,
    file: place && code.fileName(place.source),
    lines,
    instructions,
  };
}
