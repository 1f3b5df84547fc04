/** What the debugger's parts look at: a run, its code, and the places in both. */
import { Phase } from "../hardware/host.js";
import type { Processor } from "../hardware/iu.js";
import type { Machine } from "../engine/machine.js";
import { NIP_SET, UNIRED_SET } from "../hardware/micro/isa.js";
import { PipelineStage } from "../hardware/unired/contexts.js";
import { addressOf, iuOf } from "../hardware/word.js";
import type { Image } from "../toolchain/image.js";
import { CodeMap } from "../run/code.js";
import { CollectorState } from "../run/heap/collector-state.js";
import type { Heap } from "../run/heap/heap.js";
import { NIP_NAMES } from "../observe/names.js";
import type { Run } from "../run/run.js";
import { inPipeline } from "./recorder.js";
import { RegisterNames } from "./register-names.js";

/** A word of some IU's LMEM. */
export interface Location {
  readonly iu: number;
  readonly address: number;
}

export function locationOf(pointer: number): Location {
  return { iu: iuOf(pointer), address: addressOf(pointer) };
}

export function showLocation({ iu, address }: Location): string {
  return `${iu}:${address}`;
}

/** A processor of an IU. The lane is a UNIRED context or a NIP, as for observers; without one it means any. */
export interface Unit {
  readonly processor: Processor;
  readonly lane?: number;
}

/** As commands spell it. */
export function unitName({ processor, lane }: Unit): string {
  if (lane === undefined || processor === "sparc") return processor;
  return processor === "unired" ? `c${lane}` : NIP_NAMES[lane];
}

export const REGISTER_COUNTS = { unired: UNIRED_SET.registers, sparc: 32, nip: NIP_SET.registers } as const;

export class Scene {
  readonly machine: Machine;
  readonly image: Image;
  readonly heap: Heap;
  readonly collector: CollectorState;
  readonly code: CodeMap;
  private readonly names: Partial<Record<Processor, RegisterNames>> = {};

  constructor(run: Run) {
    this.machine = run.machine;
    this.image = run.image;
    this.heap = run.heap;
    this.collector = new CollectorState(run.heap);
    this.code = new CodeMap(run.image);
  }

  get contexts(): number[] {
    return Array.from({ length: this.image.config["unired.contexts"] }, (_, context) => context);
  }

  /** Whether Morris's method is at work. */
  get compacting(): boolean {
    const { phase } = this.machine.host;
    return this.image.collector.forwarding === "threaded" && (phase === Phase.PhaseOne || phase === Phase.PhaseTwo);
  }

  /** Whether objects are being copied to the other space, or the spaces exchanged. */
  get copying(): boolean {
    return this.image.collector.forwarding === "first-word" && this.machine.host.phase > Phase.Stopping;
  }

  /** If words are on the move, so that pointers lead nowhere sensible, says so. */
  get moving(): string | undefined {
    return this.compacting || this.copying ? `the heap is being ${this.copying ? "copied" : "compacted"}` : undefined;
  }

  contains({ iu, address }: Location): boolean {
    return iu < this.machine.ius.length && address < this.heap.words(iu).length;
  }

  registerNames(processor: Processor): RegisterNames {
    return (this.names[processor] ??= new RegisterNames(this.image, this.code[processor]));
  }

  register(iu: number, { processor, lane = 0 }: Unit, register: number): number {
    const board = this.machine.ius[iu];
    if (processor === "unired") return board.unired.register(lane, register);
    return processor === "sparc" ? board.sparc.register(register) : board.nips[lane].register(register);
  }

  /** The register that the firmware calls `name` in the file of the label; undefined if it has no such register. */
  namedRegister(iu: number, unit: Unit, name: string, label: string): number | undefined {
    const register = this.registerNames(unit.processor).number(name, this.image[unit.processor].labels.get(label));
    return register === undefined ? undefined : this.register(iu, unit, register);
  }

  contextState(iu: number, context: number): "ready" | "waiting" | "free" {
    const { ready, waiting } = this.machine.ius[iu].unired;
    return (ready >> context) & 1 ? "ready" : (waiting >> context) & 1 ? "waiting" : "free";
  }

  /** The instruction that the unit executes next, unless a branch that is under way is taken. */
  nextInstruction(iu: number, { processor, lane = 0 }: Unit): number {
    const { unired, sparc, nips } = this.machine.ius[iu];
    if (processor !== "unired") return processor === "sparc" ? sparc.pc : nips[lane].pc;
    const fetched = [unired.latch(PipelineStage.Execute), unired.latch(PipelineStage.Decode)].map(inPipeline);
    return fetched.find((each) => each?.context === lane)?.pc ?? unired.nextFetch(lane);
  }
}
