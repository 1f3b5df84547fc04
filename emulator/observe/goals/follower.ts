/** Knows which goal of the replay each goalframe holds, while last calls reuse it, PAN sends it and collections move it. */
import { GoalRegister } from "../../engine/observation/taps.js";
import { Op, Slot } from "../../hardware/micro/isa.js";
import { Sparc } from "../../hardware/signals.js";
import { Register } from "../../hardware/unired/contexts.js";
import { atomOf, integerOf, Tag, tagOf, Word } from "../../hardware/word.js";
import { atom, integer, MAX_INTEGER } from "../../language/term.js";
import type { Commit } from "../../toolchain/compiler/commit.js";
import { Cell, System } from "../../toolchain/runtime.js";
import type { TapListener, TapReader, Task } from "../tap-reader.js";
import { Chain } from "./chain.js";
import { Clauses, commitSites } from "./clauses.js";
import { type Plan, planOf } from "./plan.js";
import { Replay, ReplayedGoal } from "./replay.js";

/** The primitives that the replay does at their first turn. */
const OPERATIONS = ["unify", "compute", "write", "current_node"];

function locationOf(pointer: number): number {
  return pointer >>> Word.LocationShift;
}

export interface GoalListener {
  /** The goal is still as the clause found it. */
  committing?(goal: ReplayedGoal, plan: Plan, task: Task): void;
  committed?(goal: ReplayedGoal, plan: Plan, task: Task): void;
  /** It has failed, or has met a run-time error. */
  failed?(goal: ReplayedGoal, task: Task): void;
}

export class GoalFollower implements TapListener {
  readonly clauses: Clauses;
  readonly replay: Replay;
  /** By the location of the goalframe. */
  private readonly goals = new Map<number, ReplayedGoal>();
  /** By IU: the goalframe that its PAN master offers, and the IU whose master its slave last served. */
  private readonly offers: number[] = [];
  private readonly senders: number[] = [];
  /** By the index of a UNIRED instruction. */
  private readonly owners: (number | undefined)[];

  constructor(
    private readonly reader: TapReader,
    private readonly listener: GoalListener = {},
  ) {
    const { compilation, config, unired } = reader.run.image;
    const { code } = reader;
    this.clauses = new Clauses(compilation);
    this.replay = new Replay(config.ius, config["arithmetic.wrap"]);
    this.owners = reader.addresses.map((pc) => this.clauses.around(code.unired.place(pc)));
    reader.listen(this);

    for (const [pc, commit] of commitSites(reader.run.image)) this.followCommit(pc, commit);
    for (const pc of [Sparc.Failed, Sparc.Error].flatMap((command) => reader.find(Op.Post, command))) {
      const isInline = code.unired.routine(pc).name === "unify_in_body";
      this.follow(pc, [], (goal, task) => listener.failed?.((isInline && this.replay.clash) || goal, task));
    }
    if (listener.committing ?? listener.committed)
      this.follow(unired.labels.get("bind"), [], (goal) => this.replay.finish(goal));
    for (const name of OPERATIONS) {
      this.follow(unired.labels.get(`primitive_${name}`), [], (goal, { iu }) => this.replay.start(goal, name, iu));
    }
    for (const pc of [Sparc.Done, Sparc.Failed].flatMap((command) => reader.find(Op.Post, command))) {
      this.follow(pc, [reader.slot(pc, Slot.C), GoalRegister.Frames], (goal, { frame }, children, frames) => {
        this.replay.finish(goal);
        this.goals.delete(locationOf(frame));
        if (children !== 0 && !goal.begun) this.goals.set(locationOf(frames), this.replay.called(goal));
      });
    }
    for (const pc of reader.find(Op.Ask, Sparc.Read)) {
      this.follow(pc + 1, [reader.slot(pc, Slot.D)], (goal, _, word) => {
        const isAtom = tagOf(word) === Tag.Atom;
        this.replay.answer(goal, isAtom ? atom(compilation.atoms[atomOf(word)]) : integer(integerOf(word)));
      });
    }
    for (const pc of reader.find(Op.Call, unired.labels.get("probe_hash"))) {
      this.follow(pc + 1, [Register.Argument], (goal, _, word) => (goal.hashes ??= []).push(integerOf(word)));
    }
  }

  goalAt(frame: number): ReplayedGoal | undefined {
    return this.goals.get(locationOf(frame));
  }

  /** The clause of the program that a context works for. */
  clauseOf({ frame, owner }: Task): number | undefined {
    return this.owners[owner - this.reader.code.unired.origin] ?? this.goalAt(frame)?.clause;
  }

  offer(iu: number, frame: number): void {
    this.offers[iu] = frame;
  }

  circuit(network: number, from: number, to: number): void {
    if (network === 0) this.senders[to] = from;
  }

  arrival(iu: number, frame: number): void {
    this.put([frame], this.take([this.offers[this.senders[iu]]]));
  }

  /** Every collector keeps the goal queues in their order. */
  collects(iu: number | undefined): () => void {
    const { heap, machine } = this.reader.run;
    const frames = (): number[] =>
      (iu === undefined ? [...machine.ius.keys()] : [iu])
        .flatMap((each) => [...heap.queue(each, System.ActiveHead), ...heap.queue(each, System.Suspended)])
        .map((link) => heap.read(link, Cell.Frame));
    const goals = this.take(frames());
    return () => this.put(frames(), goals);
  }

  private take(frames: readonly number[]): (ReplayedGoal | undefined)[] {
    return frames.map((frame) => {
      const goal = this.goalAt(frame);
      this.goals.delete(locationOf(frame));
      return goal;
    });
  }

  private put(frames: readonly number[], goals: readonly (ReplayedGoal | undefined)[]): void {
    frames.forEach((frame, index) => goals[index] && this.goals.set(locationOf(frame), goals[index]));
  }

  /** Tells of each execution of the instruction for a goal that is known. */
  follow(
    pc: number | undefined,
    registers: readonly number[],
    handle: (goal: ReplayedGoal, task: Task, a: number, b: number) => void,
  ): void {
    if (pc === undefined) return;
    this.reader.at(pc, registers, (task, a, b) => {
      const goal = this.goalAt(task.frame);
      this.replay.clock = task.clock;
      if (goal) handle(goal, task, a, b);
    });
  }

  private followCommit(pc: number, commit: Commit): void {
    const { goals, replay, listener } = this;
    const own = this.clauses.around(commit.clause.place);
    let plan: Plan | undefined;
    this.reader.at(pc, [GoalRegister.Frames], (task, frames) => {
      const { frame } = task;
      // No commit makes the query.
      const goal = this.goalAt(frame) ?? new ReplayedGoal("?-", [], Chain.EMPTY, undefined, MAX_INTEGER, -1);
      plan ??= planOf(commit);
      replay.clock = task.clock;
      listener.committing?.(goal, plan, task);
      const children = replay.commit(goal, plan, own);
      listener.committed?.(goal, plan, task);
      let location = locationOf(frames);
      commit.frameWords.forEach((words, index) => {
        goals.set(location, children[index]);
        location += words;
      });
      if (commit.lastCall) goals.set(locationOf(frame), children[commit.goals.length]);
    });
  }
}
