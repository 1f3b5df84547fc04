/**
 * A NIP: a microcoded sequencer at one end of one network. An IU has four, a master and a slave for PAN and for
 * DAAN, and all run the same microprogram from a store of their own.
 *
 * Ports: LMEM's data buses and the allocator. A master takes commands from its buffer, opens circuits and replies
 * to UNIRED; a slave serves whoever is connected to it.
 * Timing: one microinstruction a clock, taken branches too. One that lacks a bus, a word or a circuit is repeated.
 * Documented: NIPs move data and goalframes, work in pairs, and supply Remote-Mark and Restore. The rest is chosen.
 */
import { Allocation } from "./allocator.js";
import type { Board } from "./board.js";
import { type CommandQueue, Field, NOBODY } from "./command-bus.js";
import { HardwareFault } from "./fault.js";
import { Bit, type Bus } from "./lmem.js";
import { calculate, isTaken } from "./micro/datapath.js";
import type { MicroProgram } from "./micro/decoder.js";
import { NIP_BUSES, NIP_PATHS, NIP_SET, noCase, Op, Path, Slot } from "./micro/isa.js";
import { LEAST_LOADED, type NetworkPorts } from "./network/network.js";
import { Area, Nip as Command, Port } from "./signals.js";
import type { MachineState } from "./state.js";
import { addressOf, iuOf, Tag, Word } from "./word.js";

const enum Cell {
  Pc,
  /** The context that waits for this command's reply. */
  Sender,
  /** 1 from a master's request for a circuit until it is connected. */
  Requested,
  Count,
}

const enum Step {
  Done,
  Jumped,
  /** A bus is taken. */
  Retry,
  /** It waits for the network or for a command, which will wake it. */
  Sleep,
}

const enum Vector {
  /** Command N starts at this address plus N - Nip.First; address 0 is where a NIP starts. */
  FirstCommand = 1,
}

export class Nip {
  private readonly slots: Int32Array;
  private readonly cells: Int32Array;
  private readonly registers: Int32Array;
  private readonly total: Float64Array;

  /** `buffer` is a master's command buffer; a slave has none. */
  constructor(
    state: MachineState,
    name: string,
    private readonly board: Board,
    private readonly program: MicroProgram,
    private readonly network: NetworkPorts,
    private readonly buffer: CommandQueue | undefined,
  ) {
    this.slots = program.slots;
    this.cells = state.words(`${name}.sequencer`, Cell.Count);
    this.registers = state.words(`${name}.registers`, NIP_SET.registers);
    this.total = state.counters(`${name}.instructions`, 1);
    this.cells[Cell.Sender] = NOBODY;
  }

  get pc(): number {
    return this.cells[Cell.Pc];
  }

  get instructions(): number {
    return this.total[0];
  }

  /** The UNIRED context that waits for a master's current command, or NOBODY. */
  get sender(): number {
    return this.cells[Cell.Sender];
  }

  register(index: number): number {
    return this.registers[index];
  }

  /** Whether it is between commands. */
  get idle(): boolean {
    return this.slots[this.pc * Slot.Count + Slot.Op] === Op.Next;
  }

  /** One clock. False if it can only wait. */
  tick(): boolean {
    const { slots, registers } = this;
    const pc = this.cells[Cell.Pc];
    const at = pc * Slot.Count;
    const op: Op = slots[at + Slot.Op];
    const a = registers[slots[at + Slot.A]];
    const b = registers[slots[at + Slot.B]];
    const immediate = slots[at + Slot.Immediate];
    const path: Path = NIP_PATHS[op];
    let step = Step.Done;
    if (path === Path.Network) step = this.communicate(op, slots[at + Slot.D], a, immediate);
    else if (path === Path.Cache) step = this.useCache(op, slots[at + Slot.D], a, b, immediate);
    else if (path === Path.Alu) registers[slots[at + Slot.D]] = calculate(op, a, b, immediate, slots[at + Slot.C]);
    else if (path !== Path.Branch) step = this.access(op, at, a, b, immediate);
    else if (isTaken(op, a, b, slots[at + Slot.C], this.board.iu)) step = this.jump(immediate);
    if (step === Step.Done) this.cells[Cell.Pc] = pc + 1;
    if (step <= Step.Jumped) this.total[0]++;
    return step !== Step.Sleep;
  }

  private jump(pc: number): Step {
    if (pc >>> 0 >= this.program.end) throw new HardwareFault(`jumps to ${pc}, outside the microprogram`);
    this.cells[Cell.Pc] = pc;
    return Step.Jumped;
  }

