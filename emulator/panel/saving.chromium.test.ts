/** What the user has written or opened survives other tabs, reloads and links. */
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { expect, test } from "vitest";
import { program, SOON, type User, visit } from "../checks/kits/browser.testkit.js";
import { pie64 } from "../checks/kits/command.testkit.js";
import { PATIENT, ROOT, scratchFile, scratchFolder } from "../checks/kits/machine.testkit.js";

async function typeAtTop(user: User, text: string): Promise<void> {
  await user.page.click(".cm-scroller");
  await user.keys("Control+Home");
  await user.type(text);
  await user.keys("Escape");
}

test("two tabs follow each other's edits, and neither overwrites one that it has missed", PATIENT, async () => {
  const first = await visit(program("main.\n"));
  const second = await first.newTab();
  await typeAtTop(second, "% second\n");
  await first.tab("Heap");
  await first.sees(".cm-line", "% second");
  await typeAtTop(first, "% first\n");
  await second.page.reload();
  await second.sees(".cm-line", "% first\n% second\nmain.");

  // A tab hears nothing of what it stores itself, which stands in for one that has slept.
  await first.page.evaluate(
    `localStorage["pie64.1.program.mine.fl"] = localStorage["pie64.1.program.mine.fl"].replace("second", "missed")`,
  );
  await typeAtTop(first, "%");
  await first.sees("#status", "this version is kept as mine.fl (2)");
  await second.sees(".cm-line", "% first\n% missed");
  await second.page.reload();
  await second.sees(".cm-line", /^% first\n% missed/);
  await first.page.reload();
  await first.sees(".cm-line", /^%% first\n% second/);
});

test("a snapshot's firmware, arguments and Verify are in its link and outlast a reload", PATIENT, async () => {
  const [firmware, snapshot] = ["firmware", "a.snap"].map((name) => join(scratchFolder(), name));
  cpSync(join(ROOT, "firmware"), firmware, { recursive: true });
  const main = join(firmware, "unired/main.s");
  writeFileSync(main, `${readFileSync(main, "utf8")}\n        mov     t0, t0\n`);
  const file = scratchFile("a.kl1", "main :- unix:argv(A), builtin:print(A).\n");
  await pie64(
    "run",
    file,
    "--ius=1",
    "--firmware",
    firmware,
    "--verify",
    "--max-clocks=600",
    "--save",
    snapshot,
    "--",
    "foo",
    "b r",
  );
  const user = await visit(program("main.\n"));
  await user.open({ "a.snap": readFileSync(snapshot) });
  await user.reaches(600);
  await user.sees(".units h2", /[1-9]\d*% busy/);
  await user.tab("IU 0");
  await user.sees(".lane.heading", "clocks from 600");
  expect(await user.page.locator(".lanes .strip rect").count()).toBeGreaterThan(0);
  const hash = await user.hash();
  const other = await user.newTab(await user.link());
  await user.page.reload();
  await user.sees(".sources", "Firmware, edited");
  await user.goTo(600);
  for (const each of [user, other]) {
    await each.reaches(600);
    expect([await each.hash(), await each.page.getByLabel("Verify").isChecked()]).toEqual([hash, true]);
    expect(await each.page.getByLabel("Arguments").inputValue()).toBe('foo "b r"');
  }

  await user.open({ "old.snap": readFileSync(join(ROOT, "emulator/run/snapshot/samples/format-1.snapshot")) });
  await user.sees("#status", "Link and a reload give a run with other clocks");
});

test("another file of the same name brings its goal, and a reload keeps the lesson", PATIENT, async () => {
  const user = await visit(program("main.\n"));
  for (const goal of ["one", "two"]) {
    await user.open({ "a.fl": `% goal: ${goal}\n${goal}.\n` });
    await expect.poll(() => user.page.getByLabel("Goal").inputValue(), SOON).toBe(goal);
  }
  await user.page.goto(`${user.address}#lesson=marking`);
  await user.press("Next");
  await user.sees("#lesson h2", "step 2 of");
  await user.page.reload();
  await user.sees("#lesson h2", "Marking step 2 of");
});

const TEXT = "main :- loop(300).\nloop(0).\nloop(#N) :- M is N - 1, loop(M).\n";

test.for([1, 2])("random walk %d loses no text, and its link always gives the same state", PATIENT, async (seed) => {
  const user = await visit(program(TEXT, { "set.ius": 2, "set.lmem.words": 65_536, "set.gc.every": 3000 }));
  const { page } = user;
  const reader = await visit(program("main.\n"), user.address);
  const random = xoroshiro128plus(seed);
  const upTo = (most: number) => uniformInt(random, 0, most);
  const typed = { program: "", firmware: "" };
  const write = async (where: keyof typeof typed) => {
    await page
      .locator(".sources > button")
      .nth(Number(where === "firmware"))
      .click();
    const line = `${where === "program" ? "%" : ";"} ${upTo(999)}\n`;
    if (where === "firmware") await page.getByLabel("Firmware file").selectOption("unired/main.s");
    await typeAtTop(user, line);
    typed[where] = line + typed[where];
  };
  const choose = (label: string) => page.getByLabel("Program", { exact: true }).selectOption({ label });
  const controls: Record<string, () => Promise<unknown>> = {
    program: () => write("program"),
    firmware: () => write("firmware"),
    ius: () => page.getByLabel("ius").fill(String(1 + upTo(3))),
    verify: () => page.getByLabel("Verify").click(),
    clock: () => user.goTo(1 + upTo(5000)),
    step: () => user.press("Step"),
    back: () => user.press("Back"),
    restart: () => user.press("Restart"),
    view: () => user.keys("Escape", String(1 + upTo(5)), "]"),
    reload: async () => (await page.reload(), page.waitForSelector(".view > div")),
    away: async () => (await choose("hello.fl"), await choose("mine.fl"), user.sees(".units h2, #hash, .view", /./)),
    snapshot: async () => user.open({ "a.snap": readFileSync(await user.download("Snapshot")) }),
  };
  const steps: string[] = [];
  for (let step = 0; step < 20; step++) {
    steps.push(Object.keys(controls)[upTo(Object.keys(controls).length - 1)]);
    await controls[steps.at(-1)!]();
    // Whatever was changed, the machine now holds it.
    await user.keys("Escape");
    await user.goTo(Math.max(1, await user.clock()));
    await expect.poll(() => page.textContent("#status"), SOON).not.toContain("have changed");
    const link = await user.link();
    const fields = new URLSearchParams(new URL(link).hash.slice(1));
    const stored = await page.evaluate<string>(`localStorage["pie64.1.program.mine.fl"]`);
    expect(fields.get("text.mine.fl"), steps.join()).toBe(typed.program + TEXT);
    expect(fields.get("firmware.unired/main.s")?.slice(0, typed.firmware.length) ?? "", steps.join()).toBe(
      typed.firmware,
    );
    expect(JSON.parse(stored).files[0].text, steps.join()).toBe(typed.program + TEXT);
    await reader.page.goto(link);
    await expect
      .poll(async () => (await reader.hash()) === (await user.hash()), { ...SOON, message: steps.join() })
      .toBe(true);
  }
});
