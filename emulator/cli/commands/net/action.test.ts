import { describe, expect, it } from "vitest";
import { pie64 } from "../../../checks/kits/command.testkit.js";
import { PATIENT } from "../../../checks/kits/machine.testkit.js";

describe("pie64 net", PATIENT, () => {
  it("prints one load as JSON", async () => {
    const { exit, out } = await pie64("net", "--load", ".5", "--json");
    expect(exit).toBe(0);
    expect(JSON.parse(out)).toMatchObject({ format: 1, load: 0.5, acceptance: expect.closeTo(0.619, 2) });
  });

  it("draws latency against load if no load is given", async () => {
    const { out } = await pie64("net", "--losers", "hold", "--rounds", "200");
    expect(out).toMatch(/^0\.050 .* #+$/m);
    expect(out).toMatch(/^1\.000 .* saturated$/m);
  });

  it.each([
    ["--load=1.5", /--load must be a number from 0 to 1/],
    ["--load=", /load/],
    ["--traffic=heavy", /--traffic must be one of uniform, hot-spot/],
    ["--stages=6", /--stages must be a whole number from 1 to 5/],
    ["--hot-share=0.5", /needs --traffic hot-spot/],
  ])("refuses %s", async (flag, message) => {
    expect(await pie64("net", flag)).toMatchObject({ exit: 2, out: "", err: expect.stringMatching(message) });
  });
});
