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
    if (course === Course.Jump) this.goTo(latch, words.immediate(pc));
    else if (this.board.branchTargets && course !== Course.Steered && latch !== Latch.Empty) this.goTo(latch, pc + 1);
    return course === Course.Access ? result : 0;
  }

  private goTo(latch: number, next: number): void {
    const { branchTargets } = this.board;
    const context = latch & Contexts.Mask;
    if (branchTargets) branchTargets.learn(latch >> Contexts.Bits, next);
    if (!branchTargets || this.contexts.following(context) !== next) this.contexts.redirect(context, next);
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
    if (path !== Path.Alu) return this.control(op, latch, d, a, slots[at + Slot.Immediate]);
    registers[d] = calculate(op, a, b, slots[at + Slot.Immediate], c);
    return Course.Next;
  }

  /** Whether `expect` has the memory stage look into the word. */
  private follows(word: number): boolean {
    const { idealRead, cache, iu } = this.board;
    return idealRead || cache ? (word & Word.TagBits) === Tag.Ref : isLocalVariable(word, iu);
  }

  /** `d` is the index of the result's register. */
  private control(op: Op, latch: number, d: number, a: number, immediate: number): Course {
    const { contexts } = this;
    const { registers } = contexts;
    const { controls, unwritten } = this.board;
    const context = latch & Contexts.Mask;
    const pc = latch >> Contexts.Bits;
    if (unwritten && (op === Op.Next || op === Op.Execute)) unwritten.release(context);
    switch (op) {
      case Op.JumpRegister:
        this.goTo(latch, addressOf(a));
        return Course.Steered;
      case Op.Next:
        contexts.end(context, pc);
        return Course.Steered;
      case Op.Fork: {
        const free = contexts.free !== 0;
        if (free) contexts.start(immediate, a);
        registers[d] = free ? 1 : 0;
        return Course.Next;
      }
      case Op.Execute: {
        const goal = baseOf(latch) + Register.Goal;
        const slice = (registers[goal] >>> Word.AddressBits) - 1;
        registers[goal] = (slice << Word.AddressBits) | immediate;
        controls.counters[Counter.Reductions] += this.slots[pc * Slot.Count + Slot.C];
        this.goTo(latch, slice === 0 ? this.program.origin + Vector.SliceEnd : immediate);
        return Course.Steered;
      }
      case Op.In:
        registers[d] = immediate === Port.Context ? context : controls.read(immediate);
        return Course.Next;
      case Op.Out:
        controls.write(immediate, a);
        return Course.Next;
      case Op.Tally:
        controls.write(Port.Tally + immediate, 1);
        return Course.Next;
      default:
        throw noCase(op);
    }
  }
}
