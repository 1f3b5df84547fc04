/** What runs a pool's jobs, one at a time: a thread or a process. */
import { fork } from "node:child_process";
import { Piscina } from "piscina";
import type { Result } from "../../studies/sweep/measure.js";
import { addressSpaceIsLimited } from "../host-limits.js";
import type { Inputs } from "../inputs.js";
import type { Job } from "./job.js";

export interface Worker {
  /** Rejects if the worker dies. */
  run(job: Job): Promise<Result>;
  destroy(): Promise<void>;
}

const SCRIPT = new URL("worker.js", import.meta.url);

function startProcess(inputs: Inputs): Worker {
  const child = fork(SCRIPT, { serialization: "advanced", execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"] });
  const death = new Promise<Error>((resolve) => {
    child
      .on("error", resolve)
      .on("exit", (code, signal) => resolve(new Error(`its process ended with ${signal ?? code}`)));
  });
  child.send(inputs);
  return {
    run: (job) =>
      new Promise((resolve, reject) => {
        void death.then(reject);
        child.once("message", resolve).send(job);
      }),
    destroy: async () => void child.kill("SIGKILL"),
  };
}

/** A limit on the address space is for each process, and threads would soon use it up. */
export function startWorker(inputs: Inputs): Worker {
  if (addressSpaceIsLimited()) return startProcess(inputs);
  // A thread that dies between two jobs has lost nothing.
  return new Piscina({ filename: SCRIPT.href, minThreads: 1, maxThreads: 1, workerData: inputs }).on("error", () => {});
}
