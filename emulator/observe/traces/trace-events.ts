/** A timeline in Chrome's trace-event format, for Perfetto: a process for each IU, and a thread for each processor. */
import type { Processor } from "../../hardware/iu.js";
import type { Machine } from "../../engine/machine.js";
import { Op } from "../../hardware/micro/isa.js";
import { Port } from "../../hardware/signals.js";
import { CodeMap } from "../../run/code.js";
import { NIP_NAMES, activityOf } from "../names.js";
import type { Run } from "../../run/run.js";
import { type FlowStart, GoalFlows } from "./goal-flows.js";
import type { Sink, Trace } from "./trace.js";

const CLOCKS_PER_MICROSECOND = 10;
/** Perfetto takes 0 for the idle process, so an IU's number is raised by this. */
const FIRST_IU_PID = 2;
const HOST_PID = 1;

/** Perfetto multiplies by 1000 and truncates, which makes 517.8 into 517,799 ns. Such a time is raised in its last bit. */
export function microseconds(clocks: number): number {
  const time = clocks / CLOCKS_PER_MICROSECOND;
  return time * 1000 < clocks * (1000 / CLOCKS_PER_MICROSECOND) ? time * (1 + Number.EPSILON) : time;
}

/** One thread, with the slice that is still growing on it. */
interface Track {
  readonly pid: number;
  readonly tid: number;
  name: string | undefined;
  /** Whether the slice has its goal's or its command's name yet. A task without a goal keeps its first routine's. */
  named: boolean;
  from: number;
  to: number;
}

interface IuTracks {
  readonly unired: readonly Track[];
  readonly sparc: readonly Track[];
  readonly nip: readonly Track[];
  readonly collector: Track;
  load: number | undefined;
}

export class EventTrace implements Trace {
  private readonly machine: Machine;
  private readonly code: CodeMap;
  private readonly tracks: Track[] = [];
  private readonly byIu: IuTracks[] = [];
  private readonly phases: Track;
  private readonly flows: GoalFlows;
  private arrows = 0;
  private separator = "";
  private lastClock = 0;

  constructor(
    run: Run,
    readonly ius: readonly number[],
    private readonly write: Sink,
  ) {
    this.machine = run.machine;
    this.code = new CodeMap(run.image);
    this.flows = new GoalFlows(this.machine, this.code);
    write('{"displayTimeUnit":"ns","traceEvents":[');
    this.process(HOST_PID, "Host");
    this.phases = this.track(HOST_PID, "global collection");
    const contexts = Array.from({ length: run.image.config["unired.contexts"] }, (_, context) => context);
    for (const iu of ius) {
      const pid = FIRST_IU_PID + iu;
      this.process(pid, `IU ${iu}`);
      this.byIu[iu] = {
        unired: contexts.map((context) => this.track(pid, `UNIRED context ${context}`)),
        sparc: [this.track(pid, "SPARC")],
        nip: NIP_NAMES.map((name) => this.track(pid, name)),
        collector: this.track(pid, "local collection"),
        load: undefined,
      };
    }
  }

  executed(iu: number, processor: Processor, pc: number, lane: number): void {
    const track = this.byIu[iu][processor][lane];
    if (processor === "unired") this.arrow(this.flows.unired(iu, pc, lane, track.name === undefined), track);
    else if (processor === "nip") this.flows.nip(iu, pc, lane);
    if (processor === "unired") this.followTask(track, pc);
    else if (processor === "nip") this.followCommand(track, pc, this.code.op("nip", pc));
    else this.held(iu, processor, pc, lane);
  }

  held(iu: number, processor: Processor, pc: number, lane: number): void {
    const track = this.byIu[iu][processor][lane];
    if (processor === "nip") this.followCommand(track, pc, undefined);
    else this.extend(track, this.code.sparc.routine(pc).name, this.machine.clock);
  }

