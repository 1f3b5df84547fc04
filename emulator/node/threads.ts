/** Node's helper threads. They start when a run first needs them, serve every run of the process, and keep none alive. */
import { createRequire } from "node:module";
import type { Worker } from "node:worker_threads";
import { type Answer, MOST_BY_DEFAULT, type Threads } from "../accelerator/threads/helpers.js";
import { addressSpaceIsLimited, usableProcessors } from "./host-limits.js";
import { rationTranslations } from "./translation-queue.js";

/** However many are asked for. */
const MOST_RUN_THREADS = 8;

const helpers: (Worker | undefined)[] = [];

const post: Threads["ask"] = (number, request) => {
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
  let answer: Answer | undefined;
  return () => (answer ??= library.receiveMessageOnPort(port1)?.message as Answer | undefined);
};

const ask = rationTranslations(post);

/** A run uses at most that many threads, and fewer while they do not pay. */
export function runThreads(most = Math.min(usableProcessors(), MOST_BY_DEFAULT)): Threads {
  return { most: Math.min(most, MOST_RUN_THREADS), sharing: true, ask };
}
