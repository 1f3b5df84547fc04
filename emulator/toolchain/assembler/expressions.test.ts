import { describe, expect, it } from "vitest";
import { evaluate } from "./expressions.js";

const valueOf = (text: string) => evaluate(text, (name) => name.length);

describe("expressions", () => {
  it.each([
    ["0x1F + 0b101 + 017 + 9", 60],
    ["'a' + '\\n' + ' '", 139],
    ["'\\''", 39],
    ["1 + 2 << 3", 17],
    ["1 + 3 & 2", 3],
    ["1 | 2 & 2", 2],
    ["7 - 2 - 1", 4],
    ["-7 / 2", -3],
    ["-7 % 2", -1],
    ["2 == 1 + 1", -1],
    ["1 <> 1", 0],
    ["1 < 2 && 3 >= 3", 1],
    ["0 && 1 || !0", 1],
    ["1 << 31", 0x80000000],
    ["~0x80000000", 0x7fffffff],
    ["-1 >> 60", 15],
    ["(1 << 60) + 1 - (1 << 60)", 1],
    ["name * .L1 + 12b", 15],
  ])("gives %s the value %d", (text, value) => expect(valueOf(text)).toBe(value));

  it.each([
    ["", /expected a value/],
    ["1 +", /expected a value/],
    ["(1", /expected "\)"/],
    ["1 2", /expected an operator/],
    ["09", /not a number/],
    ["1 / 0", /division by zero/],
    ["1 << 64", /shift count/],
    ["1 << 32", /32 bits/],
    ["0x10000000000000000", /64 bits/],
  ])("rejects %j", (text, message) => expect(() => valueOf(text)).toThrow(message));

  it("limits nesting before the stack does", () => {
    expect(() => valueOf("(".repeat(100_000))).toThrow(/nests too deeply/);
  });
});
