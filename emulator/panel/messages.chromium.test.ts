/** What the page says and draws is true of the machine that it holds. */
import { expect, test } from "vitest";
import { program, SOON, visit } from "../checks/kits/browser.testkit.js";
import { PATIENT } from "../checks/kits/machine.testkit.js";

const REMOTE = `main(R) :- junk([9, 9, 9]), R = box(Far, 7), call_at(make(Far), 1), wait(60).
junk(_).
make(L) :- junk([8, 8, 8]), L = [10, 20].
wait(0).
wait(#N) :- M is N - 1, wait(M).
`;
const remote = (more = {}) =>
  program(REMOTE, { goal: "main(R)", "set.ius": 2, "set.gc.every": 4000, "set.pan.placement": "local", ...more });
const MARK = "collectors/paper/mark.s";

test("a program that does not compile has no run, and advice names the panel's controls", PATIENT, async () => {
  const user = await visit(program("main :- write(first, _).\n", { clock: 99_999 }));
  await user.sees("#output", "first");
  await user.open({ "broken.fl": "?- main.\n" });
  await user.sees("#problems", "give the query in the field Goal");
  await user.sees(".waiting", "The machine appears");
  expect([await user.page.textContent("#output"), await user.clock()]).toEqual(["", 0]);
  await user.open({ "big.kl1": "main :- f(100000000).\nf(X) :- Y := X * X, builtin:print(Y).\n" });
  await user.fullSpeed();
  await user.press("Run");
  await user.sees("#ending", "setting arithmetic.wrap to true under Settings");
});

test("a typed clock is one of the changed machine, and keys work after a choice from the list", PATIENT, async () => {
  const user = await visit(remote({ clock: 100 }));
  await user.reaches(100);
  await user.page.getByLabel("ius").fill("3");
  await user.goTo(700);
  await user.sees(".units h2", "3 inference units");
  expect(await user.link()).toMatch(/set\.ius=3.*clock=700/);
  const list = user.page.getByLabel("Program", { exact: true });
  await list.focus();
  await list.selectOption({ label: "hello.fl" });
  await user.reaches(0);
  await user.keys("ArrowRight", "l");
  await user.reaches(1);
  await user.sees("dialog h2", "Lessons");
  expect(await list.inputValue()).toContain("hello.fl");
});

test("a firmware edit that breaks the answer, or is not in use, is not called a gain", PATIENT, async () => {
  const user = await visit(remote());
  await user.fullSpeed();
  await user.pasteFirmware(MARK, /^ +post +NIP_REMOTE_MARK.*$/m, "");
  await user.press("Run");
  await user.sees("#status.bad", /The answers differ .* gives R = box\(\[10,20\],7\)/);
  await user.press("Settings…");
  await user.page.getByLabel("gc.collector").selectOption("copying");
  await user.press("Close");
  await user.press("Run");
  await user.sees("#status", "The edits are not in use");
  await user.sees("#problems", "this edited file is not in use");
  await user.press("Program");
  await user.goTo(500);
  await user.press("Firmware, edited");
  expect(await user.page.getByLabel("Firmware file").inputValue()).toBe(MARK);
});

test("a breakpoint is drawn where it stops, also after Revert", PATIENT, async () => {
  const user = await visit(remote());
  const { page } = user;
  await user.fullSpeed();
  await user.pasteFirmware(MARK, /^/, ";\n;\n;\n");
  await page.click(".cm-scroller");
  await user.keys("Control+Home", "F9", "Escape");
  await user.tab("Breakpoints");
  const line = async () => Number(/\d+$/.exec((await page.textContent(".breakpoints code"))!)![0]);
  await expect.poll(line, SOON).toBeGreaterThan(4);
  const edited = await line();
  await user.press("Revert");
  await expect.poll(line, SOON).toBe(edited - 3);
  await user.press("Run");
  await user.sees("#status", `Breakpoint ${MARK}:${edited - 3}`);
  await user.sees(".cm-gutterElement.breakpoint", new RegExp(`^${edited - 3}$`));
  await user.tab("Code");
  await user.sees(".source [aria-current=true] span", new RegExp(`^${edited - 3}$`));
});

test("Code keeps its IU when a pointer has led to another's memory", PATIENT, async () => {
  const user = await visit(remote());
  await user.fullSpeed();
  await user.breakAt("mark_remote");
  await user.press("Run");
  await user.sees("#status", "Breakpoint");
  await user.tab("Code");
  await user.page
    .locator(".registers button", { hasText: /\b1:\d+/ })
    .first()
    .click();
  await user.sees("[role=tab]", "IU 1");
  await user.tab("Code");
  await user.sees(".code > .row h2", "IU 0");
});

test("Code leads from a deadlock to the clause that dropped the variable", PATIENT, async () => {
  const text = "main(R) :- make(7, X), use(X, R).\nmake(N, _Out).\nuse(done, R) :- R = ok.\n";
  const user = await visit(program(text, { goal: "main(R)" }));
  await user.fullSpeed();
  await user.press("Run");
  await user.sees("#status", /deadlock/i);
  await user.tab("Code");
  await user.page.click(".goal summary");
  await user.page.locator(".locals p", { hasText: "Of the query" }).locator("button").last().click();
  await user.sees(".why", /not passed on, by \S+:2, at clock/);
  await user.page.click(".why button");
  await user.sees(".locals", /N = 7\s*_Out = _G\d+/);
  await user.page.locator(".ancestors button").nth(1).click();
  await user.sees(".locals", /X = _G\d+/);
});

test.for([390, 1024, 1280])("nothing is cut off or scrolls sideways at %d pixels", PATIENT, async (width) => {
  const user = await visit({ lesson: "compaction" });
  const { page } = user;
  await page.setViewportSize({ width, height: 720 });
  await user.sees("#lesson h2", "step 1");
  for (const [key, view] of [".machine", ".iu", ".statistics", ".heap", ".memory", ".code"].entries()) {
    await user.keys(String(key + 1));
    await page.waitForSelector(view);
    const spare = await page.$$eval("html, main .tabs, .view", (boxes) =>
      boxes.map((box) => box.scrollWidth - box.clientWidth),
    );
    expect(spare, view).toEqual([0, 0, 0]);
  }
});
