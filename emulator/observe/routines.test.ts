/** A profile charges an instruction to the last global label before it, so that label must be what leads to it. */
import { join } from "node:path";
import { expect, it } from "vitest";
import { built, imageOf, ROOT } from "../checks/kits/machine.testkit.js";

const { CodeMap } = built<typeof import("../run/code.js")>("run/code.js");
const COLLECTOR = /^(unired\/(mark|compact)|nip\/collect)\.s$/;

/** The routines of the collector's microcode that hold instructions which only other routines lead to. */
function misnamed(firmware?: string): string[] {
  const codes = new CodeMap(imageOf({ files: [join(ROOT, "programs/hello.fl")], goal: "main", firmware }));
  return [codes.unired, codes.nip].flatMap((code) => {
    const lines = Array.from({ length: code.length }, (_, index) => code.line(code.address(index)));
    const own = lines.filter(({ source }) => COLLECTOR.test(source?.file ?? ""));
    const reached = new Set(own.filter(({ offset }) => offset === 0));
    for (const { routine, offset, text } of reached) {
      const target = Number(new RegExp(` ${routine}\\+(\\d+)$`).exec(text)?.[1]);
      const next = /^(jmp|jr|ret|next|trap)\b/.test(text) ? NaN : offset + 1;
      for (const line of own) if (line.routine === routine && [target, next].includes(line.offset)) reached.add(line);
    }
    return [...new Set(own.filter((line) => !reached.has(line)).map(({ routine }) => routine))];
  });
}

it("each routine of the collector leads to all its instructions, as the release's backward did not", () => {
  expect(misnamed()).toEqual([]);
  expect(misnamed(join(ROOT, "emulator/checks/released/6b62f0f/firmware"))).toContain("backward");
});
