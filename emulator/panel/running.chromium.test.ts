import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pie64, startPie64 } from "../checks/kits/command.testkit.js";
import { editedFirmware, PATIENT, scratchFolder } from "../checks/kits/machine.testkit.js";
import { program, SOON, startServer, type User, visit } from "../checks/kits/browser.testkit.js";

const QUEENS = ["programs/queens.fl", "--goal", "queens(6, N)", "--gc-every", "20000"];
const QUEENS_LINK = { file: "queens.fl", goal: "queens(6, N)", "set.gc.every": 20000 };
/** Keeps every IU busy for ever, in bounded memory. */
const ENDLESS = "main :- fork(8).\nfork(0) :- spin.\nfork(#N) :- M is N - 1, fork(M), fork(M).\nspin :- spin.\n";

/** The hashes that a script for `pie64 debug` prints, and the statistics where it ends. */
async function inTerminal(args: string[], ...script: string[]) {
  const stats = join(scratchFolder(), "stats.json");
  const { child, ended } = startPie64("debug", ...args, "--stats", stats);
  child.stdin.end(script.join("\n"));
  const hashes = (await ended).out.match(/^clock \d+ state \w+$/gm)!;
  return { hashes, clocks: hashes.map((hash) => Number(hash.split(" ")[1])), stats: readFileSync(stats, "utf8") };
}

async function statistics(user: User): Promise<string> {
  return readFileSync(await user.download("Save as JSON"), "utf8");
}

test("at a global collection, a step back and the end, 64 IUs are as in the terminal", PATIENT, async () => {
  const script = ["break gc global", "continue", "hash", "back", "hash", "back 100", "hash"];
  const { hashes, clocks, stats } = await inTerminal(QUEENS, ...script);
  const user = await visit(QUEENS_LINK);
  await user.press("Next collection");
  await user.sees("[aria-current=step]", "Marking");
  expect(await user.hash()).toBe(hashes[0]);
  await user.press("Back");
  await user.sees("#hash", hashes[1]);
  await user.sees("[aria-current=step]", "Stopping");
  await user.keys("Shift+ArrowLeft");
  await user.sees("#hash", hashes[2]);
  expect(await user.clock()).toBe(clocks[0] - 101);
  expect(await statistics(user)).toBe(stats);

  const whole = await inTerminal(QUEENS, "continue", "hash");
  await user.fullSpeed();
  await user.press("Run");
  await user.sees("#status", "Finished");
  await user.sees("#answers", /^N = 4$/);
  expect(await user.hash()).toBe(whole.hashes[0]);
  expect(await statistics(user)).toBe(whole.stats);
});

test("the opening page's hint leads to a collection that crosses the network and marks pages", PATIENT, async () => {
  const user = await visit();
  await user.sees("#status", "Press Next collection (G)");
  expect(await user.page.locator(".tile").count()).toBe(64);
  await user.keys("g");
  await user.sees("#status", "Press Run");
  await user.goTo((await user.clock()) + 1000);
  await user.sees(".circuit.connected.marking title", /^IU \d+ to IU \d+: remote_mark, connected$/m);
  await user.sees(".circuit.blocked title", "blocked");
  expect(await user.page.getAttribute(".track .band", "d")).toContain("V0.0");
  await user.press("IU 5");
  await user.sees("[role=tab][aria-selected=true]", "IU 5");
  await user.sees(".lane .line", /roots\.S:\d+/);
  expect(await user.page.locator('.page .marked:not([d=""])').count()).toBeGreaterThan(0);
  await user.fullSpeed();
  await user.keys("Space");
  await user.sees("#answers:not(.faint)", "N = 40");
});

test(
  "Space on the way to a collection runs on from there, and a phase's name leads to its start",
  PATIENT,
  async () => {
    const script = ["break gc global", "c", "hash", "break gc phase-two", "c", "hash"];
    const { clocks } = await inTerminal(QUEENS, ...script);
    const user = await visit(QUEENS_LINK);
    await user.page.getByLabel("Speed").press("Home");
    await user.keys("Escape", "g", "Space");
    await expect.poll(() => user.clock(), SOON).toBeGreaterThan(clocks[0]);
    await user.press("Pause");
    await user.sees("[aria-current=step]", "Marking");
    await user.press("Compaction 2");
    await user.reaches(clocks[1]);
    await user.press("Marking");
    await user.reaches(clocks[0]);
  },
);

