import { test } from "vitest";
import { startServer, visit } from "../checks/kits/browser.testkit.js";
import { copiedCollector } from "../checks/kits/collector.testkit.js";
import { PATIENT } from "../checks/kits/machine.testkit.js";

const TEXT = `main(R) :- R = box(Far, 7), call_at(make(Far), 1), wait(60).
make(L) :- L = [10, 20].
wait(0).
wait(#N) :- M is N - 1, wait(M).`;

test.each([
  ["copying", "Exchanging spaces", /other space[^]*←|←[^]*other space/],
  ["concurrent", "Sweeping", /M[^]*marked in the bitmap/],
])("a copy of %s from another folder shows its own phases and marks", PATIENT, async (name, phase, picture) => {
  const link = { file: "far.fl", "text.far.fl": TEXT, goal: "main(R)", view: "heap" };
  const settings = { ius: 2, lms: 12, "gc.every": 4000, "gc.collector": "./my gc", "pan.placement": "local" };
  const fields = Object.entries(settings).map(([key, value]) => [`set.${key}`, value]);
  const user = await visit(
    { ...link, ...Object.fromEntries(fields) },
    await startServer("--collector", copiedCollector(name)),
  );
  await user.press(phase);
  await user.sees(".phases [aria-current]", phase);
  await user.sees(".heap", picture);
});
