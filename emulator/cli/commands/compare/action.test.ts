import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { pie64 } from "../../../checks/kits/command.testkit.js";
import { ROOT } from "../../../checks/kits/machine.testkit.js";
import { contestsOf, designsOf } from "./choices.js";

const folder = mkdtempSync(join(tmpdir(), "pie64-compare-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

describe("pie64 compare", { timeout: 120_000 }, () => {
  it("prints a row for each collector and workload, and writes the report", async () => {
    const html = join(folder, "report.html");
    const flags = ["--workloads", "figures,cyclic", "--nodes", "4", "--operations", "200", "--json", "--html", html];
    const { exit, out } = await pie64("compare", ...flags);
    const { format, notice, rows } = JSON.parse(out);
    expect([exit, format, rows.length]).toEqual([0, 1, 32]);
    for (const row of rows) {
      expect(row).toMatchObject({ nodes: 4, liveLost: 0, overdue: 0, stalled: false });
      expect(row.floating > 0).toBe(row.collector.startsWith("norcross-counting"));
    }
    expect(rows[0]).toMatchObject({ collector: "pie64", workload: "figures", reclaimed: 48, messages: 8 });
    const page = readFileSync(html, "utf8");
    expect(page).toContain(notice);
    expect(page.match(/<svg/g)).toHaveLength(11);
  });

  it("takes a program's heap, and runs the collector that the docs give as an example", async () => {
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/design/rivals-models.md"), "utf8"))!;
    const program = ["programs/queens.fl", "--goal", "queens(6, N)", "--nodes", "4", "--set", "gc.every=10000"];
    const { exit, out } = await pie64("compare", ...program, "--collectors", "pie64", "--add", file("a.mjs", example));
    expect(exit).toBe(0);
    expect(out).toMatch(/^These are protocol models, not firmware/);
    const [, reclaimed] = /The firmware, not a model, on this heap: ([\d,]+) words/.exec(out)!;
    expect(out).toMatch(new RegExp(`^pie64 +${reclaimed} +0 +- +0 `, "m"));
    expect(out).toMatch(/^Program: programs\/queens.fl. Settings: gc.every=10000, ius=4[^]*^Not ranked/m);
    expect(out).not.toContain("The best");
    expect(out).toMatch(/^local-only +[\d,]+ +[\d,]+ +- +0 +0 /m);
  });

  it("warns of a collector that frees live objects", async () => {
    const create = "(node) => ({ collect: () => node.reclaim(() => false), receive() {}, overhead: () => 0 })";
    const rash = file("rash.mjs", `export default { name: "rash", summary: "", frees: "all", create: ${create} };`);
    const { err } = await pie64("compare", "--workloads=figures", "--collectors=pie64", "--json", "--add", rash);
    expect(err).toMatch(/^warning: rash is unsafe: it freed 4 live objects on figures/);
  });

  it("finds the live size at which counting comes to send fewer messages, for each seed", async () => {
    const flags = ["--collectors=pie64,norcross-counting", "--workloads=scattered", "--nodes=4"];
    const { out } = await pie64("compare", ...flags, "--live=0,16", "--seeds=2");
    expect(out.match(/^scattered, 4 nodes, seed \d +up to 0, not at 16 /gm)).toHaveLength(2);
    expect(out).toMatch(/^scattered +4 +varies \(\S+ in 2\) +norcross-counting /m);
  });

  it("names the collector that throws", async () => {
    const text = `export default { name: "bad", summary: "", frees: "all", create() { throw new Error("oops"); } };`;
    const { exit, err } = await pie64("compare", "--workloads", "list", "--add", file("bad.mjs", text));
    expect([exit, err]).toEqual([2, "pie64: bad fails on list: oops\n"]);
  });
});

it.each([
  [{ nodes: "1" }, /--nodes must be a whole number from 2 to 1024/],
  [{ nodes: "128", workloads: "queens" }, /at most 64 nodes/],
  [{ workloads: "cyclc" }, /did you mean cycl/],
  [{ workloads: "list", locality: "0.5" }, /need a workload with a mutator/],
  [{ cycles: "2" }, /--cycles must be a number from 0 to 1/],
  [{ cost: ["walk=1"] }, /--cost must be one of send/],
  [{ cost: ["send"] }, /STEP=CLOCKS/],
  [{ goal: "main" }, /--goal needs a program/],
  [{ files: [join(ROOT, "programs/hello.fl")], nodes: "2" }, /completes no global collection/],
])("refuses the workload of %j", (flags, message) => {
  expect(() => contestsOf(flags)).toThrow(message);
});

it("takes the heap of main when no goal is given", { timeout: 60_000 }, () => {
  const [contest] = contestsOf({ files: [join(ROOT, "programs/queens.fl")], nodes: "2", set: ["gc.every=5000"] });
  expect(contest.graph.objects.length).toBeGreaterThan(20);
});

it("chooses collectors by name and by family, and refuses what is none", async () => {
  const names = (await designsOf({ collectors: "schelvis*, pie64" })).map(({ name }) => name);
  expect(names).toEqual(["schelvis", "schelvis-single", "pie64"]);
  await expect(designsOf({ collectors: "kamda" })).rejects.toThrow("did you mean kamada?");
  await expect(designsOf({ add: [join(folder, "none.mjs")] })).rejects.toThrow("there is no such file");
  await expect(designsOf({ add: [file("empty.mjs", "export default {};")] })).rejects.toThrow("is no collector: name");
});
