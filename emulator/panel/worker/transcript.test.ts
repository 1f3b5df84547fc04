import { expect, test } from "vitest";
import { Transcript } from "./transcript.js";

test("endless output is cut at its start, and the cut is told", () => {
  const transcript = new Transcript();
  for (let clock = 1; clock <= 100_000; clock++) transcript.add(clock, `line ${clock}\n`);
  expect(transcript.upTo(0)).toBe("");
  expect(transcript.upTo(5)).toBe("(Earlier output is not kept.)\n");
  expect(transcript.upTo(99_999)).toMatch(/^\(Earlier.*line 99998\nline 99999\n$/s);
  expect(transcript.upTo(Infinity).length).toBeLessThan(201_000);
  transcript.add(100_001, `${"x".repeat(1_000_000)}end`);
  expect(transcript.upTo(Infinity).slice(30)).toBe(`${"x".repeat(99_997)}end`);
});