  /** The instructions that use the IU's own buses and registers. */
  private access(op: Op, at: number, a: number, b: number, immediate: number): Step {
    const { lmem, controls } = this.board;
    const registers = this.registers;
    const d = this.slots[at + Slot.D];
    const address = addressOf(a + (immediate << Word.LocationShift));
    const bus: Bus = NIP_BUSES[op];
    switch (op) {
      case Op.Jump:
        return this.jump(immediate);
      case Op.Load:
        if (!lmem.claim(bus, address)) return Step.Retry;
        registers[d] = lmem.read(address);
        return Step.Done;
      case Op.Store:
        if (!lmem.claim(bus, address)) return Step.Retry;
        lmem.write(address, b);
        return Step.Done;
      case Op.CompareAndSwap:
        if (!lmem.claim(bus, address)) return Step.Retry;
        registers[d] = lmem.compareAndSwap(address, b, registers[this.slots[at + Slot.C]]);
        return Step.Done;
      case Op.Allocate: {
        const block = this.board.allocator.allocate(immediate, a, b);
        if (block === Allocation.Busy) return Step.Retry;
        const { unwritten } = this.board;
        if (unwritten && immediate === Area.Heap && block !== Allocation.NoRoom) {
          unwritten.add(unwritten.foreign, addressOf(block), a);
        }
        registers[d] = block;
        return Step.Done;
      }
      case Op.GetBit:
      case Op.SetBit: {
        const bit = lmem.bit(bus, addressOf(a), addressOf(b));
        if (bit === Bit.Busy) return Step.Retry;
        registers[d] = bit;
        return Step.Done;
      }
      case Op.Post: {
        const c = registers[this.slots[at + Slot.C]];
        return this.board.commands.command(immediate, a, b, c, NOBODY) ? Step.Done : Step.Retry;
      }
      case Op.In:
        registers[d] = controls.read(immediate);
        return Step.Done;
      case Op.Out:
        controls.write(immediate, a);
        return Step.Done;
      case Op.Tally:
        controls.write(Port.Tally + immediate, 1);
        return Step.Done;
      default:
        throw noCase(op);
    }
  }

  /** The instructions that take commands and use the network. */
  private communicate(op: Op, d: number, a: number, immediate: number): Step {
    const { network, buffer } = this;
    const port = this.board.iu;
    if (op === Op.Send || op === Op.SendAddress) {
      const word = op === Op.Send ? a : immediate;
      return (buffer ? network.masterSend(port, word) : network.slaveSend(port, word)) ? Step.Done : Step.Sleep;
    }
    if (buffer) return this.lead(buffer, op, d, a);
    if (op !== Op.Receive && op !== Op.Next) throw new HardwareFault("is a slave and executes a master's instruction");
    if (!network.slaveHasWord(port)) return Step.Sleep;
    if (op === Op.Next) return this.jump(network.slaveReceive(port));
    this.registers[d] = network.slaveReceive(port);
    return Step.Done;
  }

  /** The instructions of the cache's extension. One that sleeps has claimed nothing. */
  private useCache(op: Op, d: number, a: number, b: number, immediate: number): Step {
    const { network, buffer } = this;
    const { cache, unwritten, lmem, iu } = this.board;
    if (!cache || !unwritten) throw new HardwareFault("uses the cache of remote words, and cache.words is 0");
    const pointer = cache.within(a, immediate);
    switch (op) {
      case Op.Probe:
      case Op.Keep:
        if (!lmem.claimCachePort()) return Step.Retry;
        if (op === Op.Probe) this.registers[d] = cache.lookUp(a);
        else cache.keep(a, b);
        return Step.Done;
      case Op.Fill:
        if (!(buffer ? network.masterHasWord(iu) : network.slaveHasWord(iu))) return Step.Sleep;
        if (!lmem.claimCachePort()) return Step.Retry;
        cache.keep(pointer, buffer ? network.masterReceive(iu) : network.slaveReceive(iu));
        return Step.Done;
      case Op.Stream:
      case Op.Relay: {
        if (!(buffer ? network.masterHasRoom(iu) : network.slaveHasRoom(iu))) return Step.Sleep;
        if (op === Op.Relay) {
          return lmem.claimCachePort() ? this.communicate(Op.Send, d, cache.lookUp(pointer), 0) : Step.Retry;
        }
        const address = addressOf(pointer);
        if (!lmem.claim(NIP_BUSES[op], address)) return Step.Retry;
        const word = unwritten.has(address) ? Tag.Unbound : lmem.read(address);
        return this.communicate(Op.Send, d, word, 0);
      }
      default:
        throw noCase(op);
    }
  }

  /** A master's side of the instructions that use the network. */
  private lead(buffer: CommandQueue, op: Op, d: number, a: number): Step {
    const { network, cells, registers } = this;
    const port = this.board.iu;
    switch (op) {
      case Op.Next: {
        if (buffer.empty) return Step.Sleep;
        const code = buffer.first(Field.Code);
        registers[1] = buffer.first(Field.A);
        registers[2] = buffer.first(Field.B);
        registers[3] = buffer.first(Field.C);
        cells[Cell.Sender] = buffer.first(Field.Sender);
        buffer.drop();
        return this.jump(Vector.FirstCommand + code - Command.First);
      }
      case Op.Receive:
        if (!network.masterHasWord(port)) return Step.Sleep;
        registers[d] = network.masterReceive(port);
        return Step.Done;
      case Op.Release:
        network.release(port);
        return Step.Done;
      case Op.Reply:
        return this.board.commands.reply(cells[Cell.Sender], a) ? Step.Done : Step.Retry;
      case Op.Connect:
      case Op.ConnectLeastLoaded:
        if (cells[Cell.Requested] === 0) {
          network.request(port, op === Op.Connect ? iuOf(a) : LEAST_LOADED);
          cells[Cell.Requested] = 1;
          return Step.Retry;
        }
        if (network.connectedTo(port) < 0) return Step.Sleep;
        cells[Cell.Requested] = 0;
        return Step.Done;
      default:
        throw noCase(op);
    }
  }
}
