import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { built, imageOf, PATIENT, runMachine, scratchFile, startMachine } from "../../checks/kits/machine.testkit.js";
import { workload } from "../../checks/kits/workload.testkit.js";
import { Port } from "../../hardware/signals.js";
import { hashState } from "../../checks/kits/debugger.testkit.js";

const { decodeSnapshot, encodeSnapshot, resumeRun } = built<typeof import("./snapshot.js")>("run/snapshot/snapshot.js");
const { pack, unpack, SnapshotError } = built<typeof import("./container.js")>("run/snapshot/container.js");

function resume(bytes, print = () => {}) {
  return resumeRun(decodeSnapshot(bytes), { print, verify: true });
}

function runTo(image, clock) {
  const { run, lines } = startMachine(image);
  run.advance(clock);
  return { run, lines };
}

/** A snapshot whose JSON has been changed, as another release might have written it. */
function rewritten(bytes, change) {
  const content = Buffer.from(unpack(bytes));
  const end = 4 + content.readUInt32LE(0);
  const description = JSON.parse(content.subarray(4, end).toString());
  change(description);
  const json = Buffer.from(JSON.stringify(description));
  return pack(Buffer.concat([new Uint8Array(Uint32Array.of(json.length).buffer), json, content.subarray(end)]));
}

/** The clocks of a run, by what the machine is in the middle of. */
function moments(image) {
  const { run } = startMachine(image);
  const { host, pan, daan, ius } = run.machine;
  const kinds = new Map();
  const note = (kind) => (kinds.get(kind) ?? kinds.set(kind, []).get(kind)).push(run.machine.clock);
  run.machine.observe({
    clocked() {
      note(`phase ${host.phase}`);
      if (ius.some(({ iu }) => pan.connectedTo(iu) >= 0)) note("a PAN circuit");
      if (ius.some(({ iu }) => daan.connectedTo(iu) >= 0)) note(`a DAAN circuit in phase ${host.phase}`);
      if (ius.some(({ controls }) => controls.ports[Port.Collecting])) note("a local collection");
    },
  });
  const outcome = run.advance(Infinity)!;
  return { kinds, outcome, statistics: JSON.stringify(run.statistics(outcome.status)), hash: hashState(run.machine) };
}

describe("a resumed run", PATIENT, () => {
  it.each(["paper", "unired2"])("ends as an unbroken one does, wherever it was saved, under %s", (preset) => {
    const image = imageOf({ ...workload(), preset, gcEvery: preset === "paper" ? "20000" : "3000" });
    const { kinds, outcome, statistics, hash } = moments(image);
    const circuits = [0, 2, 4].map((phase) => `a DAAN circuit in phase ${phase}`);
    expect([...kinds.keys()]).toEqual(
      expect.arrayContaining([...circuits, "a PAN circuit", "a local collection", "phase 3"]),
    );
    for (const [kind, clocks] of kinds) {
      const property = fc.property(fc.noBias(fc.nat(clocks.length - 1)), (index) => {
        const saved = runTo(image, clocks[index]).run;
        const resumed = resume(encodeSnapshot(saved));
        expect(hashState(resumed.machine), kind).toBe(hashState(saved.machine));
        expect(resumed.advance(Infinity), kind).toEqual(outcome);
        expect(JSON.stringify(resumed.statistics(outcome.status)), kind).toBe(statistics);
        expect(hashState(resumed.machine), kind).toBe(hash);
      });
      fc.assert(property, { seed: clocks.length, numRuns: 2, endOnFailure: true });
    }
  });

  it.each([
    [
      "failures.fl",
      "main :- no(1), down(9, true).\nno(2).\ndown(0, true) :- no(3).\ndown(#N, true) :- write(N, D), M is N - 1, down(M, D).",
    ],
    ["failure.ghc", "main :- true | down(9).\ndown(N) :- N > 0 | M := N - 1, down(M)."],
  ])("prints the rest of the output of %s, and reports the same failures", (name, text) => {
    const flags = { files: [scratchFile(name, text)], goal: "main", ius: "2", set: ["lmem.words=32768"] };
    const whole = runMachine(flags);
    expect(whole.statistics.failures > 0 || whole.status === "error").toBe(true);
    for (const clock of [0, whole.statistics.clocks >> 1, whole.statistics.clocks]) {
      const { run, lines } = runTo(imageOf(flags), clock);
      const resumed = resume(encodeSnapshot(run), (text) => lines.push(text));
      expect(resumed.advance(Infinity)!.message).toBe(whole.message);
      expect([lines.join(""), resumed.failedGoals]).toEqual([whole.out, whole.run.failedGoals]);
    }
  });
});

describe("a snapshot", PATIENT, () => {
  const save = (flags = workload()) => encodeSnapshot(runTo(imageOf(flags), 3000).run);

  it("grows with the memory in use, not with the memory there is", () => {
    expect(save({ ...workload(16), set: [] }).length).toBeLessThan(2 * save().length);
  });

  it("is refused if it is cut anywhere, or has any byte changed", () => {
    const bytes = save();
    const place = fc.oneof(fc.nat(60), fc.noBias(fc.nat(bytes.length - 1)));
    const property = fc.property(place, fc.integer({ min: 1, max: 255 }), (at, change) => {
      expect(() => decodeSnapshot(bytes.subarray(0, at))).toThrow(at === 0 ? "it is empty" : "it is cut short");
      expect(() => decodeSnapshot(bytes.with(at, bytes[at] ^ change))).toThrow(
        /damaged|cut short|not a PIE64 snapshot/,
      );
    });
    fc.assert(property, { seed: 9, numRuns: 150 });
  });

  it("is refused with the reason if it is something else", () => {
    const bytes = save();
    const asText = Buffer.from(Buffer.from(bytes).toString("utf8"));
    const cases = [
      [Buffer.from("main :- true.\n"), "it is not a PIE64 snapshot"],
      [asText, "text mode"],
      [Buffer.concat([bytes, Buffer.from("\n")]), "it is damaged"],
      [pack(unpack(bytes), 2), "it has format 2"],
      [pack(Buffer.from("no JSON")), "not what pie64 writes"],
      [rewritten(bytes, ({ conventions }) => conventions.TAG_LIST++), "other hardware: TAG_LIST"],
      [rewritten(bytes, ({ arrays }) => arrays.push(["iu0.cache", 4, []])), "no room for its iu0.cache"],
    ];
    for (const [file, reason] of cases) {
      expect(() => resume(file), reason).toThrow(SnapshotError);
      expect(() => resume(file)).toThrow(reason);
    }
  });

  it("opens in a release that has more settings, state and instructions", () => {
    const older = rewritten(save(), ({ conventions, arrays, image }) => {
      delete conventions["UNIRED fork"];
      delete image.fields.config["host.latency"];
      arrays.splice(
        arrays.findIndex(([name]) => name === "iu1.sparc.windows"),
        1,
      );
    });
    const resumed = resume(older);
    expect(resumed.statistics(resumed.advance(Infinity)!.status)).toEqual(runMachine(workload()).statistics);
  });
});
