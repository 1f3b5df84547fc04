/** One remote pointer, followed through the panel's pictures of the heap under a copy of each collector. */
import { describe, expect, it } from "vitest";
import type { Box, HeapPicture } from "../../debugger/views/heap/picture.js";
import { COLLECTORS, copiedCollector } from "../kits/collector.testkit.js";
import { built, openFirmware, PATIENT, startMachine } from "../kits/machine.testkit.js";

const { Debugger } = built<typeof import("../../debugger/debugger.js")>("debugger/debugger.js");
const { complete } = built<typeof import("../../debugger/timeline.js")>("debugger/timeline.js");
const { HeapCamera } = built<typeof import("../../debugger/views/heap/camera.js")>("debugger/views/heap/camera.js");
const { VariableTracker } = built<typeof import("../../debugger/variables.js")>("debugger/variables.js");
const { compileProject } = built<typeof import("../../panel/worker/projects.js")>("panel/worker/projects.js");
const { makeCatalogue } = built<typeof import("../../node/panel/catalogue.js")>("node/panel/catalogue.js");
const { integerOf } = built<typeof import("../../hardware/word.js")>("hardware/word.js");

const TEXT = `
main(R) :- junk([9, 9, 9]), R = box(Far, 7), call_at(make(Far), 1), wait(60).
junk(_).
make(L) :- junk([8, 8, 8]), L = [10, 20].
wait(0).
wait(#N) :- M is N - 1, wait(M).
`;

/** At the start of the first collection. */
function sit(name: string, more = {}) {
  const { firmware } = makeCatalogue(openFirmware(), [copiedCollector(name)]);
  const machine = { ius: 2, lms: 24, "page.words": 256, "lmem.words": 32768, "pan.placement": "local" };
  const settings = { ...machine, "gc.every": 4000, "gc.collector": "./my gc", ...more };
  const { image } = compileProject({ files: [{ name: "remote.fl", text: TEXT }], goal: "main(R)", settings }, firmware);
  const core = new Debugger(startMachine(image!).run);
  const camera = new HeapCamera(core);
  const at = (clock: number) => (complete(core.goto(clock)), camera.picture());
  const next = (event: "global" | "end") => {
    const { id } = core.breakpoints.add("", { kind: "gc", event });
    complete(core.continue());
    core.breakpoints.remove(id);
    return core.clock;
  };
  next("global");
  return { core, camera, at, next };
}

const boxWith = ({ boxes }: HeapPicture, text: string) =>
  boxes.find(({ cells }) => cells.some((each) => each.text === text))!;
const placeOf = ({ iu, address }: Pick<Box, "iu" | "address">) => ({ iu, address });

describe.each(COLLECTORS)("under a copy of %s", PATIENT, (name) => {
  it("the remote pointer is never lost, and every address is true", () => {
    const { core, at, next } = sit(name);
    const [start, end] = [core.clock, next("end")];
    const [before, after] = [at(start), at(end)];
    const list = boxWith(before, "10");
    const isRemote = ({ arrow }) => arrow?.box === list.id;
    const holder = before.boxes.find(({ iu, cells }) => iu === 0 && cells.some(isRemote))!;
    const offset = holder.cells.findIndex(isRemote);
    expect(list.iu).toBe(1);
    const data = ["7", "10", "20"].map((text) => ({
      text,
      id: boxWith(before, text).id,
      last: boxWith(after, text).address,
    }));
    const moves = name !== "concurrent";
    expect(data[1].last !== list.address).toBe(moves);

    const ways: string[] = [];
    let stale = false;
    const marked = new Set<string>();
    for (let clock = start; clock < end; clock++) {
      const picture = at(clock);
      const box = (id: number) => picture.boxes.find((each) => each.id === id)!;
      const words = (iu: number) => core.scene.heap.words(iu);
      stale ||= picture.boxes.some(({ cells }) => cells.some(({ arrow }) => arrow?.kind === "stale"));
      for (const { text, id, last } of data) {
        const { iu, address, destination, origin, cells } = box(id);
        expect([id & 0xfffff, last]).toContain(address);
        expect(destination ?? last).toBe(last);
        if (origin !== undefined) expect((words(iu)[origin] >>> 6) & 0xfffff).toBe(address);
        const cell = cells[before.boxes.find((each) => each.id === id)!.cells.findIndex((each) => each.text === text)];
        if (!cell.lent)
          expect([cell.text, integerOf(words(iu)[cell.address])], `at ${clock}`).toEqual([text, Number(text)]);
        if (cells.some(({ mark }) => mark)) marked.add(text);
        const drawn = picture.tapes[iu].pages.some(
          ({ first, words: all }) => address >= first && address < first + all.length,
        );
        if (id === list.id) expect(drawn, `the list's page at ${clock}`).toBe(true);
      }
      // While its word is lent to a chain or a forwarding address, the pointer is not in the cell.
      const { arrow, lent } = box(holder.id).cells[offset];
      if (lent) continue;
      expect(arrow, `at ${clock}`).toBeDefined();
      const entry = arrow!.kind === "entry" ? box(arrow!.box).cells[0] : undefined;
      if (!entry?.lent) expect((entry?.arrow ?? arrow!).box, `at ${clock}`).toBe(list.id);
      if (ways.at(-1) !== arrow!.kind) ways.push(arrow!.kind);
    }
    const sliding = ["pointer", "entry", "mended"];
    expect(ways).toEqual({ copying: ["pointer", "mended"], concurrent: ["pointer"] }[name] ?? sliding);
    expect(marked).toContain("10");
    expect(stale).toBe(name === "copying");
  });

  it("a picture drawn around a word stays with its object, forwards and backwards", () => {
    const { core, camera, at, next } = sit(name);
    const [first, second] = [core.clock, next("end") && next("global")];
    const clocks = [first - 500, first + 300, second - 200, second + 900, next("end"), next("global") && next("end")];
    const places = clocks.map((clock) =>
      placeOf(
        at(clock).boxes.find(
          ({ iu, kind, cells }) => iu === 1 && kind === "list cell" && /10|moves|chain|back/.test(cells[0].text),
        )!,
      ),
    );
    for (const from of clocks.keys()) {
      at(clocks[from]);
      camera.aim(places[from]);
      for (const to of [5, 0, 3, 1, 4, 2]) expect(at(clocks[to]).around, `${from} to ${to}`).toMatchObject(places[to]);
    }
  });

  it("a watched word's tracker ends where the picture has its object", () => {
    const { core, at, next } = sit(name);
    const location = placeOf(boxWith(at(core.clock), "10"));
    const tracker = new VariableTracker(core.scene, location);
    core.scene.machine.observe(tracker);
    const end = next("end");
    expect(tracker.location).toEqual(placeOf(boxWith(at(end), "10")));
  });

  it("a picture says when its word is garbage", () => {
    const { core, camera, at, next } = sit(name);
    const { iu, address } = boxWith(at(core.clock), "10");
    camera.aim({ iu, address: address + 100 });
    expect(at(next("end")).lost).toBe(name !== "concurrent");
  });
});
