import { expect, test } from "vitest";
import { imageOf, PATIENT, ROOT, startMachine } from "../checks/kits/machine.testkit.js";
import type { MachineEvent } from "../run/run.js";
import { complete, debugRun } from "../checks/kits/debugger.testkit.js";

test("the intervals add up to the statistics and show each collection, however the run got there", PATIENT, () => {
  const image = imageOf({ files: [`${ROOT}/programs/queens.fl`], goal: "queens(4, N)", ius: "4", gcEvery: "9000" });
  const events: MachineEvent[] = [];
  const { run } = startMachine(image, { log: (event) => events.push(event) });
  const { core } = debugRun(run, { charted: true });
  for (const clock of [5001, 17, 20_003, Infinity]) complete(core.goto(clock));
  const { clocks, ius } = run.statistics("finished");
  complete(core.goto(100));

  const intervals = core.timeline.activity!.intervals();
  expect(clocks).toBeGreaterThan(2 * 16 * 1024); // so that they have been thinned
  expect(intervals.length).toBeLessThanOrEqual(1025);
  expect([0, ...intervals.map(({ to }) => to)]).toEqual([...intervals.map(({ from }) => from), clocks]);
  const busy = intervals.reduce((sum, { from, to, busy }) => sum + busy * (to - from) * ius.length, 0);
  expect(busy).toBeCloseTo(ius.reduce((sum, { busyClocks }) => sum + busyClocks, 0));

  const global = events.filter(({ event }) => event === "global collection").map(({ clock }) => clock);
  const spans = global.flatMap((clock, at) => (at % 2 === 0 ? [[clock, global[at + 1]]] : []));
  expect(spans.length).toBeGreaterThan(1);
  expect(intervals.map(({ global }) => global)).toEqual(
    intervals.map(({ from, to }) => spans.some(([begins, ends]) => begins <= to && ends > from)),
  );
  const local = events.filter(({ event }) => event === "local collection");
  expect(new Set(local.map(({ clock }) => intervals.find(({ to }) => clock < to)!.local))).toEqual(new Set([true]));
  expect(intervals[0].local).toBe(false);
});
