/** Node's helper threads. They start when a run first needs them, serve every run of the process, and keep none alive. */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { type Answer, MOST_BY_DEFAULT, type Threads } from "../accelerator/threads/helpers.js";

/** However many are asked for. */
const MOST_RUN_THREADS = 8;

const helpers: (Worker | undefined)[] = [];

/** As by `ulimit -v`. Node aborts if a new thread finds too little. */
function addressSpaceIsLimited(): boolean {
  const limits = "/proc/self/limits";
  return existsSync(limits) && /^Max address space +\d/m.test(readFileSync(limits, "utf8"));
}

const ask: Threads["ask"] = (number, request) => {
  const library = createRequire(import.meta.url)("node:worker_threads") as typeof import("node:worker_threads");
  let helper = helpers[number];
  if (!helper) {
    if (addressSpaceIsLimited()) throw new Error("the address space is limited");
    const url = new URL("helper-thread.js", import.meta.url);
    // A run that needs the helper finds out for itself that it has gone.
    helper = helpers[number] = new library.Worker(url, { execArgv: [] }).on("error", () => {});
    helper.on("exit", () => (helpers[number] = undefined)).unref();
  }
  const { port1, port2 } = new library.MessageChannel();
  helper.postMessage({ request, port: port2 }, [port2]);
  return () => library.receiveMessageOnPort(port1)?.message as Answer | undefined;
};

/** A run uses at most that many threads, and fewer while they do not pay. */
export function runThreads(most = Math.min(availableParallelism(), MOST_BY_DEFAULT)): Threads {
  return { most: Math.min(most, MOST_RUN_THREADS), sharing: true, ask };
}
