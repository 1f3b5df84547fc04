import { describe, expect, it, vi } from "vitest";
import { Host, HostTotal, Phase } from "./host.js";
import { Event, Host as Call } from "./signals.js";
import { MachineState } from "./state.js";

const LATENCY = 5;

function make(collectEvery = 0) {
  const listener = { print: vi.fn(), failed: vi.fn(), localCollection: vi.fn(), globalCollection: vi.fn() };
  const machine = { clock: 0, tasks: 0 };
  const events: [clock: number, event: Event][] = [];
  const served: [clock: number, iu: number][] = [];
  const wiring = {
    broadcast: (event: Event) => void events.push([machine.clock, event]),
    acknowledge: (iu: number) => void served.push([machine.clock, iu]),
    tasks: () => machine.tasks,
  };
  const host = new Host(new MachineState(), { ius: 4, latency: LATENCY, collectEvery }, wiring, listener);
  /** Like the machine, it ticks the host only when that is due or all is silent. */
  const run = (clocks: number, silent = false) => {
    for (; clocks > 0; clocks--, machine.clock++) {
      if (silent || machine.clock >= host.due) host.tick(machine.clock, silent);
    }
  };
  const call = (iu: number, code: Call, a = 0, b = 0) => host.call(machine.clock, iu, code, a, b);
  const barrier = () => {
    run(LATENCY + 1, true);
    return host.phase;
  };
  return { host, listener, machine, events, served, run, call, barrier };
}

describe("a host call", () => {
  it("is served after the latency, the lowest IU first", () => {
    const { call, run, served, listener } = make();
    call(3, Call.Print, 30);
    call(1, Call.Print, 10);
    run(2);
    call(0, Call.Print, 0);
    run(20);
    expect(listener.print.mock.calls.flat()).toEqual([10, 30, 0]);
    expect(served.map(([clock]) => clock)).toEqual([LATENCY, LATENCY, LATENCY + 2]);
    expect(served.map(([, iu]) => iu)).toEqual([1, 3, 0]);
  });

  it("reports a failed goal and lets the run go on", () => {
    const { host, call, run, listener } = make();
    call(0, Call.Failed, 77);
    run(20);
    expect([listener.failed.mock.calls, host.totals[HostTotal.Failures], host.ending]).toEqual([[[77]], 1, undefined]);
  });

  it.each([
    ["error", Call.Error],
    ["out-of-memory", Call.OutOfMemory],
  ])("ends the run with %s, before any later IU is served", (kind, code) => {
    const { host, call, run, listener } = make();
    call(2, code, 3, 99);
    call(3, Call.Print);
    run(LATENCY + 1);
    expect(host.ending).toEqual({ kind, iu: 2, cause: 3, frame: 99 });
    expect(listener.print).not.toHaveBeenCalled();
  });

  it("faults if it is unknown, or the IU's last call is still waiting", () => {
    const { call } = make();
    expect(() => call(0, 99 as Call)).toThrow("unknown");
    call(0, Call.Print);
    expect(() => call(0, Call.Print)).toThrow("before its last call was served");
  });
});

describe("the host", () => {
  it("ends the run one latency after the machine falls silent", () => {
    const { host, run } = make();
    run(50);
    run(LATENCY, true);
    expect(host.ending).toBeUndefined();
    run(1, true);
    expect(host.ending).toEqual({ kind: "silence" });
  });

  it("does not take an IU that waits for it as silence", () => {
    const { host, call, barrier, run } = make();
    call(0, Call.Print);
    barrier();
    run(50);
    expect(host.ending).toBeUndefined();
  });

  it("leads one global collection through its four barriers, however many IUs ask", () => {
    const { host, call, run, barrier, events, listener } = make();
    call(0, Call.Collect);
    call(1, Call.Collect);
    run(50);
    expect(host.phase).toBe(Phase.Stopping);
    expect([1, 2, 3, 4].map(barrier)).toEqual([Phase.Marking, Phase.PhaseOne, Phase.PhaseTwo, Phase.Computing]);
    expect(events).toEqual([[LATENCY, Event.Stop], ...[55, 61, 67, 73].map((clock) => [clock, Event.Proceed])]);
    expect(listener.globalCollection.mock.calls.flat()).toEqual([true, false]);
    expect([host.totals[HostTotal.GlobalRuns], host.totals[HostTotal.GlobalClocks]]).toEqual([1, 73 - 55]);
  });

  it("has marking undone before it ends the run for a full table", () => {
    const { host, call, run, barrier, events } = make();
    call(0, Call.Collect);
    run(10);
    barrier();
    call(2, Call.TableFull);
    run(10);
    expect([barrier(), events.at(-1)?.[1], host.ending]).toEqual([Phase.Abandoning, Event.Abandon, undefined]);
    barrier();
    expect(host.ending).toEqual({ kind: "table-full", iu: 2 });
  });

  it("forces collections an interval of computation apart", () => {
    const { host, machine, run, barrier, events } = make(100);
    machine.tasks++;
    run(101);
    [1, 2, 3, 4].forEach(barrier);
    const resumed = machine.clock - 1;
    machine.tasks++;
    run(200);
    expect(events.filter(([, event]) => event === Event.Force).map(([clock]) => clock)).toEqual([100, resumed + 100]);
    expect(host.totals[HostTotal.ForcedRuns]).toBe(1);
  });

  it("holds a forced collection back until a task has started", () => {
    const { machine, run, events } = make(10);
    run(40);
    machine.tasks++;
    run(1);
    expect(events).toEqual([[40, Event.Force]]);
  });

  it("times local collections that overlap", () => {
    const { host } = make();
    host.collecting(10, 0, true);
    host.collecting(12, 1, true);
    host.collecting(20, 0, false);
    host.collecting(42, 1, false);
    expect([host.totals[HostTotal.LocalRuns], host.totals[HostTotal.LocalClocks]]).toEqual([2, 40]);
  });
});