test("the page works while 64 IUs run at full speed, and an endless program pauses", PATIENT, async () => {
  const user = await visit(program(ENDLESS, { "set.ius": 64 }));
  // Without WebAssembly the worker would be right and slow, which no other test would notice.
  const [worker] = user.page.workers();
  await worker.evaluate(`{
    const { Instance, Module } = WebAssembly;
    self.helped = navigator.hardwareConcurrency > 1;
    WebAssembly.Module = function (bytes) { self.helped = false; return new Module(bytes); };
    WebAssembly.Instance = function (...parts) { return (self.translation = new Instance(...parts)); };
  }`);
  await user.fullSpeed();
  await user.keys("Space");
  await expect.poll(() => worker.evaluate("'translation' in self"), SOON).toBe(true);
  // The same goes for the helper, and for the memory that the server's headers let it share.
  expect(await worker.evaluate("[crossOriginIsolated, self.helped]")).toEqual([true, true]);
  await user.sees(".units h2", /(9\d|100)% busy/);
  await user.advances(50_000);
  await user.keys("2", "]");
  await user.sees("[role=tab][aria-selected=true]", "IU 1");
  await user.sees(".goals", "spin");
  await user.pasteAtTop("% typed on the way\n");
  await user.sees(".cm-line", "% typed on the way");
  await user.advances(20_000);
  await user.press("Pause");
  const paused = Number((await user.hash()).split(" ")[1]);
  await user.keys("ArrowLeft");
  await user.reaches(paused - 1);

  await user.page.fill("#clock", "999,999,999,999");
  await user.keys("Enter");
  await user.sees("#status", "On the way");
  await user.press("Pause");
  await expect.poll(() => user.hash(), SOON).not.toContain(`clock ${paused - 1} `);
});

test("the slowest speed goes a clock at a time, and the timeline goes back", PATIENT, async () => {
  const user = await visit(program("main :- write(first, Done), then(Done).\nthen(true) :- write(second, _).\n"));
  await user.page.getByLabel("Speed").press("Home");
  await user.sees(".speed", "1 clock/s");
  await user.press("Run");
  await user.advances(2);
  expect(await user.clock()).toBeLessThan(100);
  await user.fullSpeed();
  await user.sees("#status", "Finished");
  await user.sees("#output", /^first\nsecond\n$/);
  const end = await user.clock();
  const timeline = user.page.getByLabel("Timeline");
  await timeline.click({ position: { x: (await timeline.boundingBox())!.width / 10, y: 10 } });
  await user.sees("#output", /^$/);
  expect((await user.clock()) / end).toBeCloseTo(0.1, 1);
  await user.press("Run");
  await user.sees("#output", /^first\nsecond\n$/);
});

test("breakpoints stop where the terminal's do, in both directions, and stay with their lines", PATIENT, async () => {
  const args = ["programs/queens.fl", "--ius", "4"];
  const { clocks } = await inTerminal(args, "break queens.fl:8", "c", "hash", "break check/4", "c", "hash");
  const user = await visit({ file: "queens.fl", "set.ius": 4 });
  await user.page.locator(".cm-lineNumbers .cm-gutterElement", { hasText: /^8$/ }).click();
  await user.breakAt("check/4");
  await user.breakAt("nowhere/9");
  await user.sees(".breakpoints .error", "there is no predicate or label nowhere/9");
  await user.keys("Space");
  await user.sees("#status", "Breakpoint queens.fl:8");
  expect(await user.clock()).toBe(clocks[0]);
  await user.keys("Space");
  await user.sees("#status", "Breakpoint check/4");
  expect(await user.clock()).toBe(clocks[1]);
  await user.press("Last hit");
  await user.reaches(clocks[0]);
  await user.pasteAtTop("\n");
  await user.sees(".cm-lineNumbers .breakpoint", /^9$/);
  await user.keys("Space");
  await user.sees("#status", "Breakpoint queens.fl:9");
});

test("snapshots go from the panel to the terminal and back", PATIENT, async () => {
  const machine = [...QUEENS, "--ius", "8"];
  const { hashes } = await inTerminal(machine, "goto 21000", "hash", "goto 30000", "hash", "step", "hash");
  const user = await visit({ ...QUEENS_LINK, "set.ius": 8, clock: 21000 });
  await user.reaches(21000);
  const saved = await user.download("Snapshot");
  expect(saved).toMatch(/queens-21000\.snap$/);
  expect((await inTerminal([saved], "hash")).hashes).toEqual([hashes[0]]);

  const later = join(scratchFolder(), "later.snap");
  await pie64("run", ...machine, "--max-clocks", "30000", "--save", later);
  const other = await visit({}, user.address);
  await other.open({ "later.snap": readFileSync(later).subarray(0, 500) });
  await other.sees("#status", "Cannot resume later.snap: it is cut short");
  await other.open({ "later.snap": readFileSync(later) });
  await other.reaches(30000);
  expect(await other.hash()).toBe(hashes[1]);
  await other.press("Step");
  await other.sees("#hash", hashes[2]);
  // What is left after a reload is the snapshot's program, with its goal and settings.
  await other.page.reload();
  await other.tab("Machine");
  await other.sees(".units h2", "8 inference units");
  await other.goTo(21000);
  expect(await other.hash()).toBe(hashes[0]);
});

test("--firmware gives the page that firmware", PATIENT, async () => {
  const firmware = editedFirmware("sparc/main.S", /^serve:/m, "serve:\n\tnop\n");
  const args = ["programs/hello.fl", "--ius", "2"];
  const [edited, shipped] = [
    await inTerminal([...args, "--firmware", firmware], "c", "hash"),
    await inTerminal(args, "c", "hash"),
  ];
  expect(edited.hashes).not.toEqual(shipped.hashes);
  const user = await visit({ file: "hello.fl", "set.ius": 2 }, await startServer("--firmware", firmware));
  await user.press("Run");
  await user.sees("#status", "Finished");
  expect(await user.hash()).toBe(edited.hashes[0]);
});
