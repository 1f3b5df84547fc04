import { expect, test } from "vitest";
import { movedLine } from "./moved-lines.js";

test.each([
  ["a line is added above", "a b c", "x a b c", 2, 3],
  ["a line is added below", "a b c", "a b x c", 2, 2],
  ["the line itself is edited", "a b c", "a bx c", 2, 2],
  ["the line is split", "a bb c", "a b b c", 2, 2],
  ["the line is deleted", "a b c", "a c", 2, 2],
  ["edits on both sides are undone at once", "x x a nop b nop c y", "a nop b nop c", 6, 4],
])("when %s", (_, before, after, line, wanted) => {
  expect(movedLine(before.replaceAll(" ", "\n"), after.replaceAll(" ", "\n"), line)).toBe(wanted);
});
