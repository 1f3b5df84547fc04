import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { debug } from "../kits/debugger.testkit.js";
import {
  built,
  editedFirmware,
  imageOf,
  PATIENT,
  ROOT,
  runMachine,
  scratchFile,
  scratchFolder,
  startMachine,
} from "../kits/machine.testkit.js";
import { look, pair, SMALL } from "../kits/paths.testkit.js";

const { Unwritten } = built<typeof import("../../hardware/extensions/unwritten.js")>(
  "hardware/extensions/unwritten.js",
);
const { encodeSnapshot, decodeSnapshot, resumeRun } =
  built<typeof import("../../run/snapshot/snapshot.js")>("run/snapshot/snapshot.js");

const config = join(ROOT, "bench/configurations/scalable.json");
const STALE = /stale copy of word \d+ of IU \d+/;

function sieve(...set: string[]) {
  const goal = "primes(120, _P), last(_P, L)";
  const last = scratchFile("last.ghc", "last([X], L) :- true | L = X.\nlast([_,Y|T], L) :- true | last([Y|T], L).");
  return {
    files: [join(ROOT, "programs/sieve.ghc"), last],
    goal,
    ius: "4",
    preset: "unired2",
    config,
    set: [...SMALL, ...set],
  };
}

/** One IU's list outgrows it, so DAAN places the rest, while another IU reads along. */
const SPILLER = `
go(S) :- grow(700, [], L, S).
grow(0, L, _, S) :- call_at(sum(L, 0, S), 2).
grow(#N, L, _, S) :- M is N - 1, call_at(peek(L), 2), grow(M, [f(N,N,N)|L], _, S).
peek([]).
peek([f(_,_,#_)|_]).
sum([], #A, S) :- S = A.
sum([f(X,_,_)|L], #A, S) :- B is A + X, sum(L, B, S).`;

afterEach(() => void vi.restoreAllMocks());

describe("the cache of remote words", PATIENT, () => {
  it.each(["paper", "copying", "credit", "concurrent"])(
    "is flushed for the %s collector, or a hit is stale",
    (name) => {
      const flags = sieve(`gc.collector=${name}`, "gc.every=2500", "page.words=64", "lms=24");
      const { out, statistics } = runMachine(flags);
      expect(out).toBe("L = 113\n");
      expect(Math.min(statistics.cache!.hits, statistics.cache!.flushes)).toBeGreaterThan(10);
      const firmware = editedFirmware("sparc/schedule.S", /st +t0, \[CACHE_LINE\]/, "nop");
      expect(runMachine({ ...flags, firmware }).message).toMatch(STALE);
    },
  );

  it("gets no word that is yet to be written, or a hit is stale", () => {
    vi.spyOn(Unwritten.prototype, "has").mockReturnValue(false);
    expect(runMachine(sieve(), { evaluation: "awake" }).message).toMatch(STALE);
  });

  it("gets none that another IU has been given to write, or a hit is stale", () => {
    const set = [
      ...SMALL,
      "page.words=64",
      "lms=64",
      "daan.marginPercent=0",
      "pan.placement=local",
      "cache.lineWords=32",
    ];
    const flags = { files: [scratchFile("spiller.fl", SPILLER)], goal: "go(S)", ius: "3", config, set };
    expect(runMachine(flags).out).toBe("S = 245350\n");
    const { add } = Unwritten.prototype;
    vi.spyOn(Unwritten.prototype, "add").mockImplementation(function (this: InstanceType<typeof Unwritten>, ...range) {
      if (range[0] !== this.foreign) add.apply(this, range);
    });
    expect(runMachine(flags, { evaluation: "awake" }).message).toMatch(STALE);
  });

  /** A copy of a collector whose description says this of caches. */
  function saying(name: string, cache?: object): string {
    const folder = scratchFolder();
    cpSync(join(ROOT, "firmware/collectors", name), folder, { recursive: true });
    const file = join(folder, "collector.json");
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, "utf8")), cache }));
    return `gc.collector=${folder}`;
  }

  function hitsInCycles(collector: string): number {
    const { run } = startMachine(imageOf(sieve(collector, "gc.every=2500")), { verify: true });
    let [hits, before] = [0, 0];
    for (let collecting = false; !run.advance(run.machine.clock + 20);) {
      const now = run.statistics("interrupted").cache!.hits;
      const still = run.machine.host.cycle.stage !== 0;
      if (collecting && still) hits += now - before;
      [before, collecting] = [now, still];
    }
    expect(before).toBeGreaterThan(0);
    return hits;
  }

  it("passes no barrier of a collector that says nothing: it is off in a cycle, and keeps single words", () => {
    expect(hitsInCycles(saying("concurrent"))).toBe(0);
    expect(hitsInCycles("gc.collector=concurrent")).toBeGreaterThan(0);
    const { filledWords, misses } = runMachine(sieve(saying("paper"), "cache.push=false")).statistics.cache!;
    expect(filledWords).toBeLessThanOrEqual(misses);
  });

  it("refuses lines to a collector that reuses words among live ones", () => {
    expect(() => imageOf(sieve(saying("concurrent", { lines: true })))).toThrow(/cache.lines needs/);
  });

  it("is refused by a copy of the firmware that cannot fill it", () => {
    const firmware = join(ROOT, "emulator/checks/released/6b62f0f/firmware");
    expect(() => imageOf({ ...sieve(), firmware })).toThrow(/does not know cache.words/);
  });

  it("shows in the debugger", () => {
    const { type } = debug(sieve());
    expect(type("goto 9000", "iu 1", "info cache")).toMatch(
      /^IU 1's cache: \d+ of 256 lines in use.*\n.*\n +\d+ +\d:\d+ /,
    );
    expect(debug({ ...sieve(), config: undefined }).type("info cache")).toMatch(/has no cache/);
  });
});

describe("the scalable machine", PATIENT, () => {
  it("has the same states on the fast path, on threads, with every unit ticked, and from a snapshot", () => {
    const image = imageOf(sieve("gc.every=9000", "pan.spread=2", "cache.words=64"));
    const { plain, advance } = pair(image, 2);
    advance(7000);
    const file = encodeSnapshot(plain);
    const end = advance(Infinity);
    expect(end.outcome?.answers).toEqual(["L = 113"]);
    expect(look(startMachine(image, { evaluation: "everything" }).run, Infinity)).toEqual(end);
    expect(look(resumeRun(decodeSnapshot(file), { print() {}, verify: true }), Infinity)).toEqual(end);
  });
});
