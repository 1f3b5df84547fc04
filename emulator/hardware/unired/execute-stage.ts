/** UNIRED's execute stage: the ALU, the branch unit and the control registers. */
import type { Board } from "../board.js";
import { type ControlWords, Course } from "../micro/control.js";
import { calculate, isLocalVariable, isTaken } from "../micro/datapath.js";
import type { MicroProgram } from "../micro/decoder.js";
import { noCase, Op, Path, Slot, UNIRED_PATHS, Vector } from "../micro/isa.js";
import { Counter, Port } from "../signals.js";
import { addressOf, Tag, Word } from "../word.js";
import { baseOf, Contexts, type ContextFile, Latch, PipelineStage, Register } from "./contexts.js";

export class ExecuteStage {
  private readonly slots: Int32Array;
  private readonly words: ControlWords;

  constructor(
    private readonly board: Board,
    private readonly program: MicroProgram,
    private readonly contexts: ContextFile,
  ) {
    this.slots = program.slots;
    this.words = program.control;
  }

  /** Gives a bit for the register that the memory stage is yet to write. */
  run(latch: number): number {
    const { words, contexts } = this;
    const pc = latch >>> Contexts.Bits;
    const course = words.has(pc) ? words.execute(pc, contexts.registers, baseOf(latch)) : this.byOpcode(latch);
    const result = words.result(pc);
    contexts.latches[PipelineStage.Memory] = course === Course.Access ? latch : Latch.Empty;
    if (course === Course.Jump) contexts.redirect(latch & Contexts.Mask, words.immediate(pc));
    return course === Course.Access ? result : 0;
  }

  /** For an instruction that has no control word. */
  private byOpcode(latch: number): Course {
    const { slots } = this;
    const { registers } = this.contexts;
    const { iu } = this.board;
    const base = baseOf(latch);
    const at = (latch >> Contexts.Bits) * Slot.Count;
    const op: Op = slots[at + Slot.Op];
    const path: Path = UNIRED_PATHS[op];
    const d = base + slots[at + Slot.D];
    const a = registers[base + slots[at + Slot.A]];
    const b = registers[base + slots[at + Slot.B]];
    const c = slots[at + Slot.C];
    if (op === Op.Expect && !this.follows(registers[d])) {
      return isTaken(Op.BranchNot, registers[d], 0, c, iu) ? Course.Jump : Course.Next;
    }
    if (path >= Path.Memory) return Course.Access;
    if (path === Path.Branch) return isTaken(op, a, b, c, iu) ? Course.Jump : Course.Next;
    if (path === Path.Alu) registers[d] = calculate(op, a, b, slots[at + Slot.Immediate], c);
    else this.control(op, latch, d, a, slots[at + Slot.Immediate]);
    return Course.Next;
  }

  /** Whether `expect` has the memory stage look into the word. */
  private follows(word: number): boolean {
    const { idealRead, cache, iu } = this.board;
    return idealRead || cache ? (word & Word.TagBits) === Tag.Ref : isLocalVariable(word, iu);
  }

  /** `d` is the index of the result's register. */
  private control(op: Op, latch: number, d: number, a: number, immediate: number): void {
    const { contexts } = this;
    const { registers } = contexts;
    const { controls, unwritten } = this.board;
    const context = latch & Contexts.Mask;
    const pc = latch >> Contexts.Bits;
    if (unwritten && (op === Op.Next || op === Op.Execute)) unwritten.release(context);
    switch (op) {
      case Op.JumpRegister:
        return contexts.redirect(context, addressOf(a));
      case Op.Next:
        return contexts.end(context, pc);
      case Op.Fork: {
        const free = contexts.free !== 0;
        if (free) contexts.start(immediate, a);
        registers[d] = free ? 1 : 0;
        return;
      }
      case Op.Execute: {
        const goal = baseOf(latch) + Register.Goal;
        const slice = (registers[goal] >>> Word.AddressBits) - 1;
        registers[goal] = (slice << Word.AddressBits) | immediate;
        controls.counters[Counter.Reductions] += this.slots[pc * Slot.Count + Slot.C];
        return contexts.redirect(context, slice === 0 ? this.program.origin + Vector.SliceEnd : immediate);
      }
      case Op.In:
        registers[d] = immediate === Port.Context ? context : controls.read(immediate);
        return;
      case Op.Out:
        return controls.write(immediate, a);
      case Op.Tally:
        return controls.write(Port.Tally + immediate, 1);
      default:
        throw noCase(op);
    }
  }
}
