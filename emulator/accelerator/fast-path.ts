/** Runs a machine on the plain path until translating it would pay, and from then on as WebAssembly. */
import type { IuPrograms } from "../hardware/iu.js";
import type { Accelerator, BootImage, Machine, MachineOptions, Runner } from "../hardware/machine.js";
import { Slot } from "../hardware/micro/isa.js";
import { Arena, webAssembly } from "./arena.js";
import { type Definition, definitionsOf, Untranslatable } from "./definitions.js";
import { hints } from "./hints.js";
import { recordedModules } from "./recording.js";
import { Translator } from "./translator.js";

/** The busy IU-clocks after which a run has taken about as long as its translation will. */
const WORTHWHILE = 5_000_000;
/** The engine optimises the function while it runs, but only a new call gets the better code. */
const SLICE_IU_CLOCKS = 65_536;

/** Generous room for what is neither an LMEM nor decoded code. */
const SPARE_BYTES = 1 << 22;

function reserveArena({ ius, lmemWords }: MachineOptions, { unired, nip, sparc }: BootImage): Arena | undefined {
  const codeWords = unired.origin + unired.words.length + nip.words.length + sparc.words.length;
  return Arena.reserve(4 * (ius * lmemWords + codeWords * Slot.Count) + SPARE_BYTES);
}

/** If the translation must be made `atOnce`, a failure to make it is an error. */
export function webAssemblyAccelerator(options: MachineOptions, image: BootImage, atOnce: boolean): Accelerator {
  const arena = reserveArena(options, image);
  return {
    storage: arena,
    attach(machine, programs, plain) {
      const path = new FastPath(machine, programs, plain, arena, atOnce);
      return (limit) => path.run(limit);
    },
  };
}

let definitions: Map<unknown, Definition> | undefined;

class FastPath {
  private translated: Runner | undefined;
  private givenUp = false;
  private plainWork = 0;

  /** `plain` is the machine's method to translate. */
  constructor(
    private readonly machine: Machine,
    private readonly programs: IuPrograms,
    private readonly plain: Runner,
    private readonly arena: Arena | undefined,
    atOnce: boolean,
  ) {
    if (atOnce) this.translated = this.translate();
  }

  run(limit: number): void {
    const { machine } = this;
    const slice = Math.ceil(SLICE_IU_CLOCKS / machine.ius.length);
    while (machine.clock < limit && !machine.host.ending) {
      const end = Math.min(limit, machine.clock + slice);
      if (this.translated) this.translated(end);
      else this.runPlain(end);
    }
  }

  private runPlain(limit: number): void {
    const before = this.busyClocks();
    this.plain.call(this.machine, limit);
    this.plainWork += this.busyClocks() - before;
    if (this.plainWork < WORTHWHILE || this.givenUp) return;
    try {
      this.translated = this.translate();
    } catch {
      // A page's policy may forbid WebAssembly, and edited hardware may be untranslatable. Only speed is lost.
      this.givenUp = true;
    }
  }

  private busyClocks(): number {
    return this.machine.ius.reduce((sum, { busyClocks }) => sum + busyClocks, 0);
  }

  private translate(): Runner {
    const { arena } = this;
    if (!arena) throw new Untranslatable("a machine without WebAssembly memory");
    definitions ??= definitionsOf(recordedModules());
    const translator = new Translator(definitions, hints(this.programs), arena);
    const bytes = translator.translate(this.machine, this.plain);
    const { Module, Instance } = webAssembly();
    const { exits } = translator;
    const host = { memory: arena.memory, call: (action: number) => exits.act(action) };
    return new Instance(new Module(bytes), { host }).exports.run;
  }
}
