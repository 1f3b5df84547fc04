import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, linkSync, lstatSync, readdirSync, readFileSync } from "node:fs";
import { statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64, readStats, startPie64 } from "../../checks/kits/command.testkit.js";
import { built, PATIENT, ROOT, scratchFolder } from "../../checks/kits/machine.testkit.js";

const PROGRAM = `
  spin :- write(go, _), loop.
  loop :- loop.
  'a\\x1b\\[2Jb'(X) :- X = 1.
  wide(0, T, R) :- R = T.
  wide(#N, T, R) :- M is N - 1, wide(M, f(T, T), R).`;
const RUN = "pie64 run p.fl --ius 1 --set lmem.words=65536";

/** A folder with a program and a study, and a shell in it that knows `pie64`. */
function prepare() {
  const folder = scratchFolder();
  const at = (name: string) => join(folder, name);
  writeFileSync(at("p.fl"), PROGRAM);
  const programs = [{ files: ["p.fl"], goal: "wide(1, a, R)" }];
  writeFileSync(at("s.json"), JSON.stringify({ title: "a\x1b[2Jb", programs, settings: { ius: 1 } }));
  const env = { PATH: process.env.PATH, NODE: process.execPath, MAIN: join(ROOT, "dist/emulator/cli/main.js") };
  const sh = (script: string) =>
    spawnSync("sh", ["-c", `pie64() { "$NODE" "$MAIN" "$@"; }; ${script}`], { cwd: folder, env, encoding: "utf8" });
  return { folder, at, sh, read: (name: string) => readFileSync(at(name), "utf8") };
}

describe("an output", PATIENT, () => {
  it.each([
    `${RUN} --goal loop --max-clocks 500 --save a --stats b --vcd c --trace d --profile-json e`,
    "pie64 study s.json --html a",
  ])("that does not fit leaves the old file, and is named: %s", (command) => {
    const { folder, at, sh, read } = prepare();
    const names = command.match(/(?<= )[a-e]\b/g)!;
    for (const name of names) writeFileSync(at(name), "old");
    const { status, stderr } = sh(`ulimit -f 1; ${command}`);
    expect(status).toBe(2);
    for (const name of names) expect([stderr.includes(`cannot write ${name}:`), read(name)]).toEqual([true, "old"]);
    expect(readdirSync(folder)).toHaveLength(names.length + 2);
  });

  it("that standard output's file cuts short is an error", () => {
    const { status, stderr } = prepare().sh(`ulimit -f 1; ${RUN} --goal 'wide(10, a, R)' > out`);
    expect([status, stderr]).toEqual([2, expect.stringContaining("cannot write standard output")]);
  });

  it("goes through a FIFO, and is appended where the shell appends", () => {
    const { at, sh, read } = prepare();
    const { stdout } = sh(
      "mkfifo pipe; cat pipe & pie64 study s.json --html pipe > table && test -p pipe || kill $!; wait",
    );
    expect([lstatSync(at("pipe")).isFIFO(), stdout]).toEqual([true, expect.stringContaining("</html>")]);
    expect(read("table")).toContain("a\\x1b[2Jb");
    sh(`echo old | tee log > other; ${RUN} --goal X=1 --stats /dev/stdout --profile-json /dev/fd/7 >> log 7>> other`);
    expect(read("log")).toMatch(/^old\nX = 1\n\{\n {2}"format"/);
    expect(read("other")).toMatch(/^old\n\{/);
  });

  it("keeps a symbolic link and a file's mode", () => {
    const { at, sh } = prepare();
    symlinkSync("new", at("link"));
    writeFileSync(at("own"), "", { mode: 0o600 });
    expect(sh(`${RUN} --goal X=1 --stats link --profile-json own`).status).toBe(0);
    expect([lstatSync(at("link")).isSymbolicLink(), existsSync(at("new"))]).toEqual([true, true]);
    expect(statSync(at("own")).mode & 0o777).toBe(0o600);
  });

  it("replaces no input, under any name", () => {
    const { checkOutput } = built<typeof import("../../node/destination.js")>("node/destination.js");
    const { at, sh } = prepare();
    cpSync(join(ROOT, "firmware"), at("fw"), { recursive: true });
    writeFileSync(at("fw/extra.s"), '#include "../outside.txt"');
    writeFileSync(at("outside.txt"), "");
    linkSync(at("p.fl"), at("twin"));
    for (const name of ["twin", "outside.txt", "fw/nip/main.s"]) {
      expect(() => checkOutput(at(name), [at("p.fl"), at("fw")])).toThrow("it is an input");
    }
    for (const command of [`${RUN} --goal X=1 --stats`, "pie64 study s.json --html"]) {
      expect(sh(`${command} fw/sparc/main.S --firmware fw`).stderr).toContain("it is an input");
    }
  });

  it("is completed after SIGHUP", async () => {
    const { at, read } = prepare();
    const outputs = ["--save", at("a"), "--stats", at("b"), "--trace", at("c"), "--trace-clocks=..100"];
    const { child, ended } = startPie64("run", at("p.fl"), "--goal=spin", "--ius=1", ...outputs);
    await once(child.stdout, "data");
    child.kill("SIGHUP");
    expect((await ended).exit).toBe(130);
    expect([existsSync(at("a")), readStats(at("b")).status]).toEqual([true, "interrupted"]);
    expect(JSON.parse(read("c")).traceEvents.length).toBeGreaterThan(0);
  });

  it("shows the control characters of a name in a profile", () => {
    const { stderr } = prepare().sh(`${RUN} --goal "'a\\x1b\\[2Jb'(X)" --profile`);
    expect([stderr.includes("\x1b"), stderr]).toEqual([false, expect.stringContaining("[2Jb")]);
  });
});

describe("a limit", PATIENT, () => {
  it("ends a run whose answer is too large to print, with its statistics", () => {
    const { at, sh } = prepare();
    const { status, stderr } = sh(`${RUN} --goal 'wide(60, a, R)' --stats stats`);
    expect([status, readStats(at("stats")).status]).toEqual([6, "error"]);
    expect(stderr).toContain("the limit is 16,777,216 characters");
  });

  it("refuses a configuration that is nested 200,000 deep", () => {
    const { at, sh } = prepare();
    writeFileSync(at("deep"), `{"lms":${"[".repeat(200_000)}${"]".repeat(200_000)}}`);
    expect(sh(`${RUN} --config deep`).stderr).toBe("pie64: deep is nested too deeply: the limit is 100 levels\n");
  });

  it.each([
    [[], "it is not a PIE64 snapshot"],
    [["--ius", "8"], "a snapshot fixes the machine"],
  ])("refuses to resume /dev/zero %j", async (flags, message) => {
    expect(await pie64("resume", "/dev/zero", ...flags)).toMatchObject({
      exit: 2,
      err: expect.stringContaining(message),
    });
  });
});
