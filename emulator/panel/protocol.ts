/** What passes between the command that serves the panel, the page, and the worker that holds the machine. */
import type { Interval } from "../debugger/activity.js";
import type { Location, Unit } from "../debugger/scene.js";
import type { HeapPicture } from "../debugger/views/heap/picture.js";
import type { Listing } from "../debugger/views/listing.js";
import type { ProcessorView } from "../debugger/views/processors.js";
import type { CellView } from "../debugger/views/words.js";
import type { SourceLine } from "../run/code.js";
import type { CacheView } from "../debugger/views/cache.js";
import type { GoalsView } from "../debugger/views/goals.js";
import type { NetworkView } from "../debugger/views/network.js";
import type { PagesView } from "../debugger/views/pages.js";
import type { Diagnosis, Explanation } from "../observe/explain/explanation.js";
import type { PhaseName } from "../observe/names.js";
import type { Outcome } from "../run/outcome.js";
import type { Statistics } from "../run/statistics.js";
import type { Source } from "../language/source.js";

export type SettingValue = number | string | boolean;

/** All that decides a run. */
export interface Project {
  readonly files: readonly Source[];
  readonly goal: string;
  /** Those that are not left at their defaults. */
  readonly settings: Readonly<Record<string, SettingValue>>;
  /** The files that differ from the catalogue's firmware. */
  readonly firmware?: readonly Source[];
  /** Those are edits of firmware with hooks. Older links and stored projects lack this, and edit `formerFirmware`. */
  readonly hooks?: true;
  readonly verify?: boolean;
  /** All of a KL1 program's standard input. */
  readonly input?: string;
  /** What its unix:argv gives. */
  readonly argv?: readonly string[];
}

/** The firmware that a project's edits are laid over. */
export function baseFirmware({ firmware, hooks }: Project, shipped: ShippedFirmware): readonly Source[] {
  return firmware?.length && !hooks ? shipped.formerFirmware : shipped.firmware;
}

export type ShippedFirmware = Pick<Catalogue, "firmware" | "formerFirmware">;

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

export interface LessonTitle {
  readonly id: string;
  readonly title: string;
  readonly summary: string;
  readonly project: Project;
}

export interface LessonStep {
  readonly index: number;
  readonly steps: number;
  readonly text: string;
  /** What the text describes does not happen under this firmware. */
  readonly missed: boolean;
  readonly view: ViewName;
  readonly clock: number;
  /** The box of the heap's picture that the text is about. */
  readonly box: number | undefined;
}

/** The content of catalogue.json. */
export interface Catalogue {
  /** The page opens on the first. */
  readonly examples: readonly { readonly title: string; readonly project: Project }[];
  readonly lessons: readonly LessonTitle[];
  readonly settings: readonly Setting[];
  readonly encodings: readonly string[];
  /** By their paths within the firmware's folder. */
  readonly firmware: readonly Source[];
  /** As it was before it had hooks. */
  readonly formerFirmware: readonly Source[];
}

export interface Problem {
  readonly severity: "error" | "warning";
  readonly message: string;
  /** If it lies in one of the project's files, or in the firmware's. */
  readonly place?: { readonly file: string; readonly line: number; readonly column: number };
  /** The file seems to be in another language, which this new name would tell. */
  readonly rename?: { readonly from: string; readonly to: string; readonly language: string };
}

/** In the order of their keys. */
export const VIEW_NAMES = ["machine", "iu", "statistics", "heap", "memory", "code", "scaling"] as const;
export type ViewName = (typeof VIEW_NAMES)[number];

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
  readonly crossbar: boolean;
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
  readonly cache: CacheView | undefined;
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

/** Of a run of its own, from the first clock on, which goes on while the view is shown. */
export interface ScalingDetail {
  readonly view: "scaling";
  /** As far as that has got. Undefined before it has begun. */
  readonly diagnosis?: Diagnosis;
  /** What is being run to test the verdict, as flags. */
  readonly trying?: string;
  /** Once all runs have ended. */
  readonly explanation?: Explanation;
  /** The program of a snapshot cannot always be built again. */
  readonly impossible?: boolean;
}

export interface HeapDetail {
  readonly view: "heap";
  readonly picture: HeapPicture;
}

/** The words that the memory view lists at once. */
export const LISTED_WORDS = 64;

export interface MemoryDetail extends Pick<IuDetail, "pages" | "cells"> {
  readonly view: "memory";
  readonly words: readonly CellView[];
  readonly chosen: number;
  readonly size: number;
}

export interface ReductionDetail {
  readonly goal: string;
  readonly place: string;
  readonly clock: number;
  readonly iu: number;
  readonly context: number;
}

/** A variable to ask `why` of. */
export interface Question {
  readonly name: string;
  readonly isLocal: boolean;
}

