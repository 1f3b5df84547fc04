/** The shape of a debugger command. */
import type { Source } from "../../language/source.js";
import type { CommitRecord } from "../../observe/goals/history.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import type { Tracer } from "../goals/tracer.js";
import type { Location } from "../scene.js";
import type { Motion } from "../timeline.js";

/** What only a front end can do. */
export interface Surroundings {
  /** Throws `DebuggerError` if it cannot. */
  save(path: string, snapshot: Uint8Array): void;
  /** The text of a script. Throws `DebuggerError` if it cannot. */
  read?(path: string): string;
  /** Takes the replies to a script's commands as they come. */
  reply?(lines: readonly string[]): void;
}

/** What commands leave for later ones. */
export interface Desk {
  readonly surroundings: Surroundings;
  readonly displays: Map<number, string>;
  lastDisplay: number;
  listed?: { readonly source: Source; readonly from: number; readonly to: number };
  examined?: { readonly next: Location; readonly count: number };
  /** The commit that `why` last named. */
  culprit?: CommitRecord;
  tracer?: Tracer;
  /** Runs the commands of a file. */
  source(path: string): Motion<string[]>;
}

export interface Command {
  readonly name: string;
  readonly short?: readonly string[];
  readonly arguments: string;
  readonly summary: string;
  /** For `help NAME`. */
  readonly details?: readonly string[];
  /** Whether an empty line runs it again; a function gives the arguments with which it then goes on. */
  readonly repeats?: boolean | ((text: string) => string);
  /** It leaves a start that it shares with another command to that one, which scripts have long called so. */
  readonly yields?: boolean;
  /** `text` is all that follows the name. */
  run(core: Debugger, text: string, desk: Desk): string[] | Motion<string[]>;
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
