/** The page's end of the line to the worker. */
import type { Call, Calls, Reply, Report, Request } from "../protocol.js";

export interface Listener {
  report(report: Report): void;
  progress(clock: number): void;
  crash(message: string): void;
}

export class Client {
  private readonly worker = new Worker("worker.js", { type: "module" });
  private readonly waiting = new Map<number, (value: unknown) => void>();
  private lastId = 0;

  constructor(private readonly listener: Listener) {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    this.worker.onerror = ({ message }) => listener.crash(message ?? "worker.js could not be loaded");
  }

  /** Gives undefined if the worker fails, which the listener hears of. */
  call<Name extends keyof Calls>(
    name: Name,
    ...args: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]> | undefined> {
    const id = ++this.lastId;
    this.post({ id, name, args } as Call);
    return new Promise((resolve) => this.waiting.set(id, resolve as (value: unknown) => void));
  }

  private post(request: Request): void {
    this.worker.postMessage(request);
  }

  private receive(reply: Reply): void {
    const { listener, waiting } = this;
    if (reply.kind === "progress") return listener.progress(reply.clock);
    if (reply.kind === "frame") {
      listener.report(reply);
      return void requestAnimationFrame(() => this.post("drawn"));
    }
    if (reply.kind === "crash") listener.crash(reply.message);
    if (reply.id === undefined) return;
    waiting.get(reply.id)?.(reply.kind === "result" ? reply.value : undefined);
    waiting.delete(reply.id);
  }
}