export interface GoalDetail {
  /** The reduction in hand comes first. */
  readonly ancestors: readonly ReductionDetail[];
  readonly locals: readonly { readonly name: string; readonly value: string }[];
  /** The names in a deadlock's report, or else in the query. */
  readonly others: readonly string[];
  readonly findings: readonly { readonly text: string; readonly reduction?: ReductionDetail }[];
}

export interface CodeDetail {
  readonly view: "code";
  readonly units: readonly {
    readonly unit: Unit;
    readonly name: string;
    readonly busy: boolean;
    readonly current: boolean;
  }[];
  /** Many hold plain numbers, so one counts as a `pointer` only if it leads into the data. */
  readonly registers: readonly (ProcessorView["registers"][number] & { readonly pointer: boolean })[];
  readonly listing: Listing;
}

/** The line that a processor has last worked on. */
export interface LitLine extends SourceLine {
  readonly unit: string;
}

/** How the run goes under the unedited firmware. */
export type Comparison =
  | { readonly kind: "running" | "unfinished" | "same-code" }
  | {
      readonly kind: "finished";
      readonly clocks: number;
      readonly answers: readonly string[];
      /** The first of these in which the two runs differ. */
      readonly differs: "answers" | "output" | "failures" | undefined;
    };

/** A phase of the machine, as its collector describes it. */
export interface PhaseStep {
  readonly name: PhaseName | "sweeping";
  readonly title: string;
  readonly task: Task;
  readonly story: string;
}

/** All that the page shows of the machine at one clock. */
export interface Frame {
  readonly clock: number;
  readonly start: number;
  /** A snapshot has no past, so at its clock the busy shares and the lanes are those of the next clocks. */
  readonly ahead: boolean;
  readonly reach: number;
  readonly intervals: readonly Interval[];
  /** The name of one of `phases`. */
  readonly phase: PhaseStep["name"];
  readonly phases: readonly PhaseStep[];
  readonly ius: number;
  readonly iu: number;
  readonly outcome: Outcome | undefined;
  readonly output: string;
  /** `Name = Term`, as far as the query's variables are bound. Empty while the machine runs. */
  readonly answers: readonly string[];
  readonly warnings: readonly string[];
  readonly detail: MachineDetail | IuDetail | StatisticsDetail | HeapDetail | MemoryDetail | CodeDetail | ScalingDetail;
  /** Empty while the machine runs. */
  readonly lit: readonly LitLine[];
  /** Once a run under edited firmware has finished. */
  readonly comparison: Comparison | undefined;
}

export type Move =
  | { readonly kind: "run" | "collection" | "reduction" | "reverse" | "pause" }
  /** To the start of that phase: in the collection that is under way, or else in the next. */
  | { readonly kind: "phase"; readonly phase: PhaseStep["name"] }
  | { readonly kind: "step"; readonly clocks: number }
  | { readonly kind: "goto"; readonly clock: number };

export interface OpenedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface BreakpointState {
  readonly title: string;
  /** Why it is not in force. */
  readonly refusal?: string;
  /** The line that it stops on, if it has one. */
  readonly line?: number;
}

export type Opened =
  | { readonly kind: "program"; readonly files: readonly Source[] }
  /** The machine now holds it. It is `exact` if the project builds the very same run. */
  | { readonly kind: "snapshot"; readonly project: Project; readonly exact: boolean }
  | { readonly kind: "refused"; readonly message: string };

/** What the page may ask of the worker. Calls are served in order. */
export interface Calls {
  firmware(shipped: ShippedFirmware): void;
  check(project: Project): Problem[];
  /** With an error among the problems there is no machine, unless the project is an `edit` of one that has not moved. */
  load(project: Project, edit: boolean): Problem[];
  open(files: readonly OpenedFile[], encoding: string | undefined): Opened;
  move(move: Move): void;
  /** In clocks a second; may be infinite. */
  speed(rate: number): void;
  /** The memory view lists the word, and the heap's is drawn around it. With `none`, the heap's is drawn from the roots. */
  show(view: ViewName, word?: Location | "none"): void;
  select(iu: number, unit?: Unit): void;
  /** Goes to a step of a lesson, whose program the machine holds. */
  lesson(id: string, step: number): LessonStep | undefined;
  /** As the debugger's `break` takes them, or its `watch` commands. */
  breakpoints(titles: readonly string[]): BreakpointState[];
  goal(level: number, asked: Question | undefined): GoalDetail | undefined;
  snapshot(): { readonly clock: number; readonly bytes: Uint8Array } | undefined;
}

export type Call = {
  [Name in keyof Calls]: { readonly id: number; readonly name: Name; readonly args: Parameters<Calls[Name]> };
}[keyof Calls];

/** While the machine runs, no frame is sent until the last has been `drawn`. */
export type Request = Call | "drawn";

export interface Report {
  readonly kind: "frame";
  /** Undefined if there is no machine. */
  readonly frame: Frame | undefined;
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
