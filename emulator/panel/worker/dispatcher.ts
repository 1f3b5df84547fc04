/** Serves the page's calls one at a time, and runs the machine between them. */
import type { Threads } from "../../accelerator/threads/helpers.js";
import type { GcEvent } from "../../debugger/breakpoints.js";
import type { Stop } from "../../debugger/debugger.js";
import type { Unit } from "../../debugger/scene.js";
import type { Motion } from "../../debugger/timeline.js";
import { inputOf } from "../../language/ghc/input.js";
import { Run, type RunOptions } from "../../run/run.js";
import { looksLikeSnapshot, SnapshotError } from "../../run/snapshot/container.js";
import { decodeSnapshot, resumeRun } from "../../run/snapshot/snapshot.js";
import { decodeSource } from "../../language/decode.js";
import { SourceError } from "../../language/source.js";
import type { Image } from "../../toolchain/image.js";
import { inPanelTerms } from "../advice.js";
import type {
  Call,
  Calls,
  LessonStep,
  Move,
  Opened,
  OpenedFile,
  Project,
  Reply,
  Request,
  ShippedFirmware,
} from "../protocol.js";
import { baseFirmware } from "../protocol.js";
import { Baseline } from "./baseline.js";
import { commitText } from "./code-frames.js";
import type { Selection } from "./frames.js";
import { goalDetail } from "./goal-frames.js";
import { clockBefore, phasesOf } from "./phases.js";
import { Throttle } from "./throttle.js";
import { compileProject, projectOf } from "./projects.js";
import { LoadedRun } from "./loaded-run.js";
import { ScalingStudy } from "./scaling-study.js";

type Handlers = {
  [Name in keyof Calls]: (
    ...args: Parameters<Calls[Name]>
  ) => ReturnType<Calls[Name]> | Promise<ReturnType<Calls[Name]>>;
};

/** A move that has taken this long shows its progress, and gives way to a later one. */
const LONG_MOVE_MS = 250;
const YIELD_MS = 50;
/** Calls that change nothing that a frame shows. */
const UNSEEN: readonly Call["name"][] = ["firmware", "check", "speed", "breakpoints", "snapshot", "goal"];
const OVERTAKING: readonly Call["name"][] = ["move", "load", "open", "lesson"];

