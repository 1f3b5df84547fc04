import { readFileSync } from "node:fs";
import { join } from "node:path";
import { MessageChannel, Worker } from "node:worker_threads";
import { describe, expect, it } from "vitest";
import type { Threads } from "../../accelerator/threads/helpers.js";
import { pie64 } from "../kits/command.testkit.js";
import { PATIENT, ROOT, scratchFolder, startMachine } from "../kits/machine.testkit.js";
import { look, pair, queens, runThreads, SMALL } from "../kits/paths.testkit.js";

describe("threads", PATIENT, () => {
  it("share a whole run whose memory is nearly full", () => {
    const { outcome, statistics } = pair(queens("queens(5, N)", 12, { lms: "6" }), 2).advance(Infinity);
    expect(outcome?.answers).toEqual(["N = 10"]);
    expect(statistics.gc.global.runs).toBeGreaterThan(0);
  });

  it("change none of a command's results", async () => {
    const run = async (threads: string) => {
      const files = ["stats", "profile-json", "save"].map((flag) => [`--${flag}`, join(scratchFolder(), flag)]);
      const flags = [
        "--goal=queens(9, N)",
        "--max-clocks=500000",
        "--lms=100",
        ...SMALL.map((each) => `--set=${each}`),
      ];
      const ended = await pie64(
        "run",
        join(ROOT, "programs/queens.fl"),
        `--threads=${threads}`,
        ...flags,
        ...files.flat(),
      );
      return { exit: ended.exit, files: files.map(([, path]) => readFileSync(path, "base64")) };
    };
    const one = await run("1");
    expect(one.exit).toBe(5);
    expect(await run("2")).toEqual(one);
  });

  it("are still invited to share when the one that translates has not answered in time", () => {
    const usual = runThreads(2);
    const asked: string[] = [];
    const ask: Threads["ask"] = (helper, request) => {
      asked.push(...Object.keys(request));
      return "job" in request ? () => undefined : usual.ask(helper, request);
    };
    const [alone, late] = [{}, { threads: { ...usual, ask } }].map((options) =>
      look(startMachine(queens("queens(8, N)", 64), options).run, 400_000),
    );
    expect(late).toEqual(alone);
    expect(asked.slice(0, 2)).toEqual(["job", "assignment"]);
  });

  it("end the run with a message if one is killed", async () => {
    const victim = new Worker(join(ROOT, "dist/emulator/node/helper-thread.js"), { execArgv: [] });
    const usual = runThreads(2);
    const ask: Threads["ask"] = (helper, request) => {
      if ("job" in request) return usual.ask(helper, request);
      const { port1: port } = new MessageChannel();
      victim.postMessage({ request, port }, [port]);
      return () => undefined;
    };
    const { run } = startMachine(queens("main", 4), { evaluation: "translated", threads: { ...usual, ask } });
    expect(run.advance(100)).toBeUndefined();
    await victim.terminate();
    expect(run.advance(Infinity)?.message).toMatch(/thread 1 has died/);
  });
});
