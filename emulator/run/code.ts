/** An image's code as its readers know it: routines, predicates, source lines and disassembly. */
import type { Processor } from "../hardware/iu.js";
import { MicroProgram } from "../hardware/micro/decoder.js";
import { NIP_SET, Op, Slot, UNIRED_SET } from "../hardware/micro/isa.js";
import { type Place, type Source, sourceLines } from "../language/source.js";
import type { Image } from "../toolchain/image.js";
import { disassembleNip, disassembleUnired } from "../toolchain/assembler/micro/disassembler.js";
import { disassembleSparc } from "../toolchain/assembler/sparc/disassembler.js";

export const PROCESSORS: readonly Processor[] = ["unired", "sparc", "nip"];

/** The code from one label to the next. A predicate's code is one routine, under the name that its author gave it. */
export interface Routine {
  readonly name: string;
  readonly start: number;
  readonly compiled: boolean;
  /** Whether a goal can start here: at a predicate or a primitive. */
  readonly goal: string | undefined;
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export interface CodeLine {
  readonly processor: Processor;
  readonly pc: number;
  readonly word: number;
  readonly routine: string;
  /** In instructions from the routine's start. */
  readonly offset: number;
  readonly text: string;
  readonly source: SourceLine | undefined;
}

const DISASSEMBLERS = { unired: disassembleUnired, sparc: disassembleSparc, nip: disassembleNip };

/** One processor's code. */
export class Code {
  /** Address units in an instruction. */
  readonly step: number;
  readonly origin: number;
  readonly length: number;
  /** By the index of an instruction. */
  private readonly routines: Routine[] = [];
  private readonly names = new Map<number, string>();
  private readonly texts = new Map<Source, string[]>();

  constructor(
    private readonly image: Image,
    readonly processor: Processor,
  ) {
    const { origin, words, labels, places } = image[processor];
    const { compilation } = image;
    this.step = processor === "sparc" ? 4 : 1;
    this.origin = origin;
    this.length = words.length;
    const goals = new Map(processor === "unired" ? compilation.routines.map((each) => [each.label, each]) : []);
    const starts = new Map<number, Routine>();
    for (const [label, start] of labels) {
      if (label.startsWith(".L")) continue;
      const compiled = places[this.index(start)]?.source === compilation.source;
      const name = compiled ? compilation.describe(label) : label;
      const known = goals.get(label);
      const goal = known && (compiled ? name : `${known.name}/${known.arity}`);
      if (goal !== undefined || starts.get(start)?.goal === undefined)
        starts.set(start, { name, start, compiled, goal });
    }
    let routine: Routine = { name: "(start)", start: origin, compiled: false, goal: undefined };
    for (let index = 0; index < this.length; index++) {
      routine = starts.get(this.address(index)) ?? routine;
      this.routines.push(routine);
    }
    for (const [start, { name }] of starts) this.names.set(start, name);
  }

  index(pc: number): number {
    return (pc - this.origin) / this.step;
  }

  address(index: number): number {
    return this.origin + index * this.step;
  }

  contains(pc: number): boolean {
    return this.routines[this.index(pc)] !== undefined;
  }

  /** The pipeline fetches a little past the end, which counts as the last routine. */
  routine(pc: number): Routine {
    return this.routines[this.index(pc)] ?? this.routines[this.length - 1];
  }

  /** The firmware line of an instruction, or the line of the program that it was compiled from. */
  place(pc: number): Place | undefined {
    const { compilation } = this.image;
    const place: Place | undefined = this.image[this.processor].places[this.index(pc)];
    return place?.source === compilation.source ? compilation.places[place.line - 1] : place;
  }

  /** A firmware file goes by its path within the firmware's folder. */
  fileName({ name }: Source): string {
    const root = `${this.image.firmwareRoot}/`;
    return name.startsWith(root) ? name.slice(root.length) : name;
  }

  line(pc: number): CodeLine {
    const { processor } = this;
    const word = this.image[processor].words[this.index(pc)] ?? 0;
    const { name, start } = this.routine(pc);
    const text = DISASSEMBLERS[processor](word, pc, (to) => (this.contains(to) ? this.label(to) : undefined));
    const place = this.place(pc);
    return {
      processor,
      pc,
      word,
      routine: name,
      offset: (pc - start) / this.step,
      text,
      source: place && this.quote(place),
    };
  }

  /** `routine`, or `routine+N` in instructions. */
  label(pc: number): string {
    const { name, start } = this.routine(pc);
    return this.names.get(pc) ?? `${name}+${(pc - start) / this.step}`;
  }

  private quote({ source, line }: Place): SourceLine {
    if (!this.texts.has(source)) this.texts.set(source, sourceLines(source));
    const text = (this.texts.get(source)![line - 1] ?? "").trim().replace(/\s+/g, " ");
    return { file: this.fileName(source), line, text };
  }
}

/** The code of all three kinds of processor. */
export class CodeMap implements Record<Processor, Code> {
  readonly unired: Code;
  readonly sparc: Code;
  readonly nip: Code;
  private readonly slots: Record<"unired" | "nip", Int32Array>;

  constructor(image: Image) {
    [this.unired, this.sparc, this.nip] = PROCESSORS.map((processor) => new Code(image, processor));
    this.slots = {
      unired: new MicroProgram(UNIRED_SET, image.unired.origin, image.unired.words).slots,
      nip: new MicroProgram(NIP_SET, image.nip.origin, image.nip.words).slots,
    };
  }

  op(processor: "unired" | "nip", pc: number): Op {
    return this.slot(processor, pc, Slot.Op);
  }

  slot(processor: "unired" | "nip", pc: number, slot: Slot): number {
    return this.slots[processor][pc * Slot.Count + slot];
  }

  /** The predicate or primitive whose goal a context is working on when it gets to this instruction, if that tells. */
  goalAt(pc: number): string | undefined {
    const { name, compiled, goal, start } = this.unired.routine(pc);
    return compiled ? name : pc === start ? goal : undefined;
  }

  /** Whether the UNIRED instruction ends its context's task. */
  endsTask(pc: number): boolean {
    return this.op("unired", pc) === Op.Next;
  }
}
