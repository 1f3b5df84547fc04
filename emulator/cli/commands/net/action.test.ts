import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { pie64, readStats, startPie64 } from "../../../checks/kits/command.testkit.js";
import { PATIENT, ROOT, scratchFile, scratchFolder } from "../../../checks/kits/machine.testkit.js";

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

describe("a switch unit of the user's", PATIENT, () => {
  const [FIXED, OLDEST] = ["docs/examples/fixed-priority.js", "docs/examples/oldest-first.js"];
  const QUEENS = ["programs/queens.fl", "--goal", "queens(5, N)"];
  const unit = (body: string) =>
    scratchFile(
      "unit.mjs",
      `import { SwitchUnit } from "${pathToFileURL(join(ROOT, "dist/emulator/library/network.js"))}";
       export default (pins) => new (class extends SwitchUnit { ${body} })(pins);`,
    );

  it("is checked, and measured beside ours", async () => {
    const html = join(scratchFolder(), "net.html");
    const flags = ["--losers=hold", "--load=0.1,0.3", "--rounds=200", "--json", "--html", html];
    const { exit, out, err } = await pie64("net", "--switch", FIXED, "--switch", OLDEST, ...flags);
    expect(exit).toBe(1);
    expect(err).toMatch(/fixed-priority.js: The switch unit breaks the law "starvation"/);
    const { points, switches } = JSON.parse(out);
    expect(switches).toMatchObject([
      { file: FIXED, broken: ["starvation"] },
      { file: OLDEST, broken: [], departures: ["round-robin"] },
    ]);
    expect(switches[0].points[1].latency.p99).toBeGreaterThan(points[1].latency.p99);
    expect(readFileSync(html, "utf8").match(/<figure/g)).toHaveLength(4);
    expect(readFileSync(html, "utf8")).toContain("Patel's recurrence");
  });

  it("runs 64 IUs to the same statistics if it is a copy of ours, and to others if not", async () => {
    const statistics = async (...flags: string[]) => {
      const path = join(scratchFolder(), "stats.json");
      expect(await pie64("run", ...QUEENS, "--stats", path, ...flags)).toMatchObject({ exit: 0, out: "N = 10\n" });
      return readStats(path);
    };
    const ours = await statistics();
    expect(await statistics("--switch", unit(""))).toEqual(ours);
    expect(await statistics("--switch", FIXED)).not.toEqual(ours);
  });

  it("is what the debugger runs", async () => {
    const hash = async (...flags: string[]) => {
      const { child, ended } = startPie64("debug", ...QUEENS, ...flags);
      child.stdin.end("goto 20000\nhash\n");
      return (await ended).out.match(/\b[0-9a-f]{32}\b/)![0];
    };
    expect(await hash("--switch", FIXED)).not.toBe(await hash("--switch", unit("")));
  });

  it("must be given again to resume its run", async () => {
    const saved = join(scratchFolder(), "run.snapshot");
    await pie64("run", ...QUEENS, "--ius=4", "--switch", OLDEST, "--max-clocks=3000", "--save", saved);
    expect(await pie64("resume", saved)).toMatchObject({ exit: 2, err: expect.stringContaining("--switch") });
    expect(await pie64("resume", saved, "--switch", OLDEST)).toMatchObject({ exit: 0, out: "N = 10\n" });
  });

  it.each([
    ["is unsafe", () => unit("choose() { return 0; }"), /breaks the law "routing"/],
    ["is a class", () => scratchFile("unit.mjs", "export default class {}"), /must end like this/],
    ["is no unit", () => scratchFile("unit.mjs", "export default () => 1"), /no method request/],
    ["is no JavaScript", () => scratchFile("unit.mjs", "\0}"), /cannot load/],
    ["is missing", () => "none.js", /no such file/],
  ])("is refused if it %s", async (_, path, message) => {
    expect(await pie64("net", "--switch", path())).toMatchObject({ exit: 2, err: expect.stringMatching(message) });
  });
});
