/** On a busy host a shared clock is slow, so these share few. threads.long.test.ts and the benchmark share more. */
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { Request, Threads } from "../../accelerator/threads/helpers.js";
import { built, editedFirmware, imageOf, PATIENT, startMachine } from "../kits/machine.testkit.js";
import { FAULTS, look, pair, queens, runThreads, settings } from "../kits/paths.testkit.js";
import { workload } from "../kits/workload.testkit.js";

const { Coordinator } = built<typeof import("../../accelerator/threads/coordinator.js")>(
  "accelerator/threads/coordinator.js",
);

/** Node's, with each request seen first by `meddle`. */
function meddling(meddle: (request: Request) => Request): Threads {
  const threads = runThreads(2);
  return { ...threads, ask: (helper, request) => threads.ask(helper, meddle(request)) };
}

describe("threads that share a run", PATIENT, () => {
  it.each([
    ["paper", 64, 2],
    ["copying", 33, 3],
    ["credit", 5, 2],
    ["concurrent", 64, 2],
  ])("have the plain path's states under %s, on %i IUs and %i threads", (collector, ius, threads) => {
    const { files, goal } = workload();
    const gaps = fc.array(fc.integer({ min: 1, max: 4000 }), { minLength: 6, maxLength: 6 });
    const property = fc.property(settings, fc.noBias(gaps), (chosen, lengths) => {
      const set = [...chosen, `ius=${ius}`, `gc.collector=${collector}`, "gc.every=3000"];
      const { plain, fast, advance } = pair(imageOf({ files, goal, set }), threads);
      for (const length of lengths) {
        plain.advance(plain.machine.clock + length);
        fast.restore(plain.capture());
        advance(plain.machine.clock + 500);
      }
      expect(plain.machine.host.lastGlobal.stopped).toBeGreaterThan(0);
    });
    fc.assert(property, { seed: collector.length + ius, numRuns: 1, endOnFailure: true });
  });

  it("make their calls of the host in the clock and the order of one thread, however late they are served", () => {
    const crew = Coordinator.prototype as unknown as { waitFor: (...operands: unknown[]) => void };
    const { waitFor } = crew;
    const late = vi.spyOn(crew, "waitFor").mockImplementation(function (this: unknown, ...operands) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.05);
      waitFor.apply(this, operands);
    });
    onTestFinished(() => late.mockRestore());
    const logs = [1, 3].map((most) => {
      const events: object[] = [];
      const options = {
        evaluation: "translated",
        threads: runThreads(most),
        log: (event: object) => void events.push(event),
      } as const;
      startMachine(queens("queens(8, N)", 64, { gcEvery: "1500" }), options).run.advance(3000);
      return events;
    });
    expect(logs[1]).toEqual(logs[0]);
    expect(logs[0]).toContainEqual(expect.objectContaining({ event: "local collection", iu: 63 }));
  });

  it.each(FAULTS)("report a fault in %s as one thread does", (file, pattern, replacement, message) => {
    const image = queens("main", 4, { firmware: editedFirmware(file, pattern, replacement) });
    const [one, two] = [{ evaluation: "awake" }, { evaluation: "translated", threads: runThreads(2) }].map((options) =>
      startMachine(image, options as object).run.advance(Infinity),
    );
    expect(two).toEqual(one);
    expect(two?.message).toMatch(message);
  });

  it("end the run with a message if one dies", () => {
    const threads = meddling((request) =>
      "assignment" in request ? { assignment: { ...request.assignment, module: {} } } : request,
    );
    const outcome = startMachine(queens("main", 4), { evaluation: "translated", threads }).run.advance(Infinity);
    expect(outcome).toMatchObject({
      status: "fault",
      message: expect.stringMatching(/thread 1 has died.*--threads 1/),
    });
  });
});

describe("a helper", PATIENT, () => {
  it("is not started for a short run", () => {
    const requests: Request[] = [];
    const threads = meddling((request) => (requests.push(request), request));
    expect(startMachine(queens("queens(4, N)", 64), { threads }).run.advance(Infinity)?.status).toBe("finished");
    expect(requests).toEqual([]);
  });

  it("that cannot be started costs only speed", () => {
    let asked = 0;
    const threads = meddling(() => {
      asked++;
      throw new Error("refused");
    });
    const [alone, refused] = [{}, { threads }].map((options) =>
      look(startMachine(queens("main", 16), options).run, Infinity),
    );
    expect(refused).toEqual(alone);
    expect(asked).toBe(1);
  });
});
