/** Serves the page's calls one at a time, and runs the machine between them. */
import type { Threads } from "../../accelerator/threads/helpers.js";
import type { GcEvent } from "../../debugger/breakpoints.js";
import type { Stop } from "../../debugger/debugger.js";
import type { Motion } from "../../debugger/timeline.js";
import { Phase } from "../../hardware/host.js";
import { PHASE_NAMES } from "../../observe/names.js";
import { inputOf } from "../../language/ghc/input.js";
import { Run } from "../../run/run.js";
import { looksLikeSnapshot, SnapshotError } from "../../run/snapshot/container.js";
import { decodeSnapshot, resumeRun } from "../../run/snapshot/snapshot.js";
import { decodeSource } from "../../language/decode.js";
import { type Source, SourceError } from "../../language/source.js";
import type { Call, Calls, LessonStep, Move, Opened, OpenedFile, Reply, Request } from "../protocol.js";
import { Baseline } from "./baseline.js";
import { commitText } from "./code-frames.js";
import type { Sight } from "./frames.js";
import { Pace } from "./pace.js";
import { compileProject, projectOf } from "./projects.js";
import { Sitting } from "./sitting.js";

type Handlers = {
  [Name in keyof Calls]: (
    ...args: Parameters<Calls[Name]>
  ) => ReturnType<Calls[Name]> | Promise<ReturnType<Calls[Name]>>;
};

/** A move that has taken this long shows its progress, and gives way to a later one. */
const PATIENCE_MS = 250;
const BREATH_MS = 50;
/** Calls that change nothing that a frame shows. */
const UNSEEN: readonly Call["name"][] = ["firmware", "check", "speed", "breakpoints", "snapshot"];
const OVERTAKING: readonly Call["name"][] = ["move", "load", "open", "lesson"];

/** Lets waiting messages in. A timer would do, but for the 4 ms that browsers add to it. */
function breathe(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.addEventListener("message", () => resolve(port1.close()));
    port1.start();
    port2.postMessage(0);
  });
}

/** The one move that does the work of two, so that a held key or a dragged timeline builds up no queue. */
function merged(first: Move, second: Move): Move | undefined {
  if (first.kind === "step" && second.kind === "step") return { kind: "step", clocks: first.clocks + second.clocks };
  return first.kind === "goto" && second.kind === "goto" ? second : undefined;
}

export class Operator {
  private readonly queue: Call[] = [];
  private readonly pace = new Pace();
  private firmware: readonly Source[] = [];
  private sitting: Sitting | undefined;
  private readonly sight: Sight = { view: "machine" };
  /** At the chosen speed, or at full speed to an event. */
  private running: "run" | GcEvent | undefined;
  private stop: string | undefined;
  private serving = false;
  private drawn = true;
  private wake = (): void => {};

  private readonly handlers: Handlers = {
    firmware: (files) => void (this.firmware = files),
    check: (project) => compileProject(project, this.firmware).problems,
    load: (project) => {
      const { image, problems } = compileProject(project, this.firmware);
      const unedited = { ...project, firmware: [] };
      const baseline = project.firmware?.length
        ? new Baseline(() => compileProject(unedited, this.firmware).image, project.input)
        : undefined;
      const own = { verify: project.verify, input: inputOf(project.input ?? "") };
      if (image)
        this.seat(new Sitting((options) => new Run(image, { ...options, ...own, threads: this.threads }), baseline));
      return problems;
    },
    open: (files, encoding) => this.open(files, encoding),
    move: (move) => this.sitting && this.move(this.sitting, move),
    speed: (rate) => {
      this.pace.rate = rate;
      this.pace.start(performance.now());
    },
    show: (view, word) => {
      this.sight.view = view;
      if (word === undefined) return;
      if (view === "heap") this.sight.around = word === "none" ? undefined : word;
      if (word === "none") return;
      this.sight.address = word.address;
      this.handlers.select(word.iu);
    },
    select: (iu, unit) => {
      const core = this.sitting?.core;
      core?.select(Math.min(iu, core.scene.machine.ius.length - 1));
      if (core && unit) core.unit = unit;
    },
    lesson: (id, step) => this.sitting && this.teach(this.sitting, id, step),
    breakpoints: (titles) => this.sitting?.setBreakpoints(titles) ?? [],
    snapshot: () => this.sitting && { clock: this.sitting.core.clock, bytes: this.sitting.core.snapshot() },
  };

  constructor(
    private readonly send: (reply: Reply) => void,
    private readonly threads?: Threads,
  ) {}

  receive(request: Request): void {
    if (request === "drawn") return void (this.drawn = true);
    const last = this.queue.at(-1);
    const move = last?.name === "move" && request.name === "move" && merged(last.args[0], request.args[0]);
    if (move) this.send({ kind: "result", id: this.queue.pop()!.id, value: undefined });
    this.queue.push(move ? { id: request.id, name: "move", args: [move] } : request);
    this.wake();
    if (!this.serving) void this.serve();
  }

  private async serve(): Promise<void> {
    this.serving = true;
    while (this.queue.length > 0 || this.running || this.sitting?.comparing) {
      const call = this.queue.shift();
      try {
        if (call) await this.answer(call);
        else if (this.running) await this.leg(this.sitting!);
        else this.compare(this.sitting!);
      } catch (error) {
        this.running = undefined;
        this.send({ kind: "crash", id: call?.id, message: String(error) });
        if (!call && this.queue.length === 0) break;
      }
      await breathe();
    }
    this.serving = false;
  }

