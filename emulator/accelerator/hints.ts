/**
 * What the translator is told about PIE64's hardware. `routines`, `folded` and `rolled` affect only speed.
 * `checkHints` finds any name that the hardware does not have.
 */
import type { IuPrograms } from "../hardware/iu.js";
import { Lmem } from "../hardware/lmem.js";
import { Path, Slot, UNIRED_PATHS } from "../hardware/micro/isa.js";
import { SparcBridge } from "../hardware/sparc-bridge.js";
import { Decoded } from "../hardware/sparc/program.js";
import { ContextFile } from "../hardware/unired/contexts.js";
import { KINDS } from "./threads/journal.js";
import type { Hints } from "./translator.js";

/** The different opcodes in decoded code, where each is the low byte of every `step`th entry. */
function opcodesIn(decoded: Int32Array, first: number, step: number): number[] {
  const opcodes = new Set<number>();
  for (let at = first; at < decoded.length; at += step) opcodes.add(decoded[at] & 255);
  return [...opcodes];
}

/** `traced` is like `Lookahead.used`. */
export function hints({ unired, nip, sparc }: IuPrograms, traced: Uint8Array, shared: boolean): Hints {
  const uniredOpcodes = opcodesIn(unired.slots, Slot.Op, Slot.Count);
  return {
    wires: [
      [Lmem, "claimed"],
      [ContextFile, "redirected"],
      [SparcBridge, "status"],
    ],
    dropped: ["Lookahead.goesSingly"],
    outside: ["ClockLoop.tickHost"],
    // What every clock needs is copied into one function. These are the rare and the much repeated parts.
    routines: [
      ...["ClockLoop.run", "Network.tick", "PipelineProbe.blockage", "IuTally.turn"],
      ...["IuRecorder.change", "IuTap.report", "IuTap.noteCircuit"],
      ...["UnitScheduler.tickNips", "IuScheduler.tickSingly", "IuScheduler.tickFrom"],
      ...(shared ? ["UnitScheduler.tick", "Partition.begin", "Partition.resume"] : []),
      ...["SparcMemory.load", "SparcMemory.store", "Sparc.abandon"],
      ...["Controls.write", "CommandBus.send", "Allocator.allocate"],
      ...["Crossbar.grant", "Crossbar.leastLoaded", "Crossbar.bidder"],
      ...["Network.request", "SparcMemory.access", "SparcRegisters.control"],
      ...["SparcRegisters.showWindow", "SparcRegisters.enterTrap"],
    ],
    folded: ["SparcMemory.load", "SparcMemory.store", "Controls.write"],
    tables: { "IuScheduler.tickFrom": Array.from(traced, (wanted, index) => (wanted ? index : sparc.words.length)) },
    rolled: ["Fabric.tickPaths", "SparcMemory.double", "Fabric.tickLinks", "SlowLoads.shift", "Crossbar.leastLoaded"],
    cases: {
      "Journal.repeat": ["kind", KINDS],
      "ExecuteStage.byOpcode": ["op", [...unired.control.others]],
      "MemoryStage.run": ["op", uniredOpcodes.filter((op) => UNIRED_PATHS[op] >= Path.Memory)],
      "Nip.tick": ["op", opcodesIn(nip.slots, Slot.Op, Slot.Count)],
      "Sparc.issue": ["op", opcodesIn(sparc.decoded, Decoded.Operation, Decoded.Size)],
    },
  };
}
