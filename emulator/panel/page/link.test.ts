import { expect, test } from "vitest";
import { readLink, writeLink } from "./link.js";

const shipped = { name: "hello.fl", text: "main." };
const catalogue = { examples: [{ project: { files: [shipped] } }] };

test("format 1 names a shipped file, and spells out any other", () => {
  const files = [shipped, { name: "a b.fl", text: "% é\n" }];
  const link = {
    project: { files, goal: "X = 1", settings: { ius: 4, "gc.local": false, preset: "paper" } },
    clock: 7,
  };
  const fragment =
    "#v=1&file=hello.fl&file=a+b.fl&text.a+b.fl=%25+%C3%A9%0A&goal=X+%3D+1&set.ius=4&set.gc.local=false&set.preset=paper&clock=7";
  expect(writeLink(link, catalogue)).toBe(fragment);
  expect(readLink(fragment, catalogue)).toEqual(link);
});

test.each([
  ["#top", undefined],
  ["#v=2&file=hello.fl", "it is from a later version of the panel"],
  ["#v=1", "it names no file"],
  ["#file=hello.fl&clock=-1", "its clock is -1, which is no whole number"],
])("%s is no link", (fragment, reason) => {
  expect(readLink(fragment, catalogue)).toBe(reason);
});
