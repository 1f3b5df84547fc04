import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { pie64 } from "../checks/kits/command.testkit.js";
import { PATIENT, scratchFolder } from "../checks/kits/machine.testkit.js";
import { program, visit } from "../checks/kits/browser.testkit.js";

test("errors show in place, and in the goal and the settings, and go when they are mended", PATIENT, async () => {
  const user = await visit(program("main :- write(fine, _).\n"));
  await user.pasteAtTop("main :- missing(1).\n");
  await user.sees(".cm-lintRange-error", /^missing$/);
  await user.sees("#problems", /mine\.fl:1:9.*missing\/1/);
  await user.press("Run");
  await user.sees("#status", "cannot run");
  await user.pasteAtTop("missing(Lonely).\n");
  await user.sees(".cm-lintRange-warning", /^Lonely$/);
  await user.page.getByLabel("Goal").fill("main(");
  await user.sees("#problems", "In the goal");
  await user.page.getByLabel("Goal").fill("X is 6 * 7");
  await user.page.getByLabel("ius").fill("65");
  await user.sees("#problems", "ius must be a whole number from 1 to 64, not 65");
  await user.page.getByLabel("ius").fill("2");
  await user.keys("ControlOrMeta+Enter");
  await user.sees("#answers", "X = 42");
  await user.sees(".units h2", "2 inference units");
});

test("an opened file survives a reload, and no other program replaces it", PATIENT, async () => {
  const user = await visit();
  await user.open({ "a.ghc": Buffer.from("\ufeffmain :- true | builtin:print('日本').\r\n", "utf16le") });
  await user.sees(".cm-line", "日本");
  await user.pasteAtTop("% edited\n");
  await user.page.getByLabel("ius").fill("3");
  await user.page.reload();
  await user.sees(".units h2", "3 inference units");
  await user.press("Run");
  await user.sees("#output", "日本");

  await user.open({ "a.ghc": "main :- true | other.\n", "b.ghc": "other :- true | builtin:print(both).\n" });
  await user.sees(".workbench [role=tab]", "a.ghc\nb.ghc");
  await user.press("Run");
  await user.sees("#output", "both");
  await user.open({ "a.ghc": "main.\n" });
  await user.sees(".units h2", "3 inference units");
  await user.sees("[label='Your programs'] option", /^a.ghc\na.ghc \(2\)\na.ghc \+ b.ghc$/);
  await user.page.getByLabel("Program", { exact: true }).selectOption({ label: "a.ghc" });
  expect(readFileSync(await user.download("Save"), "utf8")).toMatch(/^% edited\nmain/);
});

test("a file that cannot be read is refused, and an ambiguous one asks for its encoding", PATIENT, async () => {
  const user = await visit();
  await user.open({ "picture.fl": Buffer.from([1, 0, 0, 0, 2, 0, 0, 3]) });
  await user.sees("#status", "Cannot open picture.fl, line 1: this is not a text file");
  await user.sees(".cm-line", "queens");
  await user.open({ "old.fl": Buffer.from("main :- write('\xc6\xfc\xcb\xdc', _).\n", "latin1") });
  await user.sees("#status", "the encoding is ambiguous");
  await user.press("euc-jp");
  await user.sees(".cm-line", "日本");
});

