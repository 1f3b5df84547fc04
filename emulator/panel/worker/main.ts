/** The entry of the page's worker, and of that one's helpers. */
import { help } from "../../accelerator/threads/helpers.js";
import type { Reply, Request } from "../protocol.js";
import { Operator } from "./operator.js";
import { browserThreads, type Errand, HELPER_NAME } from "./threads.js";

declare const self: {
  readonly name: string;
  onmessage: ((event: { data: Request }) => void) | ((event: { data: Errand }) => void);
  postMessage(reply: Reply): void;
};

if (self.name === HELPER_NAME) {
  self.onmessage = ({ data }: { data: Errand }) => data.port.postMessage(help(data.request));
} else {
  const operator = new Operator((reply) => self.postMessage(reply), browserThreads());
  self.onmessage = ({ data }: { data: Request }) => operator.receive(data);
}
