import { assemble, type Assembly } from "../../toolchain/assembler/assembler.js";
import { sparcTarget } from "../../toolchain/assembler/sparc/assembler.js";
import { MachineState } from "../../hardware/state.js";
import { BusStatus, SPARC_MEMORY_BASE, type SparcBus } from "../../hardware/sparc/memory.js";
import { DEFAULT_SPARC_TIMING } from "../../hardware/sparc/timing.js";
import { Sparc } from "../../hardware/sparc/sparc.js";
import { SparcProgram } from "../../hardware/sparc/program.js";

export function assembleSparc(text: string, origin = SPARC_MEMORY_BASE): Assembly {
  return assemble(sparcTarget, [{ name: "test.S", text }], { origin, symbols: new Map(), include: () => undefined });
}

/** Memory that gives the queued `answers` first, and then Done. */
class TestBus implements SparcBus {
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
  readonly words: Int32Array;
  clocks = 0;
  private readonly labels: ReadonlyMap<string, number>;

  constructor(text: string, { windows = 8, timing = DEFAULT_SPARC_TIMING, dataWords = DATA_WORDS } = {}) {
    const { words, labels } = assembleSparc(`${text}\n${text.includes("done:") ? "" : "done:"} nop\n.align 8\ndata:`);
    this.labels = labels;
    this.words = words;
    const program = new SparcProgram(words, timing);
    this.sparc = new Sparc(this.state, "sparc", program, this.bus, { windows, dataWords });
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

/** The entries and handlers for window overflow and underflow, to follow the first entry of a trap table at `table`. */
export function windowHandlers(windows: number): string {
  const each = (line: (register: string, offset: number) => string) =>
    "l0 l2 l4 l6 i0 i2 i4 i6".split(" ").map((register, n) => line(`%${register}`, n * 8));
  return `
    .skip table + 5 * 16 - .
    rd %wim, %l3; ba,a overflow
    .skip table + 6 * 16 - .
    rd %wim, %l3; ba,a underflow
    .skip table + 256 * 16 - .
    overflow:
    mov %g1, %l7; srl %l3, 1, %g1; sll %l3, ${windows - 1}, %l4; or %g1, %l4, %g1
    save; wr %g1, %wim
    ${each((register, offset) => `std ${register}, [%sp + ${offset}]`).join(";")}
    restore; mov %l7, %g1; jmp %l1; rett %l2
    underflow:
    sll %l3, 1, %l4; srl %l3, ${windows - 1}, %l3; wr %l3, %l4, %wim
    restore; restore
    ${each((register, offset) => `ldd [%sp + ${offset}], ${register}`).join(";")}
    save; save; jmp %l1; rett %l2`;
}