test("a link brings another user to the same state, from static files in a folder of any host", PATIENT, async () => {
  const folder = scratchFolder();
  expect((await pie64("panel", "--out", folder)).exit).toBe(0);
  const types: Record<string, string> = { ".js": "text/javascript", ".css": "text/css", ".html": "text/html" };
  const host = createServer(({ url }, response) => {
    const name = url!.endsWith("/") ? "index.html" : basename(url!);
    response.setHeader("Content-Type", types[extname(name)] ?? "text/plain").end(readFileSync(join(folder, name)));
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => host.close().closeAllConnections());
  const address = `http://127.0.0.1:${(host.address() as AddressInfo).port}/course/pie64/`;

  const teacher = await visit({ file: "tak.fl", "set.ius": 16, "set.gc.local": "false" }, address);
  await teacher.pasteAtTop("% 100% für & #1 + more\n");
  await teacher.keys("ArrowRight");
  await teacher.reaches(1);
  await teacher.goTo(5000);
  await teacher.press("Link");
  const link = await teacher.page.getByRole("textbox", { name: "Link" }).inputValue();
  await teacher.keys("Escape");
  const student = await visit({}, address);
  await student.page.goto(link);
  await student.reaches(5000);
  await student.sees(".cm-line", "% 100% für & #1 + more");
  expect(await student.hash()).toBe(await teacher.hash());
  await student.page.goto(`${address}#file=lost.fl`);
  await student.sees("#status", "This link cannot be opened: it lacks the text of lost.fl.");
});

test("every view fits a laptop's window, and the chosen theme is kept", PATIENT, async () => {
  const user = await visit({ file: "queens.fl", clock: 15000 });
  const { page } = user;
  await user.reaches(15000);
  for (const [key, view] of [".machine", ".iu", ".statistics", ".heap", ".memory", ".code"].entries()) {
    await user.keys(String(key + 1));
    await page.waitForSelector(view);
    const overflow = (boxes: Element[]) =>
      boxes.map((box) => box.scrollHeight - box.clientHeight + box.scrollWidth - box.clientWidth);
    expect(await page.$$eval("html, .view", overflow), view).toEqual([0, 0]);
  }
  const background = () => page.$eval("body", (body) => getComputedStyle(body).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await background()).not.toBe(light);
  await user.press("Light or dark");
  await page.reload();
  await page.waitForSelector(".tile");
  expect(await background()).toBe(light);
});

test("the tutorial's GHC can be pasted over a FLENG example", PATIENT, async () => {
  const user = await visit({ file: "hello.fl", "set.ius": 2 });
  await user.pasteOver("Program text", "double(X, Y) :- true | Y := 2 * X.\n");
  await user.sees("#problems", "This looks like GHC");
  expect(await user.page.textContent("#problems")).not.toContain("name the file");
  await user.press("Read it as GHC");
  await user.page.getByLabel("Goal").fill("double(21, A)");
  await user.keys("Enter");
  await user.sees("#answers", "A = 42");
});

test("a firmware line is edited, its mistakes are found, and its cost is shown and shared", PATIENT, async () => {
  const user = await visit({ file: "queens.fl", goal: "queens(4, N)", "set.ius": 2, "set.gc.every": 5000 });
  const { page } = user;
  await user.fullSpeed();
  await user.pasteFirmware("collectors/paper/mark.s", /^mark_next_cell:$/m, "mark_next_cell:\n        frobnicate t0");
  await user.sees("#problems", /mark\.s:\d+:\d+.*frobnicate/);
  await page.locator("#problems button").first().click();
  await user.sees(".cm-lintRange-error", "frobnicate");

  await user.pasteFirmware(
    "collectors/paper/mark.s",
    /^ +bis +child, hook, mark_hook$/m,
    "        bis     child, hook, .Lcell_done",
  );
  await page.getByLabel("Verify").check();
  await user.press("Run");
  await user.sees("#ending", /marking/);

  await user.pasteFirmware(
    "collectors/paper/mark.s",
    /^mark_next_cell:$/m,
    `mark_next_cell:${"\n        mov     t0, t0".repeat(5)}`,
  );
  await user.breakAt("mark_next_cell+1");
  await user.press("Run");
  await user.sees("#status", "Breakpoint mark_next_cell+1");
  await user.sees(".cm-line.lit", /mov +t0, t0/);
  await user.press("Delete mark_next_cell+1");
  await user.press("Run");
  await user.sees("#status", /Finished after [\d,]+ clocks\. That is [\d,]+ (more|fewer) .* of the unedited firmware/);
  const [edited, change, unedited] = (await page.textContent("#status"))!.replace(/\(.*\)/, "").match(/\d[\d,]*/g)!;
  const { err } = await pie64(
    "run",
    "programs/queens.fl",
    "--goal",
    "queens(4, N)",
    "--ius",
    "2",
    "--gc-every",
    "5000",
  );
  expect(err).toContain(`${unedited} clocks`);
  const number = (text: string) => Number(text.replaceAll(",", ""));
  expect(Math.abs(number(edited) - number(unedited))).toBe(number(change));

  await user.keys("6", "]");
  await user.sees(".code > .row h2", "IU 1");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await user.press("Link");
  await page.getByTitle("Copy the link").click();
  await user.sees("dialog", "Copied");
  const other = await visit({}, user.address);
  await other.page.goto(await page.evaluate<string>("navigator.clipboard.readText()"));
  await page.reload();
  for (const each of [other, user]) {
    await each.sees(".code > .row h2", "IU 1");
    await each.sees(".sources", "Firmware, edited");
    expect(await each.page.getByLabel("Verify").isChecked()).toBe(true);
  }
  await other.reaches(number(edited));
});

test("a program that the first release saved still opens", PATIENT, async () => {
  const user = await visit({ file: "hello.fl", "set.ius": 1 });
  const project = {
    files: [{ name: "old.fl", text: "main :- write(kept, _).\n" }],
    goal: "main",
    settings: { ius: 2 },
  };
  const stored = { "pie64.1.program.old.fl": project, "pie64.1.open": { title: "old.fl", own: true } };
  await user.page.evaluate(
    (items) => Object.entries(items).forEach(([key, value]) => localStorage.setItem(key, JSON.stringify(value))),
    stored,
  );
  const tab = await user.newTab();
  await tab.sees(".units h2", "2 inference units");
  await tab.press("Run");
  await tab.sees("#output", "kept");
});

test("a KL1 program reads what the field Input holds", PATIENT, async () => {
  const user = await visit(program("main.\n"));
  await user.open({ "a.kl1": "main :- klicio:klicio([stdin(normal([gett(X)]))]), builtin:print(~(X * 2)).\n" });
  await user.page.getByLabel("Input").fill("21.");
  await user.fullSpeed();
  await user.press("Run");
  await user.sees("#output", "42");
});
