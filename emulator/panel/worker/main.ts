/** The worker's entry. */
import type { Reply, Request } from "../protocol.js";
import { Operator } from "./operator.js";

declare const self: {
  onmessage: (event: { data: Request }) => void;
  postMessage(reply: Reply): void;
};

const operator = new Operator((reply) => self.postMessage(reply));
self.onmessage = ({ data }) => operator.receive(data);
