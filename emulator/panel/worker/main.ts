/** The entry of the page's worker, and of that one's helpers. */
import { help } from "../../accelerator/threads/helpers.js";
import type { Reply, Request } from "../protocol.js";
import { Dispatcher } from "./dispatcher.js";
import { browserThreads, type HelperMessage, HELPER_NAME } from "./threads.js";

declare const self: {
  readonly name: string;
  onmessage: ((event: { data: Request }) => void) | ((event: { data: HelperMessage }) => void);
  postMessage(reply: Reply): void;
};

if (self.name === HELPER_NAME) {
  self.onmessage = ({ data }: { data: HelperMessage }) => data.port.postMessage(help(data.request));
} else {
  const dispatcher = new Dispatcher((reply) => self.postMessage(reply), browserThreads());
  self.onmessage = ({ data }: { data: Request }) => dispatcher.receive(data);
}
