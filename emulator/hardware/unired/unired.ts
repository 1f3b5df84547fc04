/**
 * UNIRED, the unifier/reducer: several contexts share one pipeline of four stages.
 *
 *   fetch    picks the next ready context in turn, and reads its instruction over the fetch bus
 *   decode   holds an instruction for a clock if it needs a result that the memory stage has yet to give
 *   execute  the ALU, branches and control registers; results are forwarded
 *   memory   LMEM, the allocator, the command bus and the collector's primitives
 *
 * Ports: LMEM's three buses; the command bus, by which tasks and replies arrive and commands leave.
 * Timing: a context alone can issue every clock. A taken branch discards that context's younger instructions, which
 * costs two clocks unless other contexts fill them. A remote access or an `ask` takes the context out of the
 * pipeline until the reply comes. A lost bus or a full command queue stalls all four stages.
 * Documented: several contexts, a switch on remote access, the choice of context in every clock, the stall on a full
 * NIP buffer. Chosen: the stages and the instruction set.
 */
import type { Board } from "../board.js";
import { Field } from "../command-bus.js";
import type { ControlWords } from "../micro/control.js";
import type { MicroProgram } from "../micro/decoder.js";
import { highestBit } from "../network/bits.js";
import type { MachineState } from "../state.js";
import { Contexts, ContextFile, Latch, PipelineStage, Register } from "./contexts.js";
import { ExecuteStage } from "./execute-stage.js";
import { MemoryStage } from "./memory-stage.js";

const enum Total {
  Instructions,
  Tasks,
  Count,
}

export class Unired {
  readonly memory: MemoryStage;
  private readonly execute: ExecuteStage;
  private readonly contexts: ContextFile;
  private readonly words: ControlWords;
  private readonly totals: Float64Array;

  constructor(
    state: MachineState,
    name: string,
    private readonly board: Board,
    private readonly program: MicroProgram,
    contexts: number,
  ) {
    this.contexts = new ContextFile(state, name, program, contexts);
    this.execute = new ExecuteStage(board, program, this.contexts);
    this.memory = new MemoryStage(board, program, this.contexts);
    this.words = program.control;
    this.totals = state.counters(`${name}.totals`, Total.Count);
  }

  /** One clock, oldest stage first. False if there was nothing to do. */
  tick(): boolean {
    const { contexts } = this;
    const { latches } = contexts;
    if (!this.board.commands.tasks.empty && contexts.free !== 0) this.takeTask();
    else if ((contexts.ready | latches[PipelineStage.Memory]) === 0) return false;
    contexts.redirected = 0;

    const accessing = latches[PipelineStage.Memory];
    if (accessing !== Latch.Empty && !this.memory.run(accessing)) return true;

    const executing = latches[PipelineStage.Execute];
    const awaited = this.execute.run(executing);
    this.totals[Total.Instructions] += executing !== Latch.Empty ? 1 : 0;

    // An empty latch moves on like an instruction that reads no register.
    const decoding = latches[PipelineStage.Decode];
    const sources = this.words.sources(decoding >>> Contexts.Bits);
    const own = ((decoding ^ executing) & Contexts.Mask) === 0 ? sources : 0;
    if ((awaited & own) !== 0) {
      latches[PipelineStage.Execute] = Latch.Empty;
      return true;
    }
    latches[PipelineStage.Execute] = decoding;

    latches[PipelineStage.Decode] = contexts.fetch(this.board);
    return true;
  }

  /** A reply has come for a waiting context. */
  resume(context: number, value: number): void {
    this.contexts.resume(context, value);
  }

  get instructions(): number {
    return this.totals[Total.Instructions];
  }

  /** How many tasks the contexts have taken from the queue. */
  get tasks(): number {
    return this.totals[Total.Tasks];
  }

  get idle(): boolean {
    return this.contexts.busy === 0;
  }

  /** The address of the oldest instruction in the pipeline, or else of one that waits for its reply. */
  get pc(): number {
    const { latches, busy } = this.contexts;
    const oldest = latches[PipelineStage.Memory] || latches[PipelineStage.Execute] || latches[PipelineStage.Decode];
    if (oldest !== Latch.Empty) return oldest >> Contexts.Bits;
    return busy === 0 ? this.program.origin : this.nextFetch(highestBit(busy)) - 1;
  }

  register(context: number, index: number): number {
    return this.contexts.registers[(context << Register.Shift) + index];
  }

  /** The instruction that the stage works on in the next clock: its address above `Contexts.Bits` of context. */
  latch(stage: PipelineStage): number {
    return this.contexts.latches[stage];
  }

  /** A bit for each context that may be fetched for. */
  get ready(): number {
    return this.contexts.ready;
  }

  /** A bit for each context that waits for a reply. */
  get waiting(): number {
    return this.contexts.busy & ~this.contexts.ready;
  }

  /** Straight after a tick: a bit for each context that it gave a new address. */
  get justRedirected(): number {
    return this.contexts.redirected;
  }

  nextFetch(context: number): number {
    return this.contexts.nextFetch(context);
  }

  private takeTask(): void {
    const { tasks } = this.board.commands;
    this.contexts.start(tasks.first(Field.Code), tasks.first(Field.A));
    tasks.drop();
    this.totals[Total.Tasks]++;
  }
}
