/** IUs without a SPARC or firmware: a test gives UNIRED and the NIPs little programs, and plays the other parts. */
import { assemble, type Assembly, type Target } from "../../toolchain/assembler/assembler.js";
import { nipTarget, uniredTarget } from "../../toolchain/assembler/micro/assembler.js";
import { ActiveSet } from "../../engine/scheduling/active-set.js";
import { Allocator } from "../../hardware/allocator.js";
import type { Board } from "../../hardware/board.js";
import { CommandBus, type CommandQueue, Field } from "../../hardware/command-bus.js";
import { Controls } from "../../hardware/controls.js";
import { RemoteCache } from "../../hardware/extensions/remote-cache.js";
import { Unwritten } from "../../hardware/extensions/unwritten.js";
import { Lmem } from "../../hardware/lmem.js";
import { MicroProgram } from "../../hardware/micro/decoder.js";
import { NIP_SET, UNIRED_SET } from "../../hardware/micro/isa.js";
import { Network } from "../../hardware/network/network.js";
import { Nip } from "../../hardware/nip.js";
import { type Area, Nip as Command, Port } from "../../hardware/signals.js";
import { MachineState } from "../../hardware/state.js";
import { Unired } from "../../hardware/unired/unired.js";

export { ActiveSet };

export const ORIGIN = 64;
/** A data word in the last of the 16 banks, from which a program of under 13 instructions never fetches. */
export const DATA = 527;
export const STAGES = 2;
const IUS = 3;
const MOST_CLOCKS = 1000;

export interface RigOptions {
  readonly unired?: string;
  /** NIP code, from address 1: the first line is the vector of the first command. */
  readonly nip?: string;
  readonly symbols?: Readonly<Record<string, number>>;
  readonly contexts?: number;
  readonly buffers?: number;
  readonly window?: number;
  /** The words of a cache of remote words, in lines of 4. */
  readonly cache?: number;
}

export interface TestIu extends Board {
  readonly unired: Unired;
  /** The NIPs on PAN, and those on DAAN. */
  readonly masters: readonly Nip[];
  readonly slaves: readonly Nip[];
}

export class Rig {
  readonly active: ActiveSet;
  readonly pan: Network;
  readonly daan: Network;
  readonly ius: readonly TestIu[];
  readonly labels: ReadonlyMap<string, number>;
  readonly collecting: [iu: number, on: boolean][] = [];
  /** Without a microprogram the NIPs stand still, and commands stay in their buffers. */
  private readonly nipsRun: boolean;

  constructor({
    unired = "next",
    nip,
    symbols = {},
    contexts = 1,
    buffers = 2,
    window = 8,
    cache: words,
  }: RigOptions = {}) {
    const build = (target: Target, text: string, origin: number): Assembly =>
      assemble(target, [{ name: "test.s", text }], {
        origin,
        symbols: new Map(Object.entries({ DATA, ...symbols })),
        include: () => undefined,
      });
    const code = build(uniredTarget, unired, ORIGIN);
    const uniredProgram = new MicroProgram(UNIRED_SET, ORIGIN, code.words);
    const nipProgram = new MicroProgram(NIP_SET, 0, build(nipTarget, `idle: next\n${nip ?? ""}`, 0).words);
    const state = new MachineState();
    const active = (this.active = new ActiveSet(state, IUS));
    const [pan, daan] = ["pan", "daan"].map(
      (name) =>
        new Network(state, name, { stages: STAGES, attached: IUS, window }, { wakeMaster() {}, wakeSlave() {} }),
    );
    const lines = { pan, daan, collecting: (iu: number, on: boolean) => void this.collecting.push([iu, on]) };
    this.pan = pan;
    this.daan = daan;
    this.labels = code.labels;
    this.nipsRun = nip !== undefined;
    this.ius = Array.from({ length: IUS }, (_, iu) => {
      const layout = { words: 1024, banks: 16, codeStart: ORIGIN, codeEnd: uniredProgram.end };
      const lmem = new Lmem(state, `${iu}.lmem`, layout);
      const commands = new CommandBus(state, `${iu}.bus`, iu, active, { inbox: 2, tasks: 2, nipBuffers: buffers });
      const controls = new Controls(state, `${iu}.controls`, iu, active, lines);
      const allocator = new Allocator(state, `${iu}.allocator`, iu, lmem, controls.ports);
      const cacheOptions = { words: words!, lineWords: 4, inCycles: false, checked: false };
      const cache = words ? new RemoteCache(state, `${iu}.cache`, cacheOptions, []) : undefined;
      const unwritten = cache && new Unwritten(state, `${iu}.unwritten`, contexts, controls.ports);
      const board = { iu, lmem, commands, controls, allocator, cache, unwritten };
      const makeNip = (name: string, network: Network, buffer?: CommandQueue) =>
        new Nip(state, `${iu}.${name}`, board, nipProgram, network, buffer);
      return {
        ...board,
        unired: new Unired(state, `${iu}.unired`, board, uniredProgram, contexts),
        masters: [makeNip("panMaster", pan, commands.panMaster), makeNip("daanMaster", daan, commands.daanMaster)],
        slaves: [makeNip("panSlave", pan), makeNip("daanSlave", daan)],
      };
    });
  }

  /** Runs the machine's order of evaluation. Only IU 0's UNIRED runs. */
  tick(clocks = 1): this {
    for (; clocks > 0; clocks--) {
      for (const { iu, lmem, commands, controls, unired, masters, slaves } of this.ius) {
        lmem.tick(0);
        commands.tick(unired);
        controls.tick();
        if (this.nipsRun) for (const nip of [...slaves, ...masters]) nip.tick();
        if (iu === 0) unired.tick();
      }
      this.pan.tick();
      this.daan.tick();
    }
    return this;
  }

  /** The clocks until the condition holds; by default, until UNIRED has ended every task. */
  until(done = () => this.ius[0].unired.idle): number {
    for (let clocks = 1; clocks <= MOST_CLOCKS; clocks++) {
      this.tick();
      if (done()) return clocks;
    }
    throw new Error(`not done in ${MOST_CLOCKS} clocks`);
  }

  register(index: number, context = 0): number {
    return this.ius[0].unired.register(context, index);
  }
}

/** Takes the oldest command from a queue: its code, three operands and sender. */
export function take(queue: CommandQueue): number[] {
  if (queue.empty) throw new Error("the queue is empty");
  const command = [Field.Code, Field.A, Field.B, Field.C, Field.Sender].map((field) => queue.first(field));
  queue.drop();
  return command;
}

/** Opens the words from `top` to `limit` for an area, as the SPARC does, with the page's count at DATA. */
export function openPage({ controls }: Board, area: Area, top: number, limit: number): void {
  controls.write(Port.AreaTop + area, top);
  controls.write(Port.AreaLimit + area, limit);
  controls.write(Port.AreaPage + area, DATA);
}

/** Fills the vectors before a command's with traps, so that its routine can follow directly. */
export function vectorFor(command: Command): string {
  return "trap\n".repeat(command - Command.First);
}
