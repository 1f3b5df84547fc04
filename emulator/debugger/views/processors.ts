/** The registers, buffers and code of an IU's processors. */
import { type CommandQueue, Field, NOBODY } from "../../hardware/command-bus.js";
import type { Processor } from "../../hardware/iu.js";
import { Counter, Port } from "../../hardware/signals.js";
import { Mode, Slot } from "../../hardware/sparc/registers.js";
import type { CodeLine } from "../../run/code.js";
import { NIP_NAMES, type NipName } from "../../observe/names.js";
import { plainName } from "../register-names.js";
import { REGISTER_COUNTS, type Scene, type Unit } from "../scene.js";
import { registerWordView, wordView, type WordView } from "./words.js";

interface RegisterView extends WordView {
  readonly name: string;
  /** What the firmware calls it where the processor stands. */
  readonly alias: string | undefined;
}

export interface ProcessorView {
  readonly next: CodeLine;
  readonly registers: readonly RegisterView[];
}

interface CommandView {
  readonly name: string;
  readonly operands: readonly WordView[];
  /** The context that waits for the reply. */
  readonly sender: number | undefined;
}

export interface BufferView {
  readonly capacity: number;
  readonly commands: readonly CommandView[];
}

export interface ContextView extends ProcessorView {
  readonly context: number;
  readonly state: "ready" | "waiting" | "free";
}

export interface SparcView extends ProcessorView {
  readonly nextPc: number;
  readonly window: number;
  readonly windows: number;
  readonly invalidWindows: number;
  /** `NZVC`, with a dash for each flag that is clear. */
  readonly flags: string;
  readonly y: number;
  readonly supervisor: boolean;
  readonly trapsEnabled: boolean;
  readonly inbox: BufferView;
}

export interface NipView extends ProcessorView {
  readonly name: NipName;
  readonly idle: boolean;
  /** The IU at the other end of its circuit. */
  readonly partner: number | undefined;
  readonly sender: number | undefined;
  /** A master's. */
  readonly buffer: BufferView | undefined;
}

export interface IuView {
  readonly iu: number;
  readonly busyClocks: number;
  readonly reductions: number;
  /** The load that it shows to PAN; undefined while it turns goals away. */
  readonly load: number | undefined;
  readonly busyContexts: number;
  readonly busyNips: number;
  readonly sparcRoutine: string;
  readonly collecting: boolean;
}

function processorView(scene: Scene, iu: number, unit: Unit): ProcessorView {
  const { processor } = unit;
  const pc = scene.nextInstruction(iu, unit);
  const names = scene.registerNames(processor);
  const registers = Array.from({ length: REGISTER_COUNTS[processor] }, (_, register) => ({
    ...registerWordView(scene, iu, scene.register(iu, unit, register)),
    name: plainName(processor, register),
    alias: names.name(register, pc),
  }));
  return { next: scene.code[processor].line(pc), registers };
}

/** A command's name is that of its constant in the firmware. */
function bufferView(scene: Scene, queue: CommandQueue, prefix: RegExp): BufferView {
  const constants = [...scene.image.unired.constants].filter(([name]) => prefix.test(name));
  const commands = queue.commands.map((command) => ({
    name: constants.find(([, code]) => code === command[Field.Code])?.[0] ?? String(command[Field.Code]),
    operands: [Field.A, Field.B, Field.C].map((field) => wordView(scene, command[field])),
    sender: command[Field.Sender] === NOBODY ? undefined : command[Field.Sender],
  }));
  return { capacity: queue.capacity, commands };
}

export function contextViews(scene: Scene, iu: number): ContextView[] {
  return scene.contexts.map((context) => ({
    ...processorView(scene, iu, { processor: "unired", lane: context }),
    context,
    state: scene.contextState(iu, context),
  }));
}

export function sparcView(scene: Scene, iu: number): SparcView {
  const slots = scene.machine.state.arrays.get(`iu${iu}.sparc.registers`)!;
  return {
    ...processorView(scene, iu, { processor: "sparc" }),
    nextPc: slots[Slot.NextPc],
    window: slots[Slot.Cwp],
    windows: scene.image.config["sparc.windows"],
    invalidWindows: slots[Slot.Wim],
    flags: [..."NZVC"].map((flag, index) => (slots[Slot.Icc] & (8 >> index) ? flag : "-")).join(""),
    y: slots[Slot.Y],
    supervisor: (slots[Slot.Mode] & Mode.Supervisor) !== 0,
    trapsEnabled: (slots[Slot.Mode] & Mode.TrapsEnabled) !== 0,
    inbox: bufferView(scene, scene.machine.ius[iu].commands.inbox, /^SPARC_(?!MAP_)/),
  };
}

export function nipViews(scene: Scene, iu: number): NipView[] {
  const { machine } = scene;
  const { nips, commands } = machine.ius[iu];
  return NIP_NAMES.map((name, lane) => {
    const { idle, sender } = nips[lane];
    const [pan, master] = [name.startsWith("pan"), name.endsWith("master")];
    const network = pan ? machine.pan : machine.daan;
    const partner = master
      ? network.connectedTo(iu)
      : machine.ius.findIndex((other) => network.connectedTo(other.iu) === iu);
    const queue = pan ? commands.panMaster : commands.daanMaster;
    return {
      ...processorView(scene, iu, { processor: "nip", lane }),
      name,
      idle,
      partner: partner < 0 ? undefined : partner,
      sender: idle || sender === NOBODY ? undefined : sender,
      buffer: master ? bufferView(scene, queue, /^NIP_(?!FIRST$|BUFFERS$)/) : undefined,
    };
  });
}

export function iuViews(scene: Scene): IuView[] {
  return scene.machine.ius.map(({ iu, busyClocks, controls: { counters, ports }, nips, sparc }) => ({
    iu,
    busyClocks,
    reductions: counters[Counter.Reductions],
    load: ports[Port.PanLoad] < 0 ? undefined : ports[Port.PanLoad],
    busyContexts: scene.contexts.filter((context) => scene.contextState(iu, context) !== "free").length,
    busyNips: nips.filter(({ idle }) => !idle).length,
    sparcRoutine: scene.code.sparc.routine(sparc.pc).name,
    collecting: ports[Port.Collecting] !== 0,
  }));
}

/** Up to `count` instructions from `from` on, as far as there is code. */
export function disassembly(scene: Scene, processor: Processor, from: number, count: number): CodeLine[] {
  const code = scene.code[processor];
  const first = Math.max(0, code.index(from));
  const length = Math.max(0, Math.min(count, code.length - first));
  return Array.from({ length }, (_, index) => code.line(code.address(first + index)));
}
