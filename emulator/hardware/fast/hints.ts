/** What the translator is told about PIE64's hardware. Only `wires` and `outside` affect more than speed. */
import { Lmem } from "../lmem.js";
import type { BootImage } from "../machine.js";
import { Op, OPCODE_SHIFT } from "../micro/isa.js";
import { SparcBridge } from "../sparc-bridge.js";
import { instructionOf } from "../sparc/instructions.js";
import { Unired } from "../unired.js";
import type { Hints } from "./translator.js";

function opcodesIn(words: Int32Array, opcodeOf: (word: number) => number | undefined): number[] {
  return [...new Set(Array.from(words, opcodeOf))].filter((opcode) => opcode !== undefined);
}

export function hints({ unired, nip, sparc }: BootImage): Hints {
  const microOpcode = (word: number): number => word >>> OPCODE_SHIFT;
  const uniredOpcodes = opcodesIn(unired.words, microOpcode);
  return {
    wires: [
      [Lmem, "claimed"],
      [Unired, "redirected"],
      [SparcBridge, "status"],
    ],
    outside: ["Host.tick", "Machine.checkFinished"],
    routines: [
      ...["Machine.runAwake", "Unired.tick", "Sparc.execute", "Nip.tick", "Network.tick", "Fabric.clockUnit"],
      ...["Controls.write", "CommandBus.tick", "CommandBus.send", "Allocator.allocate", "Network.request"],
      ...["SparcMemory.access", "SparcRegisters.control", "SparcRegisters.showWindow", "SparcRegisters.enterTrap"],
    ],
    cases: {
      "Unired.execute": ["op", uniredOpcodes],
      "Unired.access": ["op", uniredOpcodes.filter((op) => op >= Op.FirstAccess)],
      "Nip.tick": ["op", opcodesIn(nip.words, microOpcode)],
      "Sparc.execute": ["op", opcodesIn(sparc.words, (word) => instructionOf(word)?.op)],
    },
  };
}
