/** Typing in each of the panel's fields, key by key, in whichever browser. */
import { expect } from "vitest";
import { SOON } from "./browser.testkit.js";

export interface Typist {
  /** Keys, or chords such as `Control+z`. */
  keys(...keys: string[]): Promise<void>;
  type(text: string): Promise<void>;
  click(selector: string): Promise<void>;
  evaluate(script: string): Promise<unknown>;
}

export const TYPING_LINK = {
  file: "mine.kl1",
  "text.mine.kl1": "main :- klicio:klicio([stdin(normal([]))]).\n",
  goal: "main",
  input: "one. two.",
  "set.ius": "2",
};

/** What the browser has stored is what a reload would show. */
const STORED = `Object.entries(localStorage).filter(([key]) => key.includes(".program.")).map(([, value]) => JSON.parse(value))[0]`;

const FIELDS = {
  program: { selector: ".cm-scroller", stored: "files[0].text" },
  firmware: { selector: ".cm-scroller", stored: "firmware?.[0].text" },
  Goal: { selector: "input.goal", stored: "goal" },
  Input: { selector: "textarea.goal", stored: "input" },
};

export const FIELD_NAMES = Object.keys(FIELDS) as (keyof typeof FIELDS)[];

export async function typeInMidText(typist: Typist, field: keyof typeof FIELDS): Promise<void> {
  const { selector, stored } = FIELDS[field];
  const text = async () => String(await typist.evaluate(`${STORED}.${stored}`));
  const holds = (start: string) =>
    expect.poll(async () => (await text()).slice(0, start.length), { timeout: SOON.timeout / 10 }).toBe(start);
  const [toProgram, toFirmware] = [1, 2].map((place) => `.sources > button:nth-child(${place})`);
  if (field === "firmware") await typist.click(toFirmware);
  await typist.click(selector);
  await typist.keys("Control+Home");
  await typist.type("% ad");
  await typist.keys("ArrowLeft");
  await typist.type("bxc");
  await holds("% abxcd");
  const rest = (await text()).slice("% abxcd".length);
  expect(rest).not.toBe("");
  await typist.keys("ArrowLeft", "Backspace", "ArrowRight", "Delete");
  await holds(`% abc${rest}`);
  await typist.keys("Shift+ArrowLeft", "Shift+ArrowLeft");
  await typist.type("Z");
  await holds(`% aZ${rest}`);
  // The history outlasts a visit to the other text.
  for (const button of field === "firmware" ? [toProgram, toFirmware] : [toFirmware, toProgram])
    await typist.click(button);
  await typist.click(selector);
  await typist.keys("Control+z");
  await holds(`% abc${rest}`);
  await typist.keys("Control+Shift+Z");
  await holds(`% aZ${rest}`);
}
