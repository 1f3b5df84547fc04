/** The entry of a run's helper: see threads.ts. */
import { constants, setPriority } from "node:os";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { help, type Request } from "../accelerator/threads/helpers.js";

// While a helper translates, the engine's own threads are busy too, and the run must not be the one that waits for a
// processor. Only on Linux does a priority belong to the thread, and not to the whole process.
try {
  if ((workerData as { translates: boolean }).translates && process.platform === "linux")
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // It is lower already, or a sandbox forbids the change.
}

parentPort!.on("message", ({ request, port }: { request: Request; port: MessagePort }) => {
  port.postMessage(help(request));
  port.close();
});
