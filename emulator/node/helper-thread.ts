/** The entry of a run's helper: see threads.ts. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { help, type Request } from "../accelerator/threads/helpers.js";

parentPort!.on("message", ({ request, port }: { request: Request; port: MessagePort }) => {
  port.postMessage(help(request));
  port.close();
});
