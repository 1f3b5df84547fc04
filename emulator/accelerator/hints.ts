/** What the translator is told about PIE64's hardware. `routines`, `folded` and `rolled` affect only speed. */
import type { IuPrograms } from "../hardware/iu.js";
import { Lmem } from "../hardware/lmem.js";
import { Op, Slot } from "../hardware/micro/isa.js";
import { SparcBridge } from "../hardware/sparc-bridge.js";
import { Decoded } from "../hardware/sparc/program.js";
import { Unired } from "../hardware/unired.js";
import { KINDS } from "./threads/journal.js";
import type { Hints } from "./translator.js";

/** The different opcodes in decoded code, where each is the low byte of every `step`th entry. */
function opcodesIn(decoded: Int32Array, first: number, step: number): number[] {
  const opcodes = new Set<number>();
  for (let at = first; at < decoded.length; at += step) opcodes.add(decoded[at] & 255);
  return [...opcodes];
}

/** `traced` is like `Reach.used`. */
export function hints({ unired, nip, sparc }: IuPrograms, traced: Uint8Array, shared: boolean): Hints {
  const uniredOpcodes = opcodesIn(unired.slots, Slot.Op, Slot.Count);
  return {
    wires: [
      [Lmem, "claimed"],
      [Unired, "redirected"],
      [SparcBridge, "status"],
    ],
    dropped: ["Reach.goesSingly"],
    outside: ["Clockwork.tickHost"],
    // What every clock needs is copied into one function. These are the rare and the much repeated parts.
    routines: [
      ...["Clockwork.run", "Network.tick", "PipelineProbe.blockage", "IuTally.turn"],
      ...["Rota.tickNips", "Driver.tickSingly", "Driver.tickFrom"],
      ...(shared ? ["Rota.tick", "Share.begin", "Share.resume"] : []),
      ...["SparcMemory.load", "SparcMemory.store", "Sparc.abandon"],
      ...["Controls.write", "CommandBus.send", "Allocator.allocate"],
      ...["Network.request", "SparcMemory.access", "SparcRegisters.control"],
      ...["SparcRegisters.showWindow", "SparcRegisters.enterTrap"],
    ],
    folded: ["SparcMemory.load", "SparcMemory.store", "Controls.write"],
    tables: { "Driver.tickFrom": Array.from(traced, (wanted, index) => (wanted ? index : sparc.words.length)) },
    rolled: ["Fabric.tickPaths", "SparcMemory.double"],
    cases: {
      "Journal.repeat": ["kind", KINDS],
      "Unired.executeOther": ["op", [...unired.control.others]],
      "Unired.access": ["op", uniredOpcodes.filter((op) => op >= Op.FirstAccess)],
      "Nip.tick": ["op", opcodesIn(nip.slots, Slot.Op, Slot.Count)],
      "Sparc.issue": ["op", opcodesIn(sparc.decoded, Decoded.Operation, Decoded.Size)],
    },
  };
}
