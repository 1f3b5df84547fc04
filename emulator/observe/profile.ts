/** Where a run's clocks go: by predicate, by firmware routine, and UNIRED's stalls by cause. docs/tasks/profile.md has more. */
import type { Processor } from "../hardware/iu.js";
import type { Machine } from "../hardware/machine.js";
import { type Observer, Stall } from "../hardware/observation/observer.js";
import { Contexts } from "../hardware/unired.js";
import type { Image } from "../toolchain/image.js";
import { CodeMap, PROCESSORS } from "../run/code.js";
import { STALL_NAMES, type StallName } from "./stalls.js";

const PROFILE_FORMAT = 1;

interface PredicateProfile {
  readonly name: string;
  readonly reductions: number;
  /** UNIRED's clocks for its goals, with the firmware that they call. */
  readonly clocks: number;
  /** Those among them in which UNIRED stalled. */
  readonly stalls: number;
}

export interface RoutineProfile {
  readonly processor: Processor;
  readonly name: string;
  readonly instructions: number;
  readonly clocks: number;
}

/** Every figure but `from` and `to` is a sum over the IUs. Lists are in falling order of clocks. */
export interface Profile {
  readonly format: number;
  readonly from: number;
  readonly to: number;
  readonly ius: number;
  readonly unired: {
    readonly instructions: number;
    readonly stalls: Readonly<Record<StallName, number>>;
    readonly idle: number;
  };
  readonly predicates: readonly PredicateProfile[];
  readonly routines: readonly RoutineProfile[];
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };
type Account = Mutable<PredicateProfile>;

/** What one context is doing. Its clocks are kept here until it is known whose they are. */
interface Task {
  account: Account | undefined;
  ended: boolean;
  clocks: number;
  stalls: number;
}

const NO_GOAL = "(no goal)";
const COMPILED = "(compiled clauses)";

function byClocks<T extends { clocks: number; name: string }>(rows: Iterable<T>): T[] {
  return [...rows].filter(({ clocks }) => clocks > 0).sort((a, b) => b.clocks - a.clocks || (a.name < b.name ? -1 : 1));
}

/** It must see every clock from the one in which it is made. */
export class Profiler implements Observer {
  private readonly code: CodeMap;
  private readonly from: number;
  private to: number;
  /** By the index of an instruction: how often it was executed, and the other clocks that it cost. */
  private readonly executions: Record<Processor, Float64Array>;
  private readonly delays: Record<Processor, Float64Array>;
  private readonly stalls = new Float64Array(Stall.Count);
  private readonly accounts = new Map<string, Account>();
  /** By the index of a UNIRED instruction: the predicate whose goal a context is working on when it gets there. */
  private readonly owners: (Account | undefined)[];
  private readonly tasks: Task[];

  constructor(
    private readonly machine: Machine,
    image: Image,
  ) {
    const code = (this.code = new CodeMap(image));
    const counters = (): Record<Processor, Float64Array> => ({
      unired: new Float64Array(code.unired.length),
      sparc: new Float64Array(code.sparc.length),
      nip: new Float64Array(code.nip.length),
    });
    this.from = this.to = machine.clock;
    this.executions = counters();
    this.delays = counters();
    this.owners = Array.from({ length: code.unired.length }, (_, index) => {
      const owner = code.goalAt(code.unired.address(index));
      return owner === undefined ? undefined : this.account(owner);
    });
    const task = (): Task => ({ account: undefined, ended: false, clocks: 0, stalls: 0 });
    this.tasks = Array.from({ length: machine.ius.length * Contexts.Most }, task);
  }

  executed(iu: number, processor: Processor, pc: number, lane: number): void {
    const index = this.code[processor].index(pc);
    this.executions[processor][index]++;
    if (processor !== "unired") return;
    const task = this.charge(iu, lane, pc);
    if (this.code.endsTask(pc)) task.ended = true;
  }

  reduced(iu: number, _pc: number, context: number): void {
    (this.tasks[iu * Contexts.Most + context].account ?? this.account(NO_GOAL)).reductions++;
  }

  held(_iu: number, processor: Processor, pc: number): void {
    this.delay(processor, pc);
  }

  stalled(iu: number, cause: Stall, pc: number, context: number): void {
    this.stalls[cause]++;
    this.delay("unired", pc);
    // The instruction to blame may be one that was only fetched, so it says nothing about whose goal this is.
    const task = this.tasks[iu * Contexts.Most + context];
    if (task.ended && cause === Stall.TaskSwitch && !this.code.endsTask(pc)) this.begin(task);
    task.clocks++;
    task.stalls++;
  }

  clocked(): void {
    this.to++;
  }

  profile(): Profile {
    const { machine, from, to } = this;
    const accounts = new Map([...this.accounts].map(([name, account]) => [name, { ...account }]));
    if (!accounts.has(NO_GOAL)) accounts.set(NO_GOAL, { name: NO_GOAL, reductions: 0, clocks: 0, stalls: 0 });
    for (const { account, clocks, stalls } of this.tasks) {
      const total = accounts.get(account?.name ?? NO_GOAL)!;
      total.clocks += clocks;
      total.stalls += stalls;
    }
    const sum = (counts: Float64Array): number => counts.reduce((total, count) => total + count, 0);
    const instructions = sum(this.executions.unired);
    const stalls = Object.fromEntries(STALL_NAMES.map((name, cause) => [name, this.stalls[cause]]));
    // A fault leaves its clock unfinished, after some IUs have been counted in it.
    const idle = Math.max(0, (to - from) * machine.ius.length - instructions - sum(this.stalls));
    return {
      format: PROFILE_FORMAT,
      from,
      to,
      ius: machine.ius.length,
      unired: { instructions, stalls: stalls as Record<StallName, number>, idle },
      predicates: byClocks(accounts.values()),
      routines: byClocks(PROCESSORS.flatMap((processor) => this.routines(processor))),
    };
  }

  private routines(processor: Processor): RoutineProfile[] {
    const code = this.code[processor];
    const rows = new Map<string, Mutable<RoutineProfile>>();
    this.executions[processor].forEach((executions, index) => {
      const routine = code.routine(code.address(index));
      const name = routine.compiled ? COMPILED : routine.name;
      const row = rows.get(name) ?? { processor, name, instructions: 0, clocks: 0 };
      row.instructions += executions;
      row.clocks += executions + this.delays[processor][index];
      rows.set(name, row);
    });
    return [...rows.values()];
  }

  private delay(processor: Processor, pc: number): void {
    const code = this.code[processor];
    this.delays[processor][code.contains(pc) ? code.index(pc) : code.length - 1]++;
  }

  private charge(iu: number, context: number, pc: number): Task {
    const task = this.tasks[iu * Contexts.Most + context];
    if (task.ended) this.begin(task);
    const owner = this.owners[this.code.unired.index(pc)];
    if (owner !== undefined && owner !== task.account) {
      if (task.account) this.settle(task);
      task.account = owner;
    }
    task.clocks++;
    return task;
  }

  private begin(task: Task): void {
    this.settle(task);
    task.account = undefined;
    task.ended = false;
  }

  private settle(task: Task): void {
    const account = task.account ?? this.account(NO_GOAL);
    account.clocks += task.clocks;
    account.stalls += task.stalls;
    task.clocks = task.stalls = 0;
  }

  private account(name: string): Account {
    if (!this.accounts.has(name)) this.accounts.set(name, { name, reductions: 0, clocks: 0, stalls: 0 });
    return this.accounts.get(name)!;
  }
}