  private async answer({ id, name, args }: Call): Promise<void> {
    const value = await (this.handlers[name] as (...given: unknown[]) => unknown)(...args);
    if (!UNSEEN.includes(name)) this.publish();
    this.send({ kind: "result", id, value });
  }

  private seat(sitting: Sitting): void {
    this.sitting = sitting;
    this.running = this.stop = this.sight.around = this.sight.address = undefined;
  }

  private compare(sitting: Sitting): void {
    sitting.compare();
    if (!sitting.comparing) this.publish();
  }

  private async teach(sitting: Sitting, id: string, step: number): Promise<LessonStep | undefined> {
    const station = sitting.station(id, step);
    if (!station) return undefined;
    await this.move(sitting, { kind: "goto", clock: station.clock });
    this.handlers.select(station.iu, station.unit);
    Object.assign(this.sight, { view: station.view, around: undefined });
    return station;
  }

  private open(files: readonly OpenedFile[], encoding: string | undefined): Opened {
    const saved = files.find(({ name, bytes }) => looksLikeSnapshot(bytes) || /\.snap(shot)?$/i.test(name));
    try {
      if (!saved) {
        const sources = files.map(({ name, bytes }) => decodeSource(name, bytes, { encoding, program: true }));
        return { kind: "program", files: sources };
      }
      if (files.length > 1) throw new SnapshotError("a snapshot has its own program, so open it alone");
      const snapshot = decodeSnapshot(saved.bytes);
      const input = snapshot.received && { input: new TextDecoder().decode(Uint8Array.from(snapshot.received.bytes)) };
      const project = { ...projectOf(snapshot.image), ...input };
      this.seat(new Sitting((options) => resumeRun(snapshot, { ...options, threads: this.threads })));
      return { kind: "snapshot", project };
    } catch (error) {
      if (error instanceof SnapshotError)
        return { kind: "refused", message: `Cannot resume ${saved!.name}: ${error.message}.` };
      if (!(error instanceof SourceError)) throw error;
      return {
        kind: "refused",
        message: `Cannot open ${error.place.source.name}, line ${error.place.line}: ${error.reason}.`,
      };
    }
  }

  private async move(sitting: Sitting, move: Move): Promise<void> {
    const { core } = sitting;
    this.running = this.stop = undefined;
    if (move.kind === "run" || move.kind === "collection") {
      this.begin(sitting, move.kind === "run" ? "run" : "global");
    } else if (move.kind === "phase") {
      const { phase, lastGlobal } = core.scene.machine.host;
      const wanted = PHASE_NAMES.indexOf(move.phase);
      if (wanted === Phase.Computing && phase === Phase.Computing) return;
      if (wanted !== Phase.Computing && wanted <= phase) await this.drive(sitting, core.goto(lastGlobal.stopped));
      this.begin(sitting, move.phase === "computing" ? "end" : move.phase);
    } else if (move.kind === "step") await this.drive(sitting, core.goto(core.clock + move.clocks));
    else if (move.kind === "goto") await this.drive(sitting, core.goto(move.clock));
    else if (move.kind === "reduction") {
      const { reason } = await this.drive(sitting, core.stepReductions(1));
      if (reason === "arrived") this.stop = commitText(core);
    } else if (move.kind === "reverse") await this.drive(sitting, core.reverseContinue());
  }

  private begin({ core }: Sitting, running: "run" | GcEvent): void {
    if (!core.outcome) this.running = running;
    this.pace.start(performance.now());
  }

  private async leg(sitting: Sitting): Promise<void> {
    const { pace } = this;
    const { core } = sitting;
    const event = this.running === "run" ? undefined : this.running;
    const seeking = event !== undefined;
    const began = performance.now();
    const wait = seeking ? 0 : pace.wait(began);
    if (wait > 0) return this.sleep(wait);
    const clocks = pace.take(began, seeking);
    const limit = core.clock + clocks;
    const { reason } = await this.drive(sitting, seeking ? sitting.toCollection(event, limit) : core.continue(limit));
    pace.took(clocks, performance.now() - began);
    if (reason === "breakpoint" || core.outcome) this.running = undefined;
    if (seeking && core.outcome?.status === "finished")
      this.stop = "The run finished before another global collection. Fewer pages (lms) or gc.every will bring one on.";
    if (this.running && !this.drawn) return;
    const ended = performance.now();
    this.publish();
    pace.frameMs = performance.now() - ended;
  }

  private async drive(sitting: Sitting, motion: Motion<Stop>): Promise<Stop> {
    const began = performance.now();
    let breathed = began;
    let step = motion.next();
    for (; !step.done; step = motion.next()) {
      if (performance.now() - breathed < BREATH_MS) continue;
      await breathe();
      breathed = performance.now();
      if (breathed - began < PATIENCE_MS) continue;
      if (!this.running) this.send({ kind: "progress", clock: sitting.core.clock });
      if (this.queue.some(({ name }) => OVERTAKING.includes(name))) sitting.core.interrupt();
    }
    this.stop = sitting.describe(step.value.hits);
    return step.value;
  }

  /** A call ends it early. */
  private sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.wake = () => resolve(clearTimeout(timer));
    });
  }

  private publish(): void {
    if (!this.sitting) return;
    const running = this.running !== undefined;
    this.drawn = false;
    this.send({ kind: "frame", frame: this.sitting.frame(this.sight, running), running, stop: this.stop });
  }
}
