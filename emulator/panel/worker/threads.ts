/** A run's helpers in a browser: more workers, started from this one's script. */
import { type Answer, MOST_BY_DEFAULT, type Request, type Threads } from "../../accelerator/threads/helpers.js";

interface Port {
  onmessage: (event: { data: Answer }) => void;
  postMessage(answer: Answer): void;
}

/** What a helper is sent. */
export interface HelperMessage {
  readonly request: Request;
  readonly port: Port;
}

interface Helper {
  postMessage(errand: HelperMessage, transfer: [Port]): void;
}

/** The browser's names. TypeScript declares them only along with the DOM. */
declare const self: {
  readonly location: { readonly href: string };
  readonly navigator: { readonly hardwareConcurrency: number };
  readonly crossOriginIsolated: boolean;
  readonly Worker: new (url: string, options: { type: "module"; name: string }) => Helper;
  readonly MessageChannel: new () => { readonly port1: Port; readonly port2: Port };
};

export const HELPER_NAME = "helper";

export function browserThreads(): Threads {
  const helpers: Helper[] = [];
  return {
    // One processor is left to the page, unless that would leave the run no helper.
    most: Math.min(
      self.navigator.hardwareConcurrency,
      Math.max(2, self.navigator.hardwareConcurrency - 1),
      MOST_BY_DEFAULT,
    ),
    // Browsers share memory only in pages that their server has isolated.
    sharing: self.crossOriginIsolated,
    ask(number, request) {
      const { port1, port2 } = new self.MessageChannel();
      let answer: Answer | undefined;
      port1.onmessage = ({ data }) => (answer = data);
      helpers[number] ??= new self.Worker(self.location.href, { type: "module", name: HELPER_NAME });
      helpers[number].postMessage({ request, port: port2 }, [port2]);
      return () => answer;
    },
  };
}
