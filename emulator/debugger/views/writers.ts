/** Which instruction has changed a word in the clock that has just ended. */
import { Op, Slot } from "../../hardware/micro/isa.js";
import { SparcMap } from "../../hardware/signals.js";
import { IMMEDIATE_BIT, instructionOf, rs1Of, rs2Of, simm13Of } from "../../hardware/sparc/instructions.js";
import { addressOf, Word } from "../../hardware/word.js";
import type { ClockRecord, Work } from "../recorder.js";
import type { Location, Scene } from "../scene.js";

export type Writer = Pick<Work, "processor" | "lane" | "pc">;

/** Whether the SPARC's or a NIP's instruction has stored there. Its address is still in its registers. */
function storesAt(scene: Scene, { iu, address }: Location, work: Work): boolean {
  const { processor, pc } = work;
  const register = (number: number): number => scene.register(iu, work, number);
  if (processor === "nip") {
    const slot = (which: Slot): number => scene.code.slot(processor, pc, which);
    const stores = [Op.Store, Op.CompareAndSwap].includes(slot(Slot.Op));
    return stores && addressOf(register(slot(Slot.A)) + (slot(Slot.Immediate) << Word.LocationShift)) === address;
  }
  const { word } = scene.code.sparc.line(pc);
  if (!/^(st|swap|ldstub)/.test(instructionOf(word)?.mnemonic ?? "")) return false;
  const byte = (register(rs1Of(word)) + (word & IMMEDIATE_BIT ? simm13Of(word) : register(rs2Of(word)))) | 0;
  return (byte >= 0 || byte < SparcMap.Ports) && ((byte >>> 2) & Word.AddressMask) === address;
}

/** `record` is that clock's, on the word's IU. There are several if the allocator may have worked for any of them. */
export function writersOf(scene: Scene, location: Location, { work, stages }: ClockRecord): Writer[] {
  const others = work.filter(({ processor }) => processor !== "unired");
  const store = others.find((each) => (each.executed || each.processor === "sparc") && storesAt(scene, location, each));
  if (store) return [store];
  const allocating = others.filter(
    ({ processor, pc, executed }) => executed && processor === "nip" && scene.code.op(processor, pc) === Op.Allocate,
  );
  const { memory } = stages;
  return [...(memory ? [{ processor: "unired", lane: memory.context, pc: memory.pc } as const] : []), ...allocating];
}
