/** The events of a run, as the library's listeners hear of them. */
import { lastReduction } from "../debugger/goals/frame.js";
import { Lineage } from "../debugger/goals/lineage.js";
import type { Scene } from "../debugger/scene.js";
import { complete } from "../debugger/timeline.js";
import type { Observer } from "../engine/observation/observer.js";
import { TermsAt } from "../observe/goals/view.js";
import type { MachineEvent, Run } from "../run/run.js";

export interface ReductionEvent {
  readonly clock: number;
  readonly iu: number;
  /** As `name/arity`. */
  readonly predicate: string;
  /** Of the clause that has committed. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** The goal's, as text and as the clause found them. They are worked out when read; a restored machine has none. */
  readonly arguments: readonly string[] | undefined;
}

/** A collection has ended. */
export interface CollectionEvent {
  readonly clock: number;
  /** A `concurrent` one is a whole cycle, during which goals have run. */
  readonly kind: "local" | "global" | "concurrent";
  /** Of a local collection. */
  readonly iu?: number;
  readonly start: number;
  /** From `start` to `clock`, as the statistics count them. */
  readonly clocks: number;
  /** Before `start`: the clocks that a global collection waited for every IU to stop. */
  readonly stopping: number;
}

/** A master has seen its circuit acknowledged. */
export interface CircuitEvent {
  readonly clock: number;
  readonly network: "pan" | "daan";
  readonly from: number;
  readonly to: number;
}

export interface MachineEvents {
  reduction: ReductionEvent;
  collection: CollectionEvent;
  circuit: CircuitEvent;
}

type Kind = keyof MachineEvents;
type Listener<K extends Kind> = (event: MachineEvents[K]) => void;

/** Events wait in a queue until the machine stands between two clocks, where a listener may read it, or throw. */
export class Events {
  private readonly listeners: { [K in Kind]: Set<Listener<K>> } = {
    reduction: new Set(),
    collection: new Set(),
    circuit: new Set(),
  };
  private readonly queue: (() => void)[] = [];

  private lineage: Lineage | undefined;

  constructor(
    private readonly run: Run,
    private readonly scene: Scene,
  ) {}

  on<K extends Kind>(kind: K, listener: Listener<K>): () => void {
    if (!Object.hasOwn(this.listeners, kind)) {
      throw new RangeError(`there is no event ${kind}; there are ${Object.keys(this.listeners).join(", ")}`);
    }
    if (typeof listener !== "function") throw new TypeError("a listener is a function");
    this.listeners[kind].add(listener);
    return () => void this.listeners[kind].delete(listener);
  }

  /** Takes the run's log, which costs no speed. */
  log({ event, stage, iu, clock }: MachineEvent): void {
    if (stage !== "ends") return;
    const { host } = this.scene.machine;
    if (event === "local collection") {
      const start = host.lastLocal(iu!);
      this.post("collection", { clock, kind: "local", iu, start, clocks: clock - start, stopping: 0 });
    } else if (event === "concurrent cycle") {
      const [start, end] = [host.cycle.beganAt, clock - 1];
      this.post("collection", { clock: end, kind: "concurrent", start, clocks: end - start, stopping: 0 });
    } else {
      // The host acts at the very end of a clock, when the machine's count has moved on.
      const { stopped, marking: start } = host.lastGlobal;
      const end = clock - 1;
      this.post("collection", { clock: end, kind: "global", start, clocks: end - start, stopping: start - stopped });
    }
  }

  /** For the clocks from now on. They pause the run after each clock that has an event. */
  observers(): Observer[] {
    const { reduction, circuit } = this.listeners;
    const observers = [
      ...(reduction.size > 0 ? [this.reductions()] : []),
      ...(circuit.size > 0 ? [this.circuits()] : []),
    ];
    return observers.length > 0 ? [...observers, { clocked: () => this.queue.length > 0 }] : [];
  }

  deliver(): void {
    // What a throwing listener leaves in the queue is delivered by the next call.
    while (this.queue.length > 0) this.queue.shift()!();
  }

  private post<K extends Kind>(kind: K, event: MachineEvents[K]): void {
    const listeners = this.listeners[kind];
    for (const listener of listeners) this.queue.push(() => listeners.has(listener) && listener(event));
  }

  private reductions(): Observer {
    const { machine, code } = this.scene;
    return {
      reduced: (iu, pc, context) => {
        const place = code.unired.place(pc);
        const predicate = code.unired.routine(pc).name;
        const { clock } = machine;
        let known: string[] | undefined;
        const read = (): string[] | undefined => (known ??= this.argumentsAt(clock, iu, context));
        this.post("reduction", {
          clock,
          iu,
          predicate,
          file: place?.source.name,
          line: place?.line,
          get arguments() {
            return read();
          },
        });
      },
    };
  }

  private argumentsAt(counted: number, iu: number, context: number): string[] | undefined {
    const lineage = (this.lineage ??= new Lineage(this.run, this.scene));
    if (!lineage.available) return undefined;
    const clock = counted + 1;
    const number = complete(lastReduction({ lineage, clock }, iu, context))!;
    const history = complete(lineage.reach(clock, [number]));
    const view = new TermsAt(this.scene.image, history.record(number).clock + 1, "_");
    const goal = view.goal(history.terms(number)!.goal);
    return "args" in goal ? goal.args.map((each) => view.text(each)) : [];
  }

  private circuits(): Observer {
    const { machine } = this.scene;
    const ends = (["pan", "daan"] as const).flatMap((network) =>
      machine.ius.map(({ iu }) => ({ network, from: iu, to: machine[network].connectedTo(iu) })),
    );
    return {
      clocked: () => {
        for (const end of ends) {
          const before = end.to;
          end.to = machine[end.network].connectedTo(end.from);
          if (before < 0 && end.to >= 0) this.post("circuit", { clock: machine.clock - 1, ...end });
        }
      },
    };
  }
}