  clocked(): void {
    const { host, ius } = this.machine;
    const clock = (this.lastClock = this.machine.clock - 1);
    const activity = activityOf(host);
    if (activity !== "computing") this.extend(this.phases, activity, clock);
    for (const iu of this.ius) {
      const tracks = this.byIu[iu];
      this.flows.clocked(iu);
      const { ports } = ius[iu].controls;
      if (ports[Port.Collecting] !== 0) this.extend(tracks.collector, "local collection", clock);
      const goals = ports[Port.PanLoad];
      // A negative load only turns goals away.
      if (goals === tracks.load || goals < 0) continue;
      tracks.load = goals;
      this.event({
        ph: "C",
        pid: FIRST_IU_PID + iu,
        name: "load",
        ts: microseconds(clock),
        args: { goals },
      });
    }
  }

  end(): void {
    for (const iu of this.ius) for (const track of this.byIu[iu].unired) track.to = this.lastClock + 1;
    for (const track of this.tracks) this.close(track, track.to);
    this.write("\n]}\n");
  }

  /** To the task that starts in this clock, from an IU that is traced too. */
  private arrow(start: FlowStart | undefined, to: Track): void {
    const from = start && this.byIu[start.iu]?.[start.processor][start.lane];
    if (!start || !from) return;
    const flow = { name: start.name, cat: "goal", id: ++this.arrows };
    this.event({ ph: "s", ...flow, pid: from.pid, tid: from.tid, ts: microseconds(start.clock) });
    this.event({ ph: "f", bp: "e", ...flow, pid: to.pid, tid: to.tid, ts: microseconds(this.machine.clock) });
  }

  /** A slice for each task, and for each further predicate that it goes on to. */
  private followTask(track: Track, pc: number): void {
    const { clock } = this.machine;
    const goal = this.code.goalAt(pc);
    if (track.name !== undefined && track.named && goal !== undefined && goal !== track.name) this.close(track, clock);
    if (track.name === undefined) this.open(track, this.code.unired.routine(pc).name, clock);
    if (goal !== undefined) {
      track.name = goal;
      track.named = true;
    }
    if (this.code.endsTask(pc)) this.close(track, clock + 1);
  }

  /** A slice for each command, named after the routine that the jump table leads to. */
  private followCommand(track: Track, pc: number, executed: Op | undefined): void {
    const { clock } = this.machine;
    if (executed === Op.Next) this.close(track, track.to);
    if (track.name === undefined) this.open(track, "command", clock);
    if (!track.named && executed !== Op.Next && executed !== Op.Jump) {
      track.name = this.code.nip.routine(pc).name;
      track.named = true;
    }
    track.to = clock + 1;
  }

  /** Adds a clock to the track's slice, or starts another if the name has changed or there has been a gap. */
  private extend(track: Track, name: string, clock: number): void {
    if (track.name !== name || track.to !== clock) {
      this.close(track, track.to);
      this.open(track, name, clock);
    }
    track.to = clock + 1;
  }

  private open(track: Track, name: string, clock: number): void {
    track.name = name;
    track.named = false;
    track.from = clock;
  }

  private close(track: Track, to: number): void {
    const { name, pid, tid, from } = track;
    if (name === undefined) return;
    this.event({
      ph: "X",
      pid,
      tid,
      name,
      ts: microseconds(from),
      dur: microseconds(to - from),
    });
    track.name = undefined;
  }

  private process(pid: number, name: string): void {
    this.event({ ph: "M", pid, name: "process_name", args: { name } });
    this.event({ ph: "M", pid, name: "process_sort_index", args: { sort_index: pid } });
  }

  private track(pid: number, name: string): Track {
    // Threads share one numbering with processes.
    const tid = 100 + this.tracks.length;
    const track = { pid, tid, name: undefined, named: false, from: 0, to: 0 };
    this.tracks.push(track);
    this.event({ ph: "M", pid, tid, name: "thread_name", args: { name } });
    return track;
  }

  private event(event: object): void {
    this.write(`${this.separator}\n${JSON.stringify(event)}`);
    this.separator = ",";
  }
}
