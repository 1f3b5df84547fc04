/** The shape of a debugger command. */
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import type { Motion } from "../timeline.js";

/** What only a front end can do. */
export interface Surroundings {
  /** Throws `DebuggerError` if it cannot. */
  save(path: string, snapshot: Uint8Array): void;
}

export interface Command {
  readonly name: string;
  readonly short?: readonly string[];
  readonly arguments: string;
  readonly summary: string;
  /** For `help NAME`. */
  readonly details?: readonly string[];
  /** Whether an empty line runs it again. */
  readonly repeats?: boolean;
  /** `text` is all that follows the name. */
  run(core: Debugger, text: string, surroundings: Surroundings): string[] | Motion<string[]>;
  /** The words that may follow those given. */
  complete?(core: Debugger, before: readonly string[]): readonly string[];
}

/** The one choice that is the word or starts with it. */
export function choose<Choice extends string>(word: string, choices: readonly Choice[], what: string): Choice {
  const exact = choices.filter((choice) => choice === word);
  const matches = exact.length > 0 ? exact : choices.filter((choice) => choice.startsWith(word));
  if (matches.length === 1 && word !== "") return matches[0];
  if (matches.length === 0) throw new DebuggerError(`there is no ${what} ${word}; there are ${choices.join(", ")}`);
  throw new DebuggerError(`which ${what}: ${matches.join(", ")}?`);
}
