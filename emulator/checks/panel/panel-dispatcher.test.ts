import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { built, PATIENT, ROOT } from "../kits/machine.testkit.js";
import { route } from "../../panel/page/views/omega.js";
import type { Project, Report } from "../../panel/protocol.js";

const { Dispatcher } = built<typeof import("../../panel/worker/dispatcher.js")>("panel/worker/dispatcher.js");
const { makeCatalogue } = built<typeof import("../../node/panel/catalogue.js")>("node/panel/catalogue.js");
const { openFirmware } = built<typeof import("../../node/files.js")>("node/files.js");
const catalogue = makeCatalogue(openFirmware());

function shipped(name: string, goal: string, settings: Project["settings"]): Project {
  return { files: [{ name, text: readFileSync(`${ROOT}/programs/${name}`, "utf8") }], goal, settings };
}

/** The page's end of the line. A call that crashes rejects. */
async function start(project: Project) {
  const waiting = [];
  const reports: Report[] = [];
  const operator = new Dispatcher((reply) => {
    if (reply.kind === "frame") reports.push(reply);
    if (reply.kind === "result") waiting[reply.id].resolve(reply.value);
    if (reply.kind === "crash") waiting[reply.id!].reject(new Error(reply.message));
  });
  const call = (name, ...args) =>
    new Promise((resolve, reject) => operator.receive({ id: waiting.push({ resolve, reject }) - 1, name, args }));
  await call("firmware", catalogue);
  expect(await call("load", project)).toEqual([]);
  return { call, reports, frame: () => reports.at(-1)!.frame };
}

test.each([
  [2, 16],
  [3, 7],
])(
  "every view can be had all through a run, and circuits follow the drawn wires (%i stages)",
  PATIENT,
  async (stages, ius) => {
    const settings = { ius, "network.stages": stages, "gc.every": 5000, "lmem.words": 65536, "page.words": 256 };
    const { call, frame } = await start(shipped("queens.fl", "queens(4, N)", settings));
    const seen = new Set<string>();
    while (!frame().outcome) {
      await call("move", { kind: "step", clocks: 211 });
      for (const view of ["iu", "machine"]) await call("show", view);
      const { detail } = frame();
      if (detail.view !== "machine") throw new Error("the view has not changed");
      for (const { task } of detail.tiles) seen.add(task);
      for (const { from, to, state, hops } of detail.networks.flatMap(({ circuits }) => circuits)) {
        seen.add(state);
        if (state === "connected") expect(hops).toEqual(route(stages, from, to!));
      }
    }
    expect([...seen]).toEqual(expect.arrayContaining(["computing", "local", "marking", "compacting", "connected"]));
    expect(frame().answers).toEqual(["N = 2"]);
  },
);

test("steps that wait their turn are taken together, and none is lost", PATIENT, async () => {
  const { call, reports, frame } = await start(shipped("hello.fl", "main", { ius: 1 }));
  await Promise.all(Array.from({ length: 50 }, () => call("move", { kind: "step", clocks: 3 })));
  expect(frame().clock).toBe(150);
  expect(reports.length).toBeLessThan(5);
});

test.each([
  ["sieve.ghc", "primes(10, P)", { ius: 2, preset: "unired2" }],
  ["hello.fl", "call(main)", { ius: 1, lms: 9 }],
  ["hello.fl", "main", { ius: 1, lms: 9, "gc.reservePages": 3 }],
])("a snapshot of %s gives back its project", PATIENT, async (name, goal, settings) => {
  const project = shipped(name, goal, settings);
  const { call } = await start(project);
  const { bytes } = (await call("snapshot")) as { bytes: Uint8Array };
  expect(await call("open", [{ name: "any name", bytes }])).toEqual({ kind: "snapshot", project, exact: true });
});

test("a project with an error leaves no machine to look at", PATIENT, async () => {
  const { call, frame } = await start(shipped("hello.fl", "main", { ius: 1 }));
  await call("move", { kind: "goto", clock: 99 });
  expect(await call("load", { files: [{ name: "a.fl", text: "main.\nf(.\n" }], goal: "", settings: {} })).toMatchObject(
    [{ severity: "error", place: { file: "a.fl", line: 2 } }],
  );
  expect(frame()).toBeUndefined();
});

test.each([
  ["paper", "Marking, Compaction 1, Compaction 2"],
  ["copying", "Copying, Exchanging spaces"],
  ["credit", "Marking, Compaction 1, Compaction 2"],
  ["concurrent", "Concurrent marking, Sweeping"],
])("under %s, each phase's button leads to that phase, forwards and backwards", PATIENT, async (collector, titles) => {
  const settings = { ius: 2, lms: 24, "gc.every": 5000, "lmem.words": 65536, "gc.collector": collector };
  const { call, frame, reports } = await start(shipped("queens.fl", "queens(5, N)", settings));
  const { phases } = frame();
  expect(phases.map(({ title }) => title).join(", ")).toBe(`Computing, Stopping, ${titles}`);
  const press = async (phase) => {
    await call("move", { kind: "phase", phase });
    await vi.waitFor(() => expect(reports.at(-1)!.running).toBe(false), 60_000);
    expect([frame().phase, frame().outcome]).toEqual([phase, undefined]);
    return frame().clock;
  };
  const starts = [];
  for (const { name } of phases.slice(2)) starts.push(await press(name));
  expect(await press(phases[2].name)).toBe(starts[0]);
  expect(await press("computing")).toBeGreaterThan(starts.at(-1));
});

test("edits from before the firmware had hooks are laid over the firmware of that time", PATIENT, async () => {
  const { name, text } = catalogue.formerFirmware.find((each) => each.name === "unired/mark.s")!;
  const project = shipped("queens.fl", "queens(4, N)", { ius: 1, "gc.every": 5000, "lmem.words": 65536 });
  const { call, frame } = await start({
    ...project,
    firmware: [{ name, text: text.replace(/^mark_root:/m, "$& trap") }],
  });
  await call("move", { kind: "goto", clock: 20_000 });
  expect(frame().outcome).toMatchObject({ status: "fault", message: expect.stringContaining("mark_root") });
});
