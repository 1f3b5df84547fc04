/** Playwright drives only its own build of Firefox, so Debian's is driven by Puppeteer over WebDriver BiDi. */
import { type KeyInput, launch, type Page } from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { findBrowser, SOON, startServer } from "../checks/kits/browser.testkit.js";
import { pie64 } from "../checks/kits/command.testkit.js";
import { PATIENT } from "../checks/kits/machine.testkit.js";
import { FIELD_NAMES, TYPING_LINK, typeInMidText, type Typist } from "../checks/kits/typing.testkit.js";

async function openFirefox(): Promise<Page> {
  const executablePath = findBrowser("firefox-esr", "FIREFOX");
  const browser = await launch({
    browser: "firefox",
    executablePath,
    defaultViewport: { width: 1366, height: 650 },
    ...SOON,
  });
  onTestFinished(() => browser.close(), SOON.timeout);
  return browser.newPage();
}

test("keys type, delete, select, undo and redo in every field", PATIENT, async () => {
  const [address, page] = await Promise.all([startServer(), openFirefox()]);
  const typist: Typist = {
    async keys(...chords) {
      for (const keys of chords.map((chord) => chord.split("+") as KeyInput[])) {
        for (const key of keys) await page.keyboard.down(key);
        for (const key of keys.toReversed()) await page.keyboard.up(key);
      }
    },
    type: (text) => page.keyboard.type(text),
    click: (selector) => page.click(selector),
    evaluate: (script) => page.evaluate(script),
  };
  await page.goto(`${address}#${new URLSearchParams(TYPING_LINK)}`);
  await page.waitForSelector(".tile", SOON);
  for (const field of FIELD_NAMES) await typeInMidText(typist, field);
});

test("Firefox shows a lesson in every view, and runs a program to the terminal's clocks", PATIENT, async () => {
  const [address, page] = await Promise.all([startServer(), openFirefox()]);
  const faults: string[] = [];
  page.on("pageerror", (error) => void faults.push(String(error)));
  const sees = (selector: string, text: string) =>
    expect.poll(() => page.$$eval(selector, (all) => all.map((each) => each.textContent).join()), SOON).toContain(text);

  await page.goto(`${address}#lesson=marking`);
  for (const step of [1, 2, 3]) {
    await sees("#lesson h2", `step ${step} of`);
    await page.click("#lesson .primary");
  }
  await sees(".box", "Remote-Mark entry");
  for (const [key, view] of [".machine", ".iu", ".statistics", ".heap", ".memory", ".code"].entries()) {
    await page.keyboard.type(String(key + 1));
    await page.waitForSelector(view, SOON);
    expect(await page.$eval("html", (html) => html.scrollHeight - html.clientHeight), view).toBe(0);
  }

  await page.evaluate(`location.hash = "file=queens.fl&goal=queens(5,N)&set.ius=8&set.gc.every=9000&clock=999999999"`);
  await sees("#answers", "N = 10");
  const { err } = await pie64("run", "programs/queens.fl", "--goal", "queens(5,N)", "--ius", "8", "--gc-every", "9000");
  await sees("#status", `Finished after ${/^[\d,]+ clocks/.exec(err)![0]}`);
  expect(faults).toEqual([]);
});
