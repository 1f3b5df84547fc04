import { describe, expect, it } from "vitest";
import { built, imageOf, PATIENT, startMachine } from "../../checks/kits/machine.testkit.js";
import { workload } from "../../checks/kits/workload.testkit.js";
import { Area } from "../../hardware/signals.js";
import { integerWord, Word } from "../../hardware/word.js";
import { Page } from "../../toolchain/runtime.js";
import type { Heap, PageInfo } from "./heap.js";

const heaps = built<typeof import("./heap.js")>("run/heap/heap.js");

/** The last element of the workload's list. */
const LIVE_INTEGER = integerWord(60);

/** Damages IU 0's first heap page as the first global collection ends, just before the verifier looks. */
function runDamaged(damage: (words: Int32Array, page: PageInfo, heap: Heap) => void) {
  const image = imageOf(workload(1));
  const { run } = startMachine(image, {
    verify: "ends",
    log: ({ event, stage }) => {
      if (event !== "global collection" || stage !== "ends") return;
      const heap = new heaps.Heap(run.machine, image);
      damage(
        heap.words(0),
        heap.pages(0).find(({ kind }) => kind === Area.Heap)!,
        heap,
      );
    },
  });
  return run.advance(Infinity)!;
}

function fault(reason: string) {
  return {
    status: "fault",
    message: expect.stringMatching(`verification failed after a global collection: .*${reason}`),
  };
}

describe("the verifier", PATIENT, () => {
  it("passes a heap that nobody has damaged", () => {
    expect(runDamaged(() => {}).status).toBe("finished");
  });

  it("catches a wrong page count", () => {
    const outcome = runDamaged((words, { number }, { image }) => {
      words[image.map.pageTable + (number << Page.EntryBits) + Page.Count]++;
    });
    expect(outcome).toMatchObject(fault("has the count 1, not 0"));
  });

  it.each([
    ["mark", Word.Mark],
    ["flag", Word.Flag],
  ])("catches a left-over %s bit", (_, bit) => {
    const outcome = runDamaged((words, { base }) => (words[words.indexOf(LIVE_INTEGER, base)] |= bit));
    expect(outcome).toMatchObject(fault("a collector bit is set"));
  });

  it("catches a live integer that has changed", () => {
    const outcome = runDamaged((words, { base }) => (words[words.indexOf(LIVE_INTEGER, base)] = integerWord(61)));
    expect(outcome).toMatchObject(fault("the reachable graph has changed"));
  });
});
