/**
 * PIE64: the IUs, PAN, DAAN and the host on one clock. This file only wires them together.
 *
 * In a clock the IUs tick first, then the networks, then the host. IUs meet only through those two, so the order
 * among IUs cannot matter.
 */
import { Host, type HostListener, type HostWiring } from "./host.js";
import type { Iu, IuLines, IuOptions, IuPrograms } from "./iu.js";
import { MicroProgram } from "./micro/decoder.js";
import { NIP_SET, UNIRED_SET } from "./micro/isa.js";
import { Network, type NetworkOptions, type NetworkPorts } from "./network/network.js";
import { SparcProgram } from "./sparc/program.js";
import type { SparcTiming } from "./sparc/timing.js";
import type { MachineState } from "./state.js";
import { NetworkWakeUp, Unit, type WakeUp } from "./wake-up.js";

export interface MachineOptions extends IuOptions {
  readonly ius: number;
  readonly sparcTiming: SparcTiming;
  readonly network: Omit<NetworkOptions, "attached">;
  readonly hostLatency: number;
  readonly collectEvery: number;
  readonly stopAtFailure?: boolean;
}

/** The bits that the host loads into every IU. */
export interface BootImage {
  /** LMEM from address 0. */
  readonly data: Int32Array;
  /** UNIRED's code, which lies in LMEM too. */
  readonly unired: { readonly origin: number; readonly words: Int32Array };
  readonly nip: { readonly words: Int32Array };
  readonly sparc: { readonly words: Int32Array };
}

/** The clock and the networks, which all IUs share. */
export class Backplane {
  /** The clocks that have passed. */
  readonly time: Float64Array;
  readonly pan: Network;
  readonly daan: Network;

  constructor(state: MachineState, options: MachineOptions, wakeUp: WakeUp) {
    const shape = { ...options.network, attached: options.ius };
    this.time = state.counters("clock", 1);
    this.pan = new Network(state, "pan", shape, new NetworkWakeUp(wakeUp, Unit.PanMaster, Unit.PanSlave));
    this.daan = new Network(state, "daan", shape, new NetworkWakeUp(wakeUp, Unit.DaanMaster, Unit.DaanSlave));
  }
}

export function decodePrograms({ unired, nip, sparc }: BootImage, options: MachineOptions): IuPrograms {
  return {
    unired: new MicroProgram(UNIRED_SET, unired.origin, unired.words),
    nip: new MicroProgram(NIP_SET, 0, nip.words),
    sparc: new SparcProgram(sparc.words, options.sparcTiming),
  };
}

/** `ius` may be filled later. */
export function wireHost(
  state: MachineState,
  options: MachineOptions,
  ius: readonly Iu[],
  wakeUp: WakeUp,
  listener: HostListener,
): Host {
  const wiring: HostWiring = {
    broadcast: (event) => ius.forEach(({ controls }) => controls.raise(event)),
    caching: (on) => ius.forEach(({ cache }) => cache?.turn(on)),
    stopped: () => ius.forEach(({ unwritten }) => unwritten?.release(unwritten.foreign)),
    acknowledge: (iu) => wakeUp.wake(iu, Unit.Sparc),
    tasks: () => ius.reduce((sum, { tasksDone }) => sum + tasksDone, 0),
  };
  return new Host(
    state,
    { ...options, latency: options.hostLatency, cachesInCycles: options.cache?.inCycles },
    wiring,
    listener,
  );
}

export function wireLines(
  time: Float64Array,
  pan: NetworkPorts,
  daan: NetworkPorts,
  host: Host,
  ius: readonly Iu[],
): IuLines {
  return {
    ius,
    pan,
    daan,
    registers: host,
    call: (iu, code, a, b) => host.call(time[0], iu, code, a, b),
    weighted: (on) => host.weighted(time[0], on),
    collecting: (iu, on) => host.collecting(time[0], iu, on),
  };
}

export function boot({ lmem }: Iu, image: BootImage): void {
  lmem.load(image.data, 0);
  lmem.load(image.unired.words, image.unired.origin);
}
