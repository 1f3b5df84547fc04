import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64, readStats, startPie64 } from "../../../checks/kits/command.testkit.js";
import { PATIENT, ROOT, scratchFolder } from "../../../checks/kits/machine.testkit.js";

const PROGRAM = "count(0, R) :- R = done.\ncount(#N, R) :- M is N - 1, count(M, R).\nspin :- spin.\n";
const SMALL = { "lmem.words": 65536 };
const GRID = {
  programs: [{ files: ["count.fl"], goal: "count(20,R)", answer: "R = done" }],
  settings: SMALL,
  grid: { preset: ["paper", "unired2"], ius: [1, 2, 3] },
};

/** A folder with the program and a specification, whose results are to go to `out`. */
function prepare(specification: object) {
  const folder = scratchFolder();
  const [spec, out] = [join(folder, "it's a spec.json"), join(folder, "out")];
  writeFileSync(join(folder, "count.fl"), PROGRAM);
  writeFileSync(spec, JSON.stringify(specification));
  const read = (name: string) => readFileSync(join(out, name), "utf8");
  return {
    ...{ folder, spec, out, read },
    sweep: (...flags: string[]) => pie64("sweep", spec, "--out", out, ...flags),
    rows: () =>
      read("results.jsonl")
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line)),
    files: () => readdirSync(join(out, "points")).filter((name) => name.endsWith(".json")),
  };
}

const runs = (err: string) => err.match(/^\[\d+\/\d+\]/gm)?.length ?? 0;

