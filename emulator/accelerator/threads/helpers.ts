/** The threads that a host can lend to a run, and what they are asked to do. Node and the panel each have a threads.ts. */
import { type Assignment, Worker } from "./worker.js";
import { type TranslationResult, translateReplica, type TranslationJob } from "./replica.js";

/** Every thread ticks both networks and waits for the slowest, so more than these gain little. */
export const MOST_BY_DEFAULT = 4;

export type Request = { readonly job: TranslationJob } | { readonly assignment: Assignment };

export interface Threads {
  /** For one run, with the thread that calls it. */
  readonly most: number;
  /** Whether they can share memory. If not, a helper only translates. */
  readonly sharing: boolean;
  /**
   * Has the helper of that number, from 1, call `help`. It starts the helper if need be, and throws if it cannot. The
   * function that it gives never waits: it has the answer once that has come.
   */
  ask(helper: number, request: Request): () => Answer | undefined;
}

export interface Answer {
  readonly result?: TranslationResult;
  readonly failure?: string;
}

export function help(request: Request): Answer {
  try {
    if ("job" in request) return { result: translateReplica(request.job) };
    new Worker(request.assignment).serve();
    return {};
  } catch (error) {
    return { failure: error instanceof Error ? error.message : String(error) };
  }
}
