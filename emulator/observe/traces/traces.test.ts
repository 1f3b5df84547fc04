import { describe, expect, it } from "vitest";
import { built, imageOf, PATIENT, runMachine, scratchFile, startMachine } from "../../checks/kits/machine.testkit.js";
import { workload } from "../../checks/kits/workload.testkit.js";
import { debugRun } from "../../checks/kits/debugger.testkit.js";
import { readVcd } from "./vcd.testkit.js";
import { microseconds } from "./trace-events.js";

const { VcdTrace } = built<typeof import("./vcd.js")>("observe/traces/vcd.js");
const { EventTrace } = built<typeof import("./trace-events.js")>("observe/traces/trace-events.js");

function traced(Writer, { flags = workload(), ius = [1], range, drive = (run) => run.advance(Infinity) } = {}) {
  const { run } = startMachine(imageOf(flags));
  const pieces = [];
  const trace = new Writer(run, ius, (text) => pieces.push(text));
  run.witness(trace, range);
  drive(run);
  trace.end();
  return { text: pieces.join(""), pieces: pieces.length, statistics: run.statistics("finished") };
}

/** The clocks for which a signal has a value that passes the test. */
function clocksWith({ signals, end }, name, test) {
  const changes = signals.get(name);
  return changes.reduce(
    (sum, [time, value], index) => sum + (test(value) ? (changes[index + 1]?.[0] ?? end) - time : 0),
    0,
  );
}

describe("a waveform", PATIENT, () => {
  it("is streamed, agrees with the statistics, and leaves them as they are", () => {
    const { text, pieces, statistics } = traced(VcdTrace);
    expect(statistics).toEqual(runMachine(workload()).statistics);
    expect(pieces).toBeGreaterThan(1000);
    const vcd = readVcd(text);
    const executes = (unit) => clocksWith(vcd, `pie64.iu1.${unit}.executes`, (value) => value === "1");
    const { unired, sparc, nip, reductions } = statistics.ius[1];
    const nips = ["pan_master", "pan_slave", "daan_master", "daan_slave"].reduce(
      (sum, name) => sum + executes(name),
      0,
    );
    expect([vcd.end, executes("unired"), executes("sparc"), nips]).toEqual([
      statistics.clocks,
      unired.instructions,
      sparc.instructions,
      nip.instructions,
    ]);
    expect(parseInt(vcd.signals.get("pie64.iu1.reductions").at(-1)[1], 2)).toBe(reductions);
    expect(clocksWith(vcd, "pie64.phase", (value) => /^(marking|phase-)/.test(value))).toBe(
      statistics.gc.global.clocks,
    );
    expect([...vcd.signals.keys()].filter((name) => /iu[^1]/.test(name))).toEqual([]);
  });

  it("of a range is that part of the whole, even if the debugger runs it again and again", () => {
    const range = { from: 5000, to: 9000 };
    const whole = readVcd(traced(VcdTrace, { drive: (run) => run.advance(range.to) }).text);
    const drive = (run) =>
      debugRun(run).type("goto 6000", "back 3000", "goto 7000", "back 1", "step 2", "goto 0", "goto 12000");
    const part = readVcd(traced(VcdTrace, { range, drive }).text);
    expect(part.end).toBe(range.to);
    for (const [name, changes] of whole.signals) {
      const first = changes.findLast(([time]) => time <= range.from)[1];
      expect(part.signals.get(name), name).toEqual([
        [range.from, first],
        ...changes.filter(([time]) => time > range.from),
      ]);
    }
  });

  it("escapes a predicate's name", () => {
    const flags = { files: [scratchFile("odd.fl", "main :- 'é \\\\'.\n'é \\\\'.")], goal: "main", ius: "1" };
    expect(traced(VcdTrace, { flags, ius: [0] }).text).toContain("\ns\\303\\251\\040\\134/0 ");
  });
});

describe("a timeline", PATIENT, () => {
  it("has a slice for each goal and collection, none overlapping, and leaves the statistics as they are", () => {
    const { text, statistics } = traced(EventTrace, { ius: [0, 1, 2, 3] });
    expect(statistics).toEqual(runMachine(workload()).statistics);
    const slices = JSON.parse(text).traceEvents.filter(({ ph }) => ph === "X");
    const named = (name) => slices.filter((slice) => slice.name === name);
    const clocks = (some) => some.reduce((sum, { dur }) => sum + Math.round(10 * dur), 0);
    const { local, global } = statistics.gc;
    expect([named("marking").length, named("local collection").length]).toEqual([global.runs, local.runs]);
    expect(clocks(named("local collection"))).toBe(local.clocks);
    expect(named("remote_mark").length).toBe(global.remoteReferences);
    expect(named("send_goal").length).toBe(statistics.goals.sent + statistics.goals.refused);
    expect(named("tree/3").length).toBeGreaterThanOrEqual(255);
    const ends = new Map();
    const overlapping = slices.filter(({ tid, ts, dur }) => {
      const overlaps = dur <= 0 || Math.round(10 * ts) < (ends.get(tid) ?? 0);
      ends.set(tid, Math.round(10 * (ts + dur)));
      return overlaps;
    });
    expect(overlapping).toEqual([]);
  });

  it("has an arrow for each goal that is woken, or sent and then run, from a slice to the start of a task", () => {
    const text =
      "main :- wait(X), call_at(give(X), 1), wait(Y), later(9, Y).\nwait(a).\ngive(X) :- X = a.\nlater(0, Y) :- Y = a.\nlater(#N, Y) :- M is N - 1, later(M, Y).\n";
    const flags = { files: [scratchFile("flows.fl", text)], goal: "main", ius: "2", set: ["pan.placement=local"] };
    const trace = traced(EventTrace, { flags, ius: [0, 1] });
    const events = JSON.parse(trace.text).traceEvents;
    const [starts, ends, slices] = ["s", "f", "X"].map((kind) => events.filter(({ ph }) => ph === kind));
    const { goals, suspensions } = trace.statistics;
    const counts = ["goal sent", "goal woken"].map((name) => starts.filter((each) => each.name === name).length);
    expect(counts).toEqual([goals.sent, suspensions]);
    expect(starts.filter(({ pid }, index) => pid !== ends[index].pid)).toHaveLength(2);
    for (const { tid, ts } of starts)
      expect(slices.some((each) => each.tid === tid && each.ts <= ts && ts < each.ts + each.dur)).toBe(true);
    for (const { tid, ts } of ends) expect(slices.some((each) => each.tid === tid && each.ts === ts)).toBe(true);
  });
});

it("gives times that stay whole clocks when an importer truncates them to nanoseconds", () => {
  const clocks = Array.from({ length: 200_000 }, (_, n) => (n % 2 ? n >> 1 : n * 50_021 + (n % 7)));
  expect(clocks.filter((clock) => Math.trunc(microseconds(clock) * 1000) !== clock * 100)).toEqual([]);
});
