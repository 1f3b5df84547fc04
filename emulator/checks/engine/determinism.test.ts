import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Run } from "../../run/run.js";
import { pie64, readStats } from "../kits/command.testkit.js";
import {
  built,
  imageOf,
  PATIENT,
  runMachine,
  scratchFile,
  scratchFolder,
  startMachine,
} from "../kits/machine.testkit.js";
import { look, settings } from "../kits/paths.testkit.js";
import { workload, WORKLOAD_ANSWER, workloadArguments } from "../kits/workload.testkit.js";

const runs = built<typeof import("../../run/run.js")>("run/run.js");

const BUSY_PRINTER = `
main :- say(5), spin(300).
say(0).
say(#N) :- write(N, _), M is N - 1, say(M).
spin(0).
spin(#N) :- M is N - 1, spin(M).`;
const CLOCKS_BETWEEN_COMPARISONS = 997;

/** The names of the state arrays that differ. */
function differences(one: Run, other: Run): string[] {
  const bytes = ({ machine }: Run, name: string) => {
    const { buffer, byteOffset, byteLength } = machine.state.arrays.get(name)!;
    return Buffer.from(buffer, byteOffset, byteLength);
  };
  const names = [...one.machine.state.arrays.keys()];
  return names.filter((name) => !bytes(one, name).equals(bytes(other, name)));
}

describe("a run with collections", PATIENT, () => {
  it("writes the same bytes to --stats each time, wherever its files are", async () => {
    const paths = ["first.json", "second.json"].map((name) => join(scratchFolder(), name));
    for (const path of paths) {
      expect(await pie64(...workloadArguments(), "--stats", path)).toMatchObject({ exit: 0, out: WORKLOAD_ANSWER });
    }
    const { realtime, local, global } = readStats(paths[0]).gc;
    expect(Math.min(realtime.words, local.words, global.words, global.remoteReferences)).toBeGreaterThan(0);
    expect(readFileSync(paths[1], "latin1")).toBe(readFileSync(paths[0], "latin1"));
  });

  it.each([4, 64])("has the same statistics when its %i IUs are evaluated in reverse", (ius) => {
    const { statistics } = runMachine(workload(ius));
    expect(statistics.status).toBe("finished");
    expect(statistics.gc.global.remoteReferences).toBeGreaterThan(0);
    expect(runMachine(workload(ius), { evaluation: "reversed" }).statistics).toEqual(statistics);
  });

  it("shows no sign that ticks are put off, whatever the SPARC's timing", () => {
    const clocks = fc.oneof({ weight: 4, arbitrary: fc.integer({ min: 1, max: 4 }) }, fc.integer({ min: 25, max: 40 }));
    const classes = ["alu", "load", "store", "jump", "branch", "annulled"];
    const timing = fc.tuple(...classes.map((name) => clocks.map((each) => `sparc.clocks.${name}=${each}`)));
    const steps = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 8, maxLength: 8 });
    const { files, goal } = workload();
    const property = fc.property(settings, timing, steps, (set, slow, lengths) => {
      const image = imageOf({ files, goal, set: [...set.filter((each) => !each.includes(".clocks.")), ...slow] });
      const [awake, reversed] = (["awake", "reversed"] as const).map(
        (evaluation) => startMachine(image, { evaluation }).run,
      );
      for (const length of lengths) {
        const limit = awake.machine.clock + length;
        expect(look(awake, limit)).toEqual(look(reversed, limit));
      }
    });
    fc.assert(property, { seed: 64, numRuns: 8, endOnFailure: true });
  });

  it("has exact statistics for a listener that reads them while it prints", () => {
    const image = imageOf({ files: [scratchFile("busy.fl", BUSY_PRINTER)], goal: "main", ius: "4" });
    const [awake, reversed] = (["awake", "reversed"] as const).map((evaluation) => {
      const seen: unknown[] = [];
      const run = new runs.Run(image, { evaluation, print: () => seen.push(run.statistics("interrupted")) });
      run.advance(Infinity);
      return seen;
    });
    expect(awake).toHaveLength(5);
    expect(awake).toEqual(reversed);
  });

  it("has the same statistics without the verifier", () => {
    expect(runMachine(workload(), { verify: false }).statistics).toEqual(runMachine(workload()).statistics);
  });

  it("goes through the same states when sleeping units are ticked too", () => {
    const image = imageOf(workload());
    const awake = startMachine(image).run;
    const everything = startMachine(image, { evaluation: "everything" }).run;
    for (let clock = 0, outcome; !outcome; clock += CLOCKS_BETWEEN_COMPARISONS) {
      outcome = awake.advance(clock);
      expect(everything.advance(clock)).toEqual(outcome);
      expect(differences(awake, everything), `at clock ${clock}`).toEqual([]);
    }
    expect(awake.advance(Infinity)?.status).toBe("finished");
    expect(awake.statistics("finished").gc.global.runs).toBeGreaterThan(0);
  });
});
