/** Waveforms as a Value Change Dump, with GTKWave's string variables for names. One time unit is one clock. */
import type { Iu, Processor } from "../../hardware/iu.js";
import type { Machine } from "../../engine/machine.js";
import type { Stall } from "../../engine/observation/observer.js";
import { Counter, Port } from "../../hardware/signals.js";
import { Contexts } from "../../hardware/unired/contexts.js";
import { Word } from "../../hardware/word.js";
import { CodeMap } from "../../run/code.js";
import { NIP_NAMES, activityOf } from "../names.js";
import type { Run } from "../../run/run.js";
import { STALL_NAMES } from "../stalls.js";
import type { Sink, Trace } from "./trace.js";

/** No value shows as high impedance, or as a dash. */
type Value = number | string | undefined;

interface Signal {
  readonly id: string;
  /** 0 for text. */
  readonly bits: number;
  readonly read: () => Value;
  last: Value | null;
}

/** What a processor did in this clock. */
interface Activity {
  pc: number | undefined;
  executed: boolean;
  context: number;
  stall: Stall | undefined;
}

const TEXT = 0;
const FIRST_PRINTABLE = 33;
const PRINTABLES = 94;
const enum Lane {
  Unired,
  Sparc,
  FirstNip,
  Count = FirstNip + 4,
}

function identifier(number: number): string {
  const digit = String.fromCharCode(FIRST_PRINTABLE + (number % PRINTABLES));
  return number < PRINTABLES ? digit : digit + identifier(Math.floor(number / PRINTABLES) - 1);
}

/** A value ends at white space, so all but plain ASCII is written as octal escapes of its UTF-8. */
function escape(text: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  return text.replace(/[^!-[\]-~]/gu, (character) => Array.from(new TextEncoder().encode(character), octal).join(""));
}

function change({ id, bits }: Signal, value: Value): string {
  if (bits === TEXT) return `s${escape(String(value ?? "-"))} ${id}\n`;
  const digits = value === undefined ? "z" : value.toString(2);
  return bits === 1 ? `${digits}${id}\n` : `b${digits} ${id}\n`;
}

export class VcdTrace implements Trace {
  private readonly machine: Machine;
  private readonly code: CodeMap;
  private readonly signals: Signal[] = [];
  private readonly activities: Activity[];
  private lastClock: number | undefined;

  constructor(
    run: Run,
    readonly ius: readonly number[],
    private readonly write: Sink,
  ) {
    const machine = (this.machine = run.machine);
    this.code = new CodeMap(run.image);
    const idle = (): Activity => ({ pc: undefined, executed: false, context: 0, stall: undefined });
    this.activities = Array.from({ length: machine.ius.length * Lane.Count }, idle);
    write("$version pie64 $end\n$timescale 100 ns $end\n");
    this.scope("pie64", () => {
      this.signal("phase", TEXT, () => activityOf(machine.host));
      for (const iu of ius) this.scope(`iu${iu}`, () => this.declare(machine.ius[iu]));
    });
    write("$enddefinitions $end\n");
  }

  executed(iu: number, processor: Processor, pc: number, lane: number): void {
    this.note(iu, processor, pc, lane).executed = true;
  }

  held(iu: number, processor: Processor, pc: number, lane: number): void {
    this.note(iu, processor, pc, lane);
  }

  stalled(iu: number, cause: Stall, pc: number, context: number): void {
    this.note(iu, "unired", pc, context).stall = cause;
  }

  clocked(): void {
    let changes = "";
    for (const signal of this.signals) {
      const value = signal.read();
      if (value !== signal.last) changes += change(signal, (signal.last = value));
    }
    const clock = this.machine.clock - 1;
    if (this.lastClock === undefined) this.write(`#${clock}\n$dumpvars\n${changes}$end\n`);
    else if (changes !== "") this.write(`#${clock}\n${changes}`);
    this.lastClock = clock;
    for (const activity of this.activities) {
      activity.pc = activity.stall = undefined;
      activity.executed = false;
    }
  }

  end(): void {
    this.write(`#${(this.lastClock ?? -1) + 1}\n`);
  }

  private note(iu: number, processor: Processor, pc: number, lane: number): Activity {
    const own = processor === "unired" ? Lane.Unired : processor === "sparc" ? Lane.Sparc : Lane.FirstNip + lane;
    const activity = this.activities[iu * Lane.Count + own];
    activity.pc = pc;
    activity.context = lane;
    return activity;
  }

  private declare({ iu, unired, controls, commands }: Iu): void {
    const activities = this.activities.slice(iu * Lane.Count);
    this.signal("reductions", 48, () => controls.counters[Counter.Reductions]);
    this.signal("local_collection", 1, () => (controls.ports[Port.Collecting] === 0 ? 0 : 1));
    this.scope("unired", () => {
      const activity = activities[Lane.Unired];
      this.processor("unired", activity, Word.AddressBits);
      this.signal("context", Contexts.Bits, () => (activity.pc === undefined ? undefined : activity.context));
      this.signal("stall", TEXT, () => (activity.stall === undefined ? undefined : STALL_NAMES[activity.stall]));
      this.signal("ready", Contexts.Most, () => unired.ready);
      this.signal("waiting", Contexts.Most, () => unired.waiting);
      this.signal("tasks", 8, () => commands.tasks.length);
    });
    this.scope("sparc", () => {
      this.processor("sparc", activities[Lane.Sparc], 32);
      this.signal("inbox", 8, () => commands.inbox.length);
    });
    NIP_NAMES.forEach((name, lane) =>
      this.scope(name.replace("-", "_"), () => {
        this.processor("nip", activities[Lane.FirstNip + lane], Word.AddressBits);
        if (!name.endsWith("master")) return;
        const pan = name === "pan-master";
        const network = pan ? this.machine.pan : this.machine.daan;
        this.signal("buffer", 8, () => (pan ? commands.panMaster : commands.daanMaster).length);
        this.signal("connected_to", 8, () => (network.connectedTo(iu) < 0 ? undefined : network.connectedTo(iu)));
        this.signal("load", 32, () => controls.ports[pan ? Port.PanLoad : Port.DaanLoad] >>> 0);
      }),
    );
  }

  private processor(processor: Processor, activity: Activity, addressBits: number): void {
    const code = this.code[processor];
    this.signal("executes", 1, () => (activity.executed ? 1 : 0));
    this.signal("pc", addressBits, () => activity.pc);
    this.signal("routine", TEXT, () => (activity.pc === undefined ? undefined : code.routine(activity.pc).name));
  }

  private scope(name: string, declare: () => void): void {
    this.write(`$scope module ${name} $end\n`);
    declare();
    this.write("$upscope $end\n");
  }

  private signal(name: string, bits: number, read: () => Value): void {
    const id = identifier(this.signals.length);
    this.signals.push({ id, bits, read, last: null });
    const range = bits > 1 ? ` [${bits - 1}:0]` : "";
    this.write(`$var ${bits === TEXT ? "string 1" : `wire ${bits}`} ${id} ${name}${range} $end\n`);
  }
}
