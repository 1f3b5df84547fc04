import { expect, test } from "vitest";
import type { Request } from "../accelerator/threads/helpers.js";
import { rationTranslations } from "./translation-queue.js";

test("of many short runs only the first is translated, and a long one still is", () => {
  let [now, sent] = [0, 0];
  const ask = rationTranslations(() => {
    const due = now + 20;
    sent++;
    return () => (now >= due ? {} : undefined);
  });
  const isTranslated = (slices: number) => {
    const poll = ask(1, { job: {} } as Request);
    return Array.from({ length: slices }, () => (now++, poll())).some(Boolean);
  };
  for (let run = 0; run < 60; run++) expect(isTranslated(10)).toBe(false);
  expect(sent).toBe(1);
  expect([isTranslated(50), isTranslated(25), sent]).toEqual([true, true, 3]);
});
