import { assemble, type Assembly } from "../../toolchain/assembler/assembler.js";
import { sparcTarget } from "../../toolchain/sparc-assembler.js";
import { MachineState } from "../state.js";
import { BusStatus, DEFAULT_SPARC_TIMING, Sparc, SPARC_MEMORY_BASE, type SparcBus, SparcProgram } from "./sparc.js";

export function assembleSparc(text: string, origin = SPARC_MEMORY_BASE): Assembly {
  return assemble(sparcTarget, [{ name: "test.S", text }], { origin, symbols: new Map(), include: () => undefined });
}

/** Memory that gives the queued `answers` first, and then Done. */
export class TestBus implements SparcBus {
  status = BusStatus.Done;
  readonly answers: BusStatus[] = [];
  readonly cells = new Map<number, number>();

  read(address: number): number {
    this.status = this.answers.shift() ?? BusStatus.Done;
    return this.status === BusStatus.Done ? (this.cells.get(address) ?? 0) : 0xbad;
  }

  write(address: number, value: number): void {
    this.swap(address, value);
  }

  swap(address: number, value: number): number {
    const old = this.read(address);
    if (this.status === BusStatus.Done) this.cells.set(address, value);
    return old;
  }
}

export const DATA_WORDS = 1024;

/** A SPARC that runs to the label `done`, which is put at the end if the text has none. RAM starts at `data`. */
export class Rig {
  readonly state = new MachineState();
  readonly bus = new TestBus();
  readonly sparc: Sparc;
  clocks = 0;
  private readonly labels: ReadonlyMap<string, number>;

  constructor(text: string, { windows = 8, timing = DEFAULT_SPARC_TIMING } = {}) {
    const { words, labels } = assembleSparc(`${text}\n${text.includes("done:") ? "" : "done:"} nop\n.align 8\ndata:`);
    this.labels = labels;
    const program = new SparcProgram(words, timing);
    this.sparc = new Sparc(this.state, "sparc", program, this.bus, { windows, dataWords: DATA_WORDS });
  }

  /** Stops when the instruction at `done` has taken effect; `clocks` are those before it. */
  run(): this {
    for (; this.clocks < 1_000_000; this.clocks++) {
      const { pc, instructions } = this.sparc;
      this.sparc.tick();
      if (pc === this.address("done") && this.sparc.instructions > instructions) return this;
    }
    throw new Error("the program does not reach done");
  }

  address(label: string): number {
    return this.labels.get(label)!;
  }

  /** Registers by name, as in `get("l0 o1")`. */
  get(names: string): number[] {
    return names.split(" ").map((name) => this.sparc.register("goli".indexOf(name[0]) * 8 + Number(name[1])));
  }

  snapshot(): number[][] {
    return [...this.state.arrays.values()].map((array) => [...array]);
  }
}

export function run(text: string): Rig {
  return new Rig(text).run();
}
