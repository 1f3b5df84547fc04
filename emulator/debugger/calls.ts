/** The firmware keeps no stack, so the calls that a processor is in are found by watching it from its task's start. */
import type { Processor } from "../hardware/iu.js";
import { Op, Path, UNIRED_PATHS } from "../hardware/micro/isa.js";
import type { Observer } from "../engine/observation/observer.js";
import { instructionOf } from "../hardware/sparc/instructions.js";
import { addressOf } from "../hardware/word.js";
import { type EnteredGoal, EnteredGoals } from "./entered-goals.js";
import type { Scene, Unit } from "./scene.js";

/** UNIRED's hardware leaves a return address here, also where an instruction calls the microcode by itself. */
const LINK_REGISTER = 31;
/** For the SPARC, a task is all that it does between two visits here. */
const SPARC_HOME = "serve";

export class CallTracker implements Observer {
  readonly ius: readonly number[];
  /** The calls that have not returned, outermost first, by their addresses. */
  readonly calls: number[] = [];
  /** The last instruction that was executed, unless that ended a task. */
  pc: number | undefined;
  /** The last predicate or primitive that this task has entered. */
  goal: EnteredGoal | undefined;
  /** Whether it has seen the task's start. */
  complete: boolean;
  tasksEnded = 0;
  private goals: EnteredGoals | undefined;
  /** A call of the SPARC's whose delay slot comes first. */
  private delayed: number | undefined;

  constructor(
    private readonly scene: Scene,
    iu: number,
    private readonly unit: Required<Unit>,
  ) {
    const { processor, lane } = unit;
    this.ius = [iu];
    if (processor === "unired") this.goals = new EnteredGoals(scene);
    this.complete =
      processor === "unired"
        ? scene.contextState(iu, lane) === "free"
        : processor === "nip" && scene.machine.ius[iu].nips[lane].idle;
  }

  executed(iu: number, processor: Processor, pc: number, lane: number): void {
    if (processor !== this.unit.processor || lane !== this.unit.lane) return;
    if (processor === "sparc") this.followSparc(pc);
    else this.followMicrocode(iu, processor, pc);
  }

  private followSparc(pc: number): void {
    const { image, code } = this.scene;
    if (pc === image.sparc.labels.get(SPARC_HOME)) this.endTask();
    this.unwind((call) => pc === call + 2 * code.sparc.step);
    if (this.delayed !== undefined && pc !== this.delayed + code.sparc.step) {
      this.push(this.delayed);
      this.delayed = undefined;
    }
    if (instructionOf(image.sparc.words[code.sparc.index(pc)])?.mnemonic === "call") this.delayed = pc;
    this.pc = pc;
  }

  private followMicrocode(iu: number, processor: "unired" | "nip", pc: number): void {
    const { scene, unit, goals, pc: last } = this;
    if (last !== undefined) {
      const op = scene.code.op(processor, last);
      const isImplicit = (): boolean =>
        processor === "unired" &&
        UNIRED_PATHS[op] >= Path.Memory &&
        pc !== last &&
        pc !== last + 1 &&
        addressOf(scene.register(iu, unit, LINK_REGISTER)) === last + 1;
      if (op === Op.Call || isImplicit()) this.push(last);
      // A routine may return to its call, to have that issued again.
      else if (op === Op.JumpRegister) this.unwind((call) => pc === call + 1 || pc === call);
    }
    goals?.executed?.(iu, processor, pc, unit.lane);
    const goal = goals?.at(iu, unit.lane, pc);
    if (goal) [this.goal, this.calls.length] = [goal, 0];
    this.pc = pc;
    if (scene.code.op(processor, pc) === Op.Next) this.endTask();
  }

  /** Nothing recurses, so an earlier call from the same place has been left by a jump. */
  private push(call: number): void {
    this.unwind((other) => other === call);
    this.calls.push(call);
  }

  private unwind(isLeft: (call: number) => boolean): void {
    const index = this.calls.findLastIndex(isLeft);
    if (index >= 0) this.calls.length = index;
  }

  private endTask(): void {
    this.calls.length = 0;
    this.pc = this.goal = undefined;
    this.complete = true;
    this.tasksEnded++;
  }
}