describe("pie64 sweep", PATIENT, () => {
  it("gives each point the statistics of `run`, and the same bytes in shards and through its Slurm script", async () => {
    const [whole, sharded] = [prepare(GRID), prepare(GRID)];
    expect(await whole.sweep()).toMatchObject({ exit: 0, out: "" });
    const stats = join(whole.folder, "stats.json");
    const flags = ["--goal=count(20,R)", "--ius=2", "--preset=unired2", "--set=lmem.words=65536", "--stats", stats];
    await pie64("run", join(whole.folder, "count.fl"), ...flags);
    expect(whole.rows()).toHaveLength(6);
    expect(whole.rows()[4].statistics).toEqual(readStats(stats));

    expect(runs((await sharded.sweep("--shard", "2/2")).err)).toBe(3);
    expect(existsSync(join(sharded.out, "results.csv"))).toBe(false);
    expect(runs((await sharded.sweep("--slurm", "2")).err)).toBe(0);
    expect(sharded.read("sweep.sbatch")).toContain("#SBATCH --array=1-2");
    execFileSync("sh", [join(sharded.out, "sweep.sbatch")], { env: { SLURM_ARRAY_TASK_ID: "1" }, stdio: "ignore" });
    for (const name of ["results.csv", "results.jsonl", ...whole.files().map((file) => join("points", file))]) {
      expect(sharded.read(name), name).toBe(whole.read(name));
    }
  });

  it("records each kind of failure and goes on, in cells that a spreadsheet does not execute", async () => {
    const files = ["count.fl"];
    const programs = [
      { files, goal: "spin", name: "=1+1" },
      { files, goal: "count(_,R)" },
      { files, goal: "count(1,R)", answer: "R = no" },
      { files, goal: "count(1,R)", settings: { ius: 65 } },
      { files: ["missing.fl"] },
      { files, goal: "count(1,R)", name: '@a,"b"' },
    ];
    const { sweep, rows, read, folder } = prepare({ programs, settings: { ...SMALL, ius: 1 }, maxClocks: 20_000 });
    expect(await sweep()).toMatchObject({ exit: 0, err: expect.stringContaining("6 points, 5 failed") });
    const statuses = rows().map(({ status }) => status);
    expect(statuses).toEqual(["clock-limit", "deadlock", "wrong-answer", "rejected", "rejected", "finished"]);
    expect(read("results.csv")).toMatch(/^'=1\+1,[^]*^"'@a,""b""",/m);
    expect(read("results.csv")).not.toContain(folder);
  });

  it("loses nothing and repeats nothing when it is killed", async () => {
    const programs = [...GRID.programs, { files: ["count.fl"], goal: "count(30000,R)" }];
    const { spec, out, sweep, files, rows } = prepare({ programs, settings: { ...SMALL, ius: 1 } });
    const { child, ended } = startPie64("sweep", spec, "--out", out, "--jobs", "1");
    await once(child.stderr, "data");
    child.kill("SIGKILL");
    await ended;
    const stamps = () => files().map((name) => statSync(join(out, "points", name)).mtimeMs);
    const before = stamps();
    expect(before.length).toBeGreaterThan(0);
    expect(runs((await sweep()).err)).toBe(2 - before.length);
    expect(stamps()).toEqual(expect.arrayContaining(before));
    expect(rows().map(({ status }) => status)).toEqual(["finished", "finished"]);
  });

  it("runs a point again if its file is damaged or its program has changed", async () => {
    const { folder, out, sweep, files, read } = prepare({ ...GRID, grid: { ius: [1, 2] } });
    await sweep();
    const [merged, name] = [read("results.csv"), join("points", files()[0])];
    writeFileSync(join(out, name), read(name).replace(/"reductions":\d+/, '"reductions":7'));
    expect([runs((await sweep()).err), read("results.csv")]).toEqual([1, merged]);
    writeFileSync(join(folder, "count.fl"), PROGRAM.replace("N - 1", "N - 2"));
    expect(runs((await sweep()).err)).toBe(2);
    expect(read("results.csv")).not.toBe(merged);
  });

  it.each([
    [1, 0],
    [2, 1],
  ])("runs a point again whose thread dies %i times, and never stores the death", async (deaths, exit) => {
    const { folder, spec, out, sweep, files, rows } = prepare({ ...GRID, grid: { ius: [1] } });
    const [preload, count] = [join(folder, "die.cjs"), join(folder, "count")];
    const dying = `const fs = require("fs"), count = ${JSON.stringify(count)};
      if (!require("worker_threads").isMainThread) {
        Object.defineProperty(globalThis, "Int32Array", { value: new Proxy(Int32Array, {
          construct(target, args, from) {
            if (!/machine/.test(new Error().stack) || fs.statSync(count).size >= ${deaths}) return Reflect.construct(target, args, from);
            fs.appendFileSync(count, "x");
            process.exit(1);
          },
        }) });
      }`;
    writeFileSync(count, "");
    writeFileSync(preload, dying);
    const main = join(ROOT, "dist/emulator/cli/main.js");
    expect(spawnSync(process.execPath, ["-r", preload, main, "sweep", spec, "--out", out]).status).toBe(exit);
    expect([statSync(count).size, files().length]).toEqual([deaths, 1 - exit]);
    if (exit !== 0) expect(runs((await sweep()).err)).toBe(1);
    expect(rows()[0].status).toBe("finished");
  });

  it("gives Slurm its --jobs, and warns of an array that Slurm refuses by default", async () => {
    const { sweep, read } = prepare(GRID);
    expect((await sweep("--slurm=1001", "--jobs=8")).err).toContain("MaxArraySize");
    expect(read("sweep.sbatch")).toMatch(/--cpus-per-task=8\n[^]*--jobs "\$\{SLURM_CPUS_PER_TASK:-8\}"/);
  });

  it.each([
    [{ ...GRID, grid: { iuss: [1] } }, [], /no setting iuss; did you mean ius\?/],
    [{ ...GRID, gird: {} }, [], /no field gird/],
    [{ ...GRID, columns: ["clock"] }, [], /did you mean clocks\?/],
    [{ ...GRID, format: 2 }, [], /later pie64/],
    [{ ...GRID, grid: { ius: Array(400).fill(1), lms: Array(400).fill(9) } }, [], /160000 points/],
    [GRID, ["--shard", "3/2"], /--shard/],
  ])("refuses a mistake before it runs anything: %#", async (specification, flags, message) => {
    const { sweep, out } = prepare(specification);
    expect(await sweep(...flags)).toMatchObject({ exit: 2, err: expect.stringMatching(message) });
    expect(existsSync(out)).toBe(false);
  });
});

describe("pie64 study", PATIENT, () => {
  it("prints figures by series, and writes a report in which a hostile name is text", async () => {
    const name = "<img src=x onerror=alert(1)>";
    const variants = [{ name }, { name: "</text></svg><script>" }];
    const plots = ["lines", "bars", "pauses"].map((kind) => ({ kind, y: ["speedUp"] }));
    const settings = { ...SMALL, "gc.every": 2000 };
    const study = {
      ...GRID,
      title: name,
      variants,
      settings,
      grid: { ius: [1, 2] },
      columns: ["clocks", "speedUp"],
      plots,
    };
    const { spec, folder } = prepare(study);
    const { exit, out } = await pie64("study", spec, "--json", "--html", join(folder, "study.html"));
    const [one, two, next] = JSON.parse(out).rows.map(({ figures }: { figures: object }) => figures);
    expect([exit, one.speedUp, two.speedUp, next.speedUp]).toEqual([0, 1, one.clocks / two.clocks, 1]);
    const html = readFileSync(join(folder, "study.html"), "utf8");
    expect(html).toContain("&lt;img src=x");
    expect(html.match(/<figure/g)).toHaveLength(3);
    expect(html).not.toMatch(/<img|<script|(src|href)="/);
  });

  it("lists the shipped studies, which must all be valid for that", async () => {
    expect(await pie64("study")).toMatchObject({ exit: 0, out: expect.stringMatching(/^speed-up +Speed-up/m) });
  });
});