/** Lets waiting messages in. A timer would do, but for the 4 ms that browsers add to it. */
function yieldToMessages(): Promise<void> {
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

export class Dispatcher {
  private readonly queue: Call[] = [];
  private readonly throttle = new Throttle();
  private shipped: ShippedFirmware = { firmware: [], formerFirmware: [] };
  private loaded: LoadedRun | undefined;
  private readonly selection: Selection = { view: "machine" };
  /** At the chosen speed, or at full speed to an event. */
  private running: "run" | GcEvent | undefined;
  private stop: string | undefined;
  /** Pointers have led to another IU's memory. The code view goes back to the processor that was in hand. */
  private detour: { readonly from: number; readonly unit: Unit | undefined; readonly to: number } | undefined;
  private serving = false;
  private drawn = true;
  private wake = (): void => {};

  private readonly handlers: Handlers = {
    firmware: (shipped) => void (this.shipped = shipped),
    check: (project) => compileProject(project, baseFirmware(project, this.shipped)).problems,
    load: (project, edit) => {
      const { image, problems } = compileProject(project, baseFirmware(project, this.shipped));
      const own = { input: inputOf(project.input ?? "") };
      if (image) this.start(project, (options) => new Run(image, { ...options, ...own }));
      else if (!edit || this.loaded?.core.timeline.activity!.reach) this.install(undefined);
      return problems;
    },
    open: (files, encoding) => this.open(files, encoding),
    move: (move) => this.loaded && this.move(this.loaded, move),
    speed: (rate) => {
      this.throttle.rate = rate;
      this.throttle.start(performance.now());
    },
    show: (view, word) => {
      const { detour } = this;
      const core = this.loaded?.core;
      this.selection.view = view;
      if (view === "code" && detour && detour.to === core?.iu) this.handlers.select(detour.from, detour.unit);
      if (word === undefined) return;
      if (view === "heap") this.loaded?.camera.aim(word === "none" ? undefined : word);
      if (word === "none") return;
      this.selection.address = word.address;
      const { from, unit } = detour && detour.to === core?.iu ? detour : { from: core?.iu ?? 0, unit: core?.unit };
      this.handlers.select(word.iu);
      this.detour = { from, unit, to: word.iu };
    },
    select: (iu, unit) => {
      const core = this.loaded?.core;
      this.detour = undefined;
      core?.select(Math.min(iu, core.scene.machine.ius.length - 1));
      if (core && unit) core.unit = unit;
    },
    lesson: (id, step) => this.loaded && this.goToStep(this.loaded, id, step),
    breakpoints: (titles) => this.loaded?.setBreakpoints(titles) ?? [],
    goal: (level, asked) => this.loaded && this.inquire(this.loaded, goalDetail(this.loaded.core, level, asked)),
    snapshot: () => this.loaded && { clock: this.loaded.core.clock, bytes: this.loaded.core.snapshot() },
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

  private get explaining(): boolean {
    return this.selection.view === "scaling" && this.loaded?.scaling.done === false;
  }

  private async serve(): Promise<void> {
    this.serving = true;
    while (this.queue.length > 0 || this.running || this.loaded?.comparing || this.explaining) {
      const call = this.queue.shift();
      try {
        if (call) await this.answer(call);
        else if (this.running) await this.runSlice(this.loaded!);
        else if (this.loaded!.comparing) this.compare(this.loaded!);
        else if (this.loaded!.scaling.advance()) this.publish();
      } catch (error) {
        this.running = undefined;
        this.send({ kind: "crash", id: call?.id, message: String(error) });
        if (!call && this.queue.length === 0) break;
      }
      await yieldToMessages();
    }
    this.serving = false;
  }

  private async answer({ id, name, args }: Call): Promise<void> {
    const value = await (this.handlers[name] as (...given: unknown[]) => unknown)(...args);
    if (!UNSEEN.includes(name)) this.publish();
    this.send({ kind: "result", id, value });
  }

  private start(project: Project, start: (options: RunOptions) => Run): void {
    const unedited = (): Image | undefined =>
      compileProject({ ...project, firmware: [] }, baseFirmware(project, this.shipped)).image;
    const baseline = project.firmware?.length ? new Baseline(unedited, project.input) : undefined;
    const own = { verify: project.verify, threads: this.threads };
    const scaling = new ScalingStudy(project, baseFirmware(project, this.shipped));
    this.install(new LoadedRun((options) => start({ ...options, ...own }), scaling, baseline));
  }

  private install(loaded: LoadedRun | undefined): void {
    this.loaded = loaded;
    this.running = this.stop = this.detour = this.selection.address = undefined;
  }

  private compare(loaded: LoadedRun): void {
    loaded.compare();
    if (!loaded.comparing) this.publish();
  }

  private async goToStep(loaded: LoadedRun, id: string, step: number): Promise<LessonStep | undefined> {
    const located = loaded.lessonStep(id, step);
    if (!located) return undefined;
    await this.move(loaded, { kind: "goto", clock: located.clock });
    this.handlers.select(located.iu, located.unit);
    this.selection.view = located.view;
    loaded.camera.aim(undefined);
    return located;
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
      const { project, exact } = projectOf(snapshot, this.shipped.firmware);
      this.start(project, (options) => resumeRun(snapshot, options));
      return { kind: "snapshot", project, exact };
    } catch (error) {
      if (error instanceof SnapshotError)
        return { kind: "refused", message: `Cannot resume ${saved!.name}: ${inPanelTerms(error.message)}.` };
      if (!(error instanceof SourceError)) throw error;
      return {
        kind: "refused",
        message: `Cannot open ${error.place.source.name}, line ${error.place.line}: ${error.reason}.`,
      };
    }
  }

  private async move(loaded: LoadedRun, move: Move): Promise<void> {
    const { core } = loaded;
    this.running = this.stop = undefined;
    if (move.kind === "run" || move.kind === "collection") {
      this.begin(loaded, move.kind === "run" ? "run" : "global");
    } else if (move.kind === "phase") {
      if (move.phase === "computing" && phasesOf(core.scene).current.name === "computing") return;
      const clock = clockBefore(core.scene, move.phase);
      if (clock !== undefined) await this.drive(loaded, core.goto(clock));
      this.begin(loaded, move.phase === "computing" ? "end" : move.phase);
    } else if (move.kind === "step") await this.drive(loaded, core.goto(core.clock + move.clocks));
    else if (move.kind === "goto") await this.drive(loaded, core.goto(move.clock));
    else if (move.kind === "reduction") {
      const { reason } = await this.drive(loaded, core.stepReductions(1));
      this.detour = undefined;
      if (reason === "arrived") this.stop = commitText(core);
    } else if (move.kind === "reverse") await this.drive(loaded, core.reverseContinue());
  }

  private begin({ core }: LoadedRun, running: "run" | GcEvent): void {
    if (!core.outcome) this.running = running;
    this.throttle.start(performance.now());
  }

  private async runSlice(loaded: LoadedRun): Promise<void> {
    const { throttle } = this;
    const { core } = loaded;
    const event = this.running === "run" ? undefined : this.running;
    const seeking = event !== undefined;
    const began = performance.now();
    const wait = seeking ? 0 : throttle.wait(began);
    if (wait > 0) return this.sleep(wait);
    const clocks = throttle.take(began, seeking);
    const limit = core.clock + clocks;
    const { reason } = await this.drive(loaded, seeking ? loaded.toCollection(event, limit) : core.continue(limit));
    throttle.took(clocks, performance.now() - began);
    if (reason === "breakpoint" || core.outcome) this.running = undefined;
    if (seeking && core.outcome?.status === "finished")
      this.stop =
        "The run finished before another global collection. Fewer Pages, or gc.every under Settings, will bring one on.";
    if (this.running && !this.drawn) return;
    const ended = performance.now();
    this.publish();
    throttle.frameMs = performance.now() - ended;
  }

  private async drive(loaded: LoadedRun, motion: Motion<Stop>): Promise<Stop> {
    const began = performance.now();
    let yielded = began;
    let step = motion.next();
    for (; !step.done; step = motion.next()) {
      if (performance.now() - yielded < YIELD_MS) continue;
      await yieldToMessages();
      yielded = performance.now();
      if (yielded - began < LONG_MOVE_MS) continue;
      if (!this.running) this.send({ kind: "progress", clock: loaded.core.clock });
      if (this.queue.some(({ name }) => OVERTAKING.includes(name))) loaded.core.interrupt();
    }
    if (step.value.hits.length > 0) this.detour = undefined;
    this.stop = loaded.describe(step.value.hits);
    return step.value;
  }

  /** For a motion that leaves the machine where it is. It gives way to a move. */
  private async inquire<Result>({ core }: LoadedRun, motion: Motion<Result>): Promise<Result> {
    core.timeline.interrupted = false;
    for (let step = motion.next(); ; step = motion.next()) {
      if (step.done) return step.value;
      await yieldToMessages();
      if (this.queue.some(({ name }) => OVERTAKING.includes(name))) core.interrupt();
    }
  }

  /** A call ends it early. */
  private sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.wake = () => resolve(clearTimeout(timer));
    });
  }

  private publish(): void {
    const running = this.running !== undefined;
    this.drawn = false;
    this.send({ kind: "frame", frame: this.loaded?.frame(this.selection, running), running, stop: this.stop });
  }
}
