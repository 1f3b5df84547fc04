import { join } from "node:path";
import { expect, it } from "vitest";
import { built, imageOf, PATIENT, ROOT } from "../kits/machine.testkit.js";

const { Run } = built<typeof import("../../run/run.js")>("run/run.js");
const { SharedTranslations } = built<typeof import("../../accelerator/sharing.js")>("accelerator/sharing.js");

it("runs that differ in their seeds share a translation, and count what the plain path does", PATIENT, () => {
  const translations = new SharedTranslations();
  translations.expected = 100;
  const seen = [] as ReturnType<typeof translations.of>[];
  const of = translations.of.bind(translations);
  translations.of = (spec) => seen[seen.push(of(spec)) - 1];
  const statistics = (set: string[], options: object) => {
    const flags = { files: [join(ROOT, "programs/queens.fl")], goal: "queens(5, N)", ius: "4", set };
    const run = new Run(imageOf(flags), { print() {}, ...options });
    return run.statistics(run.advance(Infinity)!.status);
  };
  statistics(["seed=1"], { translations });
  const { plainWork, translation } = seen[0];
  expect(translation).toBeDefined();
  for (const set of [["seed=2"], ["seed=2", "network.linkClocks=2"]])
    expect(statistics(set, { translations })).toEqual(statistics(set, { evaluation: "awake" }));
  expect([seen[1] === seen[0], seen[1].translation === translation, seen[1].plainWork]).toEqual([
    true,
    true,
    plainWork,
  ]);
  expect(seen[2]).not.toBe(seen[0]);
});
