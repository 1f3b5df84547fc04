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

test("format 2 adds edited firmware, and either has the view, the IU and the verifier", () => {
  const firmware = [{ name: "unired/mark.s", text: "next\n" }];
  const link = {
    project: { files: [shipped], goal: "main", settings: {}, firmware, verify: true },
    clock: 0,
    view: "heap",
    iu: 3,
  };
  const fragment = "#v=2&file=hello.fl&goal=main&view=heap&iu=3&verify=true&firmware.unired%2Fmark.s=next%0A";
  expect(writeLink(link, catalogue)).toBe(fragment);
  expect(readLink(fragment, catalogue)).toEqual(link);
});

test("format 3 has edits of the firmware with hooks", () => {
  const firmware = [{ name: "collectors/paper/mark.s", text: "next" }];
  const link = { project: { files: [shipped], goal: "main", settings: {}, firmware, hooks: true }, clock: 0 };
  const fragment = "#v=3&file=hello.fl&goal=main&firmware.collectors%2Fpaper%2Fmark.s=next";
  expect(writeLink(link, catalogue)).toBe(fragment);
  expect(readLink(fragment, catalogue)).toEqual(link);
});

test("a link carries a program's input", () => {
  const link = { project: { files: [shipped], goal: "main", settings: {}, input: "a.\nb." }, clock: 0 };
  expect(readLink(writeLink(link, catalogue), catalogue)).toEqual(link);
});

test.each([
  ["#top", undefined],
  ["#v=4&file=hello.fl", "it is from a later version of the panel"],
  ["#file=hello.fl&iu=x", "its IU is x, which is no IU's number"],
  ["#v=1", "it names no file"],
  ["#file=hello.fl&clock=-1", "its clock is -1, which is no whole number"],
])("%s is no link", (fragment, reason) => {
  expect(readLink(fragment, catalogue)).toBe(reason);
});
