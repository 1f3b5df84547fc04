/** Where a run's clocks go: by predicate, by firmware routine, and UNIRED's stalls by cause. docs/tasks/profile.md has more. */
import type { Processor } from "../hardware/iu.js";
import type { NetworkStatistics } from "../hardware/network/network.js";
import type { Machine } from "../engine/machine.js";
import type { Cues, Observer } from "../engine/observation/observer.js";
import { Charge, Cost } from "../engine/observation/tally.js";
import type { Image } from "../toolchain/image.js";
import { CodeMap, PROCESSORS } from "../run/code.js";
import type { Statistics } from "../run/statistics.js";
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
  /** What the statistics' figures have grown by. */
  readonly networks: Statistics["networks"];
  readonly predicates: readonly PredicateProfile[];
  readonly routines: readonly RoutineProfile[];
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

const NO_GOAL = "(no goal)";
const COMPILED = "(compiled clauses)";

function byClocks<T extends { clocks: number; name: string }>(rows: Iterable<T>): T[] {
  return [...rows].filter(({ clocks }) => clocks > 0).sort((a, b) => b.clocks - a.clocks || (a.name < b.name ? -1 : 1));
}

/** It must be attached for every clock from the one in which it is made, once. A machine can have one. */
export class Profiler implements Observer {
  readonly counts = true;
  private readonly code: CodeMap;
  private readonly from: number;
  private to: number;
  private readonly networksBefore: Statistics["networks"];
  /** The accounts' numbers, in order. */
  private readonly accounts = new Map([[NO_GOAL, 0]]);

  constructor(
    private readonly machine: Machine,
    image: Image,
  ) {
    const { accounts } = this;
    const code = (this.code = new CodeMap(image));
    this.from = this.to = machine.clock;
    this.networksBefore = { pan: machine.pan.statistics(), daan: machine.daan.statistics() };
    const owners = Array.from({ length: code.unired.length }, (_, index) => {
      const owner = code.goalAt(code.unired.address(index)) ?? NO_GOAL;
      if (!accounts.has(owner)) accounts.set(owner, accounts.size);
      return accounts.get(owner)!;
    });
    machine.startTally(owners);
  }

  cues(): Cues {
    return {};
  }

  clocked(): void {
    this.to = this.machine.clock;
  }

  profile(): Profile {
    const { machine, from } = this;
    const { tally } = machine;
    // No `clocked` follows a fault, and the debugger may have gone back.
    const to = Math.max(this.to, machine.clock);
    const pending = machine.tallies.flatMap((each) => each.settle(to));
    const accounts = [...this.accounts].map(([name, number]) => {
      const charged = (charge: Charge): number => tally.accounts[number * Charge.Count + charge];
      return {
        name,
        reductions: charged(Charge.Reductions),
        clocks: charged(Charge.Clocks),
        stalls: charged(Charge.Stalls),
      };
    });
    for (const { account, clocks, stalls } of pending) {
      accounts[account].clocks += clocks;
      accounts[account].stalls += stalls;
    }
    const sum = (counts: Float64Array): number => counts.reduce((total, count) => total + count, 0);
    const instructions = sum(tally.costs.unired.filter((_, at) => at % Cost.Count === Cost.Executions));
    const stalls = Object.fromEntries(STALL_NAMES.map((name, cause) => [name, tally.stalls[cause]]));
    // A fault leaves its clock unfinished, after some IUs have been counted in it.
    const idle = Math.max(0, (to - from) * machine.ius.length - instructions - sum(tally.stalls));
    return {
      format: PROFILE_FORMAT,
      from,
      to,
      ius: machine.ius.length,
      unired: { instructions, stalls: stalls as Record<StallName, number>, idle },
      networks: { pan: this.growthOf("pan"), daan: this.growthOf("daan") },
      predicates: byClocks(accounts),
      routines: byClocks(PROCESSORS.flatMap((processor) => this.routines(processor))),
    };
  }

  private growthOf(network: "pan" | "daan"): NetworkStatistics {
    const figures = this.machine[network].statistics();
    for (const key of Object.keys(figures) as (keyof NetworkStatistics)[])
      figures[key] -= this.networksBefore[network][key];
    return figures;
  }

  private routines(processor: Processor): RoutineProfile[] {
    const code = this.code[processor];
    const rows = new Map<string, Mutable<RoutineProfile>>();
    const costs = this.machine.tally.costs[processor];
    for (let index = 0; index < code.length; index++) {
      const executions = costs[index * Cost.Count + Cost.Executions];
      const routine = code.routine(code.address(index));
      const name = routine.compiled ? COMPILED : routine.name;
      const row = rows.get(name) ?? { processor, name, instructions: 0, clocks: 0 };
      row.instructions += executions;
      row.clocks += executions + costs[index * Cost.Count + Cost.Delays];
      rows.set(name, row);
    }
    return [...rows.values()];
  }
}
