/** An IU's goals as terms: those that UNIRED has, and those in its queues. */
import { Field } from "../../hardware/command-bus.js";
import { Phase } from "../../hardware/host.js";
import { Port } from "../../hardware/signals.js";
import { addressOf, iuOf, Tag, tagOf, Word } from "../../hardware/word.js";
import { Cell, System } from "../../toolchain/runtime.js";
import { type Location, locationOf, type Scene } from "../scene.js";
import { Terms, type TermView } from "./terms.js";

export interface GoalView {
  readonly frame: Location;
  readonly goal: TermView;
}

export interface QueueView {
  readonly length: number;
  /** The first few, in order. */
  readonly goals: readonly GoalView[];
}

export interface GoalsView {
  readonly iu: number;
  /** Why the queues cannot be read in this clock. They are then given as empty. */
  readonly problem: string | undefined;
  /** By the goalframe that each context started from. */
  readonly running: readonly (GoalView & { readonly context: number })[];
  /** In UNIRED's task queue. */
  readonly starting: QueueView;
  readonly active: QueueView;
  readonly suspended: QueueView;
}

const GOAL_LENGTH = 160;

/** The SPARC links cells with several stores, so a chain is followed only as far as it makes sense. */
function chain(words: Int32Array, iu: number, first: number): number[] {
  const links = new Set<number>();
  for (let link = first & ~Word.CollectorBits; tagOf(link) === Tag.Link && iuOf(link) === iu && !links.has(link);) {
    links.add(link);
    link = words[addressOf(link) + Cell.Next] & ~Word.CollectorBits;
  }
  return [...links];
}

export function goalsView(scene: Scene, iu: number, most = Infinity): GoalsView {
  const { machine, heap, code } = scene;
  const { commands, controls } = machine.ius[iu];
  const words = heap.words(iu);
  const terms = new Terms(scene);
  const goalAt = (frame: number): GoalView => ({ frame: locationOf(frame), goal: terms.goal(frame, GOAL_LENGTH) });
  const queue = (cells: readonly number[]): QueueView => {
    const frames = cells
      .map((cell) => words[addressOf(cell) + Cell.Frame] & ~Word.CollectorBits)
      .filter((frame) => tagOf(frame) === Tag.Frame);
    return { length: frames.length, goals: frames.slice(0, most).map(goalAt) };
  };
  const none = queue([]);
  if (scene.moving || controls.ports[Port.Collecting] !== 0) {
    const problem = `the ${scene.moving ? "global" : "local"} collector is moving the goalframes`;
    return { iu, problem, running: [], starting: none, active: none, suspended: none };
  }

  const computing = machine.host.phase <= Phase.Stopping;
  const running = scene.contexts.flatMap((context) => {
    const unit = { processor: "unired", lane: context } as const;
    const frame = scene.namedRegister(iu, unit, "frame", "run_goal") ?? 0;
    // Until then the register holds the last goal's.
    const loaded = !/^(run|restart)_goal$/.test(code.unired.routine(scene.nextInstruction(iu, unit)).name);
    const busy = computing && scene.contextState(iu, context) !== "free";
    return busy && loaded && tagOf(frame) === Tag.Frame ? [{ context, ...goalAt(frame) }] : [];
  });
  const head = scene.namedRegister(iu, { processor: "sparc" }, "head", "schedule");
  return {
    iu,
    problem: undefined,
    running,
    starting: computing ? queue(commands.tasks.commands.map((command) => command[Field.A])) : none,
    active: queue(chain(words, iu, (computing ? head : undefined) ?? words[heap.system(System.ActiveHead)])),
    suspended: queue(chain(words, iu, words[heap.system(System.Suspended)])),
  };
}
