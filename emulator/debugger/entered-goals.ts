/** The goal that a context enters a predicate with. After a last call, its first arguments are only in registers. */
import type { Processor } from "../hardware/iu.js";
import { Op } from "../hardware/micro/isa.js";
import type { Cues, Observer } from "../engine/observation/observer.js";
import { addressOf } from "../hardware/word.js";
import { routineAt } from "../run/heap/terms.js";
import type { Routine } from "../toolchain/compiler/routine.js";
import { Frame } from "../toolchain/runtime.js";
import type { Scene } from "./scene.js";

export interface EnteredGoal {
  readonly routine: Routine;
  /** Its arguments. No collection moves what they point at while the context works on it. */
  readonly words: readonly number[];
}

const ARGUMENT_REGISTERS = ["x0", "x1", "x2", "x3", "x4"];

/** A predicate's first instruction may overwrite an argument, so this keeps them as they are at each jump. */
export class EnteredGoals implements Observer {
  readonly executed: Observer["executed"];
  private readonly frame: number | undefined;
  private readonly registers: readonly number[];
  /** By IU and context. */
  private readonly kept: Int32Array[][];

  constructor(
    private readonly scene: Scene,
    readonly ius?: readonly number[],
  ) {
    const { image, code } = scene;
    const number = (name: string): number | undefined =>
      scene.registerNames("unired").number(name, image.unired.labels.get("run_goal"));
    this.frame = number("frame");
    this.registers = image.unired.constants.get("LAST_CALLS")
      ? ARGUMENT_REGISTERS.flatMap((name) => number(name) ?? [])
      : [];
    this.kept = scene.machine.ius.map(() => scene.contexts.map(() => new Int32Array(this.registers.length)));
    this.skipped();
    if (this.registers.length === 0) return;
    this.executed = (iu: number, processor: Processor, pc: number, lane: number): void => {
      const op = processor === "unired" ? code.op(processor, pc) : undefined;
      if (op === Op.Execute || op === Op.JumpRegister || op === Op.Jump) this.keep(iu, lane);
    };
  }

  /** No register changes between a jump and the instruction that it leads to, so no jump needs to be seen. */
  cues(): Cues {
    return {};
  }

  skipped(): void {
    this.kept.forEach((contexts, iu) => contexts.forEach((_, lane) => this.keep(iu, lane)));
  }

  /** Just after the context has executed the instruction at `pc`. Nothing unless a predicate starts there. */
  at(iu: number, lane: number, pc: number): EnteredGoal | undefined {
    const { image, machine, heap } = this.scene;
    const routine = routineAt(image, pc);
    if (!routine || this.frame === undefined) return undefined;
    const first = addressOf(machine.ius[iu].unired.register(lane, this.frame)) + Frame.Arguments;
    const word = (index: number): number => this.kept[iu][lane][index] ?? heap.words(iu)[first + index] ?? 0;
    return { routine, words: Array.from({ length: routine.arity }, (_, index) => word(index)) };
  }

  private keep(iu: number, lane: number): void {
    const { unired } = this.scene.machine.ius[iu];
    this.registers.forEach((register, index) => (this.kept[iu][lane][index] = unired.register(lane, register)));
  }
}
