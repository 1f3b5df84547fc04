import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { Run } from "../../run/run.js";
import { pie64, readStats } from "../kits/command.testkit.js";
import { imageOf, PATIENT, runMachine, scratchFolder, startMachine } from "../kits/machine.testkit.js";
import { workload, WORKLOAD_ANSWER, workloadArguments } from "../kits/workload.testkit.js";

const CLOCKS_BETWEEN_COMPARISONS = 997;

/** The names of the state arrays that differ. Who is awake is the emulator's bookkeeping, and does not count. */
function differences(one: Run, other: Run): string[] {
  const bytes = ({ machine }: Run, name: string) => {
    const { buffer, byteOffset, byteLength } = machine.state.arrays.get(name)!;
    return Buffer.from(buffer, byteOffset, byteLength);
  };
  const names = [...one.machine.state.arrays.keys()].filter((name) => !name.startsWith("alarm."));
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
