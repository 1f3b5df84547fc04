import { expect, test } from "vitest";
import { program, type User, visit } from "../checks/kits/browser.testkit.js";
import { PATIENT } from "../checks/kits/machine.testkit.js";

const LESSONS = [
  "A reduction",
  "A remote read",
  "A blocked circuit",
  "A page count reaches zero",
  "The local collector",
  "Marking",
  "Compaction and Restore",
];

async function atStep(user: User, title: string, step: number): Promise<number> {
  await user.sees("#lesson h2", new RegExp(`^${title} step ${step} of`));
  expect(await user.page.textContent("#lesson p")).not.toMatch(/did not happen|\?|Return to/);
  return Number((await user.page.textContent("#lesson h2"))!.split(" ").at(-1));
}

test("every lesson can be walked to its end, and the heap's picture changes in both directions", PATIENT, async () => {
  const user = await visit({ file: "hello.fl", "set.ius": 1 });
  await user.press("Lessons");
  await user.press(LESSONS[0]);
  const arrows = new Set<string | null>();
  for (const title of LESSONS) {
    for (let step = 1; ; step++) {
      const steps = await atStep(user, title, step);
      for (const arrow of await user.page.$$eval("path.arrow", (all) => all.map((each) => each.classList[1])))
        arrows.add(arrow);
      if (step === steps) break;
      await user.press("Next");
    }
    if (title !== LESSONS.at(-1)) await user.press("Next lesson");
  }
  expect([...arrows].sort()).toEqual(
    ["chain", "entry", "mended", "pointer", "reversed"].map((kind) => `arrow-${kind}`),
  );
  const moved = await user.page.textContent(".heap svg");
  await user.goTo((await user.clock()) - 700);
  await user.sees(".heap svg", / → /);
  await user.page.getByRole("button", { name: /^Return to clock/ }).click();
  await expect.poll(() => user.page.textContent(".heap svg")).toBe(moved);
  await user.press("Finish");
  expect(await user.page.locator("#lesson").count()).toBe(0);
});

test("a lesson finds its moments anew after an edit of the firmware", PATIENT, async () => {
  const user = await visit({ lesson: "marking" });
  await atStep(user, "Marking", 1);
  await user.press("Next");
  await atStep(user, "Marking", 2);
  const clock = await user.clock();
  await user.pasteFirmware(
    "collectors/paper/mark.s",
    /^mark_root:$/m,
    `mark_root:${"\n        mov     t0, t0".repeat(9)}`,
  );
  await user.press("Previous");
  await atStep(user, "Marking", 1);
  await user.press("Next");
  await atStep(user, "Marking", 2);
  expect(await user.clock()).not.toBe(clock);
});

test(
  "N names the goal and lights its clause, and pointers lead from a register to words to boxes",
  PATIENT,
  async () => {
    const user = await visit(program("main :- keep(box(7)).\n\nkeep(box(_)).\n", { "set.ius": 1 }));
    await user.keys("n");
    await user.sees("#status", /^main has committed on IU 0, c\d, to the clause at mine\.fl:1\.$/);
    await user.keys("n");
    await user.sees("#status", /^keep\(box\(7\)\) has committed/);
    await user.sees(".cm-line.lit", /^keep\(box\(_\)\)\.$/);
    await user.tab("Code");
    await user.sees(".source [aria-current=true]", "keep(box(_)).");
    await user.sees(".instructions [aria-current=true]", "COUNTER_REDUCTIONS");
    await user.page
      .locator(".registers tr", { hasText: /^frame\s*goalframe/ })
      .getByRole("button")
      .click();
    await user.sees(".words", "keep/1");
    await user.page
      .locator(".words tr", { hasText: "struct" })
      .first()
      .getByTitle(/points at/)
      .click();
    await user.sees(".words [aria-current=true]", "functor box/1");
    await user.press("Return");
    await user.sees(".words [aria-current=true]", "goalframe page");
    await user.page.locator(".page", { hasText: "heap" }).getByText("heap").click();
    await user.page.locator(".words tr", { hasText: "box/1" }).getByRole("button", { name: "draw" }).click();
    await user.sees(".box.noted", /structure.*box\/1.*7/s);
    await user.tab("Memory");
    await user.page.getByLabel("Address").fill("1:5");
    await user.keys("Enter");
    await user.sees("#status", "with an IU below 1");
  },
);

test.each(["light", "dark"] as const)(
  "axe finds no serious problem in any view, in %s",
  PATIENT,
  async (colorScheme) => {
    const user = await visit({ lesson: "marking" });
    await user.page.emulateMedia({ colorScheme });
    for (const step of [1, 2]) {
      await atStep(user, "Marking", step);
      await user.press("Next");
    }
    await atStep(user, "Marking", 3);
    await user.press("Firmware");
    const found: string[] = [];
    for (const [key, view] of [".machine", ".iu", ".statistics", ".heap", ".memory", ".code"].entries()) {
      await user.keys(String(key + 1));
      await user.page.waitForSelector(view);
      found.push(...(await user.barriers()));
      if (key !== 2) continue;
      await user.press("Program");
      await user.tab("Breakpoints");
    }
    for (const dialog of ["Lessons", "Link", "Help", "Settings…"]) {
      await user.press(dialog);
      found.push(...(await user.barriers()));
      await user.press("Close");
    }
    expect([...new Set(found)]).toEqual([]);
  },
);
