/** What passes between the command that serves the panel, the page, and the worker that holds the machine. */
import type { Interval } from "../debugger/activity.js";
import type { GoalsView } from "../debugger/views/goals.js";
import type { NetworkView } from "../debugger/views/network.js";
import type { PagesView } from "../debugger/views/pages.js";
import type { PhaseName } from "../observe/names.js";
import type { Outcome } from "../run/outcome.js";
import type { Statistics } from "../run/statistics.js";
import type { Source } from "../language/source.js";

export type SettingValue = number | string | boolean;

/** All that decides a run, apart from the firmware. */
export interface Project {
  readonly files: readonly Source[];
  readonly goal: string;
  /** Those that are not left at their defaults. */
  readonly settings: Readonly<Record<string, SettingValue>>;
}

/** With the default settings, and the goal that a comment in the first file may suggest. */
export function plainProject(files: readonly Source[]): Project {
  return { files, goal: /^% goal: (.*)$/m.exec(files[0].text)?.[1] ?? "main", settings: {} };
}

export interface Setting {
  readonly key: string;
  readonly description: string;
  readonly standard: SettingValue | undefined;
  /** Unless it is a number. */
  readonly choices: readonly SettingValue[] | undefined;
}

/** The content of catalogue.json. */
export interface Catalogue {
  /** The page opens on the first. */
  readonly examples: readonly { readonly title: string; readonly project: Project }[];
  readonly settings: readonly Setting[];
  readonly encodings: readonly string[];
  /** By their paths within the firmware's folder. */
  readonly firmware: readonly Source[];
}

export interface Problem {
  readonly severity: "error" | "warning";
  readonly message: string;
  /** If it lies in one of the project's files. */
  readonly place?: { readonly file: string; readonly line: number; readonly column: number };
}

export type ViewName = "machine" | "iu" | "statistics";

export type Task = "computing" | "local" | "marking" | "compacting";

export interface IuTile {
  readonly task: Task;
  /** The share of the last few dozen clocks in which it worked. */
  readonly busy: number;
  readonly usedPages: number;
  readonly reductions: number;
}

export interface MachineDetail {
  readonly view: "machine";
  readonly tiles: readonly IuTile[];
  readonly pages: number;
  readonly stages: number;
  readonly networks: readonly NetworkView[];
}

/** The clocks that a lane shows. */
export const LANE_CLOCKS = 24;

/** One processor or context of an IU. */
export interface Lane {
  readonly name: string;
  readonly state: string;
  /** For each clock: the stages that a context is in, out of FDEM; X for an instruction executed; W for a wait. */
  readonly clocks: readonly string[];
  /** Unless it is idle: the routine, the file and line, and what that line says. */
  readonly line: { readonly label: string; readonly place: string; readonly text: string } | undefined;
}

export interface IuDetail {
  readonly view: "iu";
  readonly contexts: readonly Lane[];
  /** For each clock, why UNIRED lost it, or nothing. */
  readonly stalls: readonly string[];
  readonly processors: readonly Lane[];
  readonly goals: GoalsView;
  readonly pages: PagesView;
  /** For each page, its words as `pageCells` gives them. Undefined if there are too many pages for that. */
  readonly cells: readonly Uint8Array[] | undefined;
}

export interface StatisticsDetail {
  readonly view: "statistics";
  readonly statistics: Statistics;
  /** Only while the machine stands. */
  readonly hash: string | undefined;
}

/** All that the page shows of the machine at one clock. */
export interface Frame {
  readonly clock: number;
  readonly start: number;
  readonly reach: number;
  readonly intervals: readonly Interval[];
  readonly phase: PhaseName;
  readonly ius: number;
  readonly iu: number;
  readonly outcome: Outcome | undefined;
  readonly output: string;
  /** `Name = Term`, as far as the query's variables are bound. Empty while the machine runs. */
  readonly answers: readonly string[];
  readonly warnings: readonly string[];
  readonly detail: MachineDetail | IuDetail | StatisticsDetail;
}

export type Move =
  | { readonly kind: "run" | "collection" | "reduction" | "reverse" | "pause" }
  | { readonly kind: "step"; readonly clocks: number }
  | { readonly kind: "goto"; readonly clock: number };

export interface OpenedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export type Opened =
  | { readonly kind: "program"; readonly files: readonly Source[] }
  /** The machine now holds it. */
  | { readonly kind: "snapshot"; readonly project: Project }
  | { readonly kind: "refused"; readonly message: string };

/** What the page may ask of the worker. Calls are served in order. */
export interface Calls {
  firmware(files: readonly Source[]): void;
  check(project: Project): Problem[];
  /** With an error among the problems, the machine stays as it was. */
  load(project: Project): Problem[];
  open(files: readonly OpenedFile[], encoding: string | undefined): Opened;
  move(move: Move): void;
  /** In clocks a second; may be infinite. */
  speed(rate: number): void;
  show(view: ViewName): void;
  select(iu: number): void;
  /** As the debugger's `break` takes them, or its `watch` commands. Gives the reason for each that is refused. */
  breakpoints(titles: readonly string[]): [title: string, reason: string][];
  snapshot(): { readonly clock: number; readonly bytes: Uint8Array } | undefined;
}

export type Call = {
  [Name in keyof Calls]: { readonly id: number; readonly name: Name; readonly args: Parameters<Calls[Name]> };
}[keyof Calls];

/** While the machine runs, no frame is sent until the last has been `drawn`. */
export type Request = Call | "drawn";

export interface Report {
  readonly kind: "frame";
  readonly frame: Frame;
  readonly running: boolean;
  /** Why the machine has stopped, if it is worth saying. */
  readonly stop: string | undefined;
}

export type Reply =
  | Report
  | { readonly kind: "result"; readonly id: number; readonly value: unknown }
  /** A long move is under way. */
  | { readonly kind: "progress"; readonly clock: number }
  | { readonly kind: "crash"; readonly id: number | undefined; readonly message: string };
