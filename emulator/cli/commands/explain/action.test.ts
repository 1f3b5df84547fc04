import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64 } from "../../../checks/kits/command.testkit.js";
import { PATIENT, scratchFile, scratchFolder } from "../../../checks/kits/machine.testkit.js";

const file = () =>
  scratchFile("p.fl", "loop(0, R) :- write(hello, _), R = done.\nloop(#N, R) :- M is N - 1, loop(M, R).\nstuck(a).\n");
const explain = (goal, ...flags) => pie64("explain", file(), "--goal", goal, "--ius", "4", ...flags);

describe("pie64 explain", PATIENT, () => {
  it("prints only JSON, explains a deadlock as far as it went, and writes a report", async () => {
    const html = join(scratchFolder(), "report.html");
    const { exit, out, err } = await explain("loop(9, R), stuck(_)", "--json", "--html", html);
    expect(exit).toBe(3);
    expect(JSON.parse(out)).toMatchObject({
      format: 1,
      status: "deadlock",
      ius: 4,
      work: 10,
      span: 10,
      limit: "parallelism",
    });
    expect(err).toMatch(/hello\n.*deadlock/);
    expect(readFileSync(html, "utf8")).toMatch(/Too little parallelism[^]*busy IUs/);
  });

  it("gives a verdict and its proof for a run that is cut short", async () => {
    const { exit, out } = await explain("loop(-1, R)", "--max-clocks", "9000");
    expect(exit).toBe(5);
    expect(out.replaceAll("\n", " ")).toMatch(
      /^9,000 clocks.*loop\/2 at p.fl:2.*With --ius 2 .*which confirms.*as far as it went/,
    );
  });
});
