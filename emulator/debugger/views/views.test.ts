import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { built, PATIENT, runMachine, scratchFile } from "../../checks/kits/machine.testkit.js";
import { workload } from "../../checks/kits/workload.testkit.js";
import { addressOf, Word } from "../../hardware/word.js";
import { debug } from "../../checks/kits/debugger.testkit.js";

const { goalsView } = built<typeof import("./goals.js")>("debugger/views/goals.js");
const { networkViews } = built<typeof import("./network.js")>("debugger/views/network.js");
const { pagesView } = built<typeof import("./pages.js")>("debugger/views/pages.js");
const { reversedCells } = built<typeof import("./words.js")>("debugger/views/words.js");

const SUBJECTS = ["pipeline 64", "registers", "registers nip", "goals", "pages", "nip", "network", "ius"];

describe("the views", PATIENT, () => {
  it.each(["paper", "unired2"])("can be shown at any clock under %s, and change nothing", (preset) => {
    const flags = { ...workload(), preset };
    const { core, type } = debug(flags);
    const { firstPage } = core.scene.image.map;
    const commands = [
      ...SUBJECTS.map((subject) => `info ${subject}`),
      "print S",
      "disassemble",
      "x 0 40",
      `x ${firstPage * 128} 600`,
    ];
    const clocks = fc.sample(fc.noBias(fc.nat(runMachine(flags).statistics.clocks)), { seed: 8, numRuns: 30 });
    for (const clock of [0, ...clocks.sort((a, b) => a - b)]) {
      const hash = type(`goto ${clock}`, `iu ${clock % 4}`, "hash");
      for (const command of commands) expect(type(command), `${command} at ${clock}`).not.toMatch(/undefined|NaN|^$/);
      expect(type("hash")).toBe(hash);
    }
  });

  it("give the same pipeline whether it was stepped through or replayed", () => {
    const { core, type } = debug(workload());
    type("next 5 iu 1", "back 200", ...Array(30).fill("step 7"));
    const { clock } = core;
    const stepped = type("info pipeline 64");
    expect(stepped).toMatch(/FDE.*\[stall: (\w+)\].*\n {2}\1: /s);
    expect(type("iu 2", "step 20000", `goto ${clock}`, "iu 1", "info pipeline 64")).toBe(stepped);
  });

  it("list the goals that the collector takes for roots", () => {
    const { core, type } = debug(workload());
    const { scene } = core;
    const { constants } = scene.image.unired;
    type("break gc stopping", "continue");
    const load = (iu) => scene.namedRegister(iu, { processor: "sparc" }, "queued", "schedule");
    for (const { iu } of scene.machine.ius)
      expect(Math.abs(goalsView(scene, iu).active.length - load(iu)!)).toBeLessThan(6);
    type("break gc global", "continue");
    const views = scene.machine.ius.map(({ iu }) => goalsView(scene, iu));
    expect(views.map(({ active }) => active.length)).toEqual(views.map(({ iu }) => load(iu)));
    expect(views.map(({ suspended }) => suspended.length)).toEqual(
      views.map(({ iu }) => scene.heap.queue(iu, constants.get("SYSTEM_SUSPENDED")).length),
    );
    const goals = views.flatMap(({ suspended }) => suspended.goals.map(({ goal }) => goal.text));
    expect(goals).toContainEqual(expect.stringMatching(/^later\(_\d_\d+,.*,_0_\d+\)$/));
  });

  it("show pages that add up to the statistics", () => {
    const { core, type } = debug(workload());
    type("break gc global", "continue", "continue");
    const pages = core.scene.machine.ius.flatMap(({ iu }) => pagesView(core.scene, iu).pages);
    expect(pages.reduce((sum, { fill }) => sum + fill, 0)).toBe(core.run.statistics("interrupted").alloc.heldWords);
    const texts = core.scene.machine.ius.map(({ iu }) => type(`iu ${iu}`, "info pages"));
    expect(texts.join()).toMatch(/heap.*goalframe|goalframe.*heap/s);
  });

  it("trace each circuit through the switches that the Omega wiring dictates", () => {
    const { core, type } = debug(workload(16));
    const states = new Set();
    type("next 150");
    for (let clock = 0; !core.run.advance(core.clock + 1) && (clock < 500 || states.size < 4); clock++) {
      for (const { circuits } of networkViews(core.scene)) {
        const outputs = circuits.flatMap(({ hops }) => hops.filter(({ output }) => output !== undefined));
        expect(new Set(outputs.map(({ stage, row, output }) => `${stage} ${row} ${output}`)).size).toBe(outputs.length);
        for (const { from, to, hops, state } of circuits) {
          states.add(state);
          let line = from;
          for (const { row, input, output } of hops) {
            expect(4 * row + input).toBe(((4 * line) % 64) + (line >> 4));
            line = 4 * row + output;
          }
          if (state === "connected") expect([hops.length, line]).toEqual([3, to]);
        }
      }
    }
    expect([...states].sort()).toEqual(["acknowledging", "blocked", "connected", "requesting"]);
  });

  it("find the pointers that marking has reversed", () => {
    const text =
      "main(T) :- nest(40, [], T), spin(400).\nnest(0, A, T) :- T = A.\nnest(#N, A, T) :- M is N - 1, nest(M, f(a, A), T).\nspin(0).\nspin(#N) :- M is N - 1, spin(M).";
    const set = ["lmem.words=32768", "unired.contexts=1"];
    const { core, type } = debug({
      files: [scratchFile("nest.fl", text)],
      goal: "main(T)",
      ius: "1",
      gcEvery: "5000",
      set,
    });
    const whole = type("watch T", "continue", "delete", "break gc global", "continue", "print T");
    expect(whole).toMatch(/^T = f\(a,f\(a,/);
    const words = core.scene.heap.words(0);
    const before = words.slice();
    const first = core.scene.image.map.firstPage * core.scene.heap.pageWords;
    const root = core.scene.image.unired.constants.get("SYSTEM_ANSWERS")!;
    const seen = { most: 0, clocks: 0, exact: 0 };
    for (
      const { host } = core.scene.machine, marking = host.phase;
      host.phase === marking;
      core.run.advance(core.clock + 1)
    ) {
      const found = reversedCells(core.scene, 0);
      if (found.size === 0) continue;
      const changed = addressOf(words[root] ^ before[root]) === 0 ? [] : [root];
      for (let at = first; at < first + 8192; at++) if (addressOf(words[at] ^ before[at]) !== 0) changed.push(at);
      expect(changed).toEqual(expect.arrayContaining([...found]));
      seen.clocks++;
      if (changed.length === found.size) seen.exact++;
      if (found.size > seen.most) Object.assign(seen, { most: found.size, clock: core.clock, cell: [...found][5] });
    }
    expect(seen.most).toBeGreaterThanOrEqual(39);
    expect(seen.exact).toBeGreaterThan(0.9 * seen.clocks);
    expect(type(`goto ${seen.clock}`, `print ${seen.cell}`)).toMatch(/marked.*reversed: the way back leads to 0:\d+/);
    expect(type("print T")).toContain("marking has reversed one of its pointers");

    type("break gc phase-one", "continue");
    while (!words.subarray(first, first + 8192).some((word) => word & Word.Flag)) type("step 20");
    expect(type(`x ${first} 8192`)).toMatch(/flagged .*threaded: the cell at 0:\d+ waits/);
    expect(type("delete", "break gc end", "continue", "print T")).toBe(whole);
  });
});
