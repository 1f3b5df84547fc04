/** What the browser keeps between visits: the user's programs, each under a key of its own, and what was last open. */
import type { Source } from "../../language/source.js";
import { type Project, VIEW_NAMES, type ViewName } from "../protocol.js";

/** The number is the format's. */
const PREFIX = "pie64.1.";
const PROGRAM = `${PREFIX}program.`;
const SELECTION = `${PREFIX}view.`;
const OPEN = `${PREFIX}open`;

/** What was being looked at. */
interface Selection {
  readonly view: ViewName;
  readonly iu: number;
}

export interface LessonPlace {
  readonly id: string;
  readonly index: number;
}

/** A project, and its title in the list of programs. */
export interface Draft {
  readonly title: string;
  /** Whether it is in the store, rather than an example. */
  readonly own: boolean;
  readonly project: Project;
  readonly selection?: Selection;
}

type BrowserStorage = Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">;

function isProject(value: unknown): value is Project {
  const { files, goal, settings, firmware = [], input = "", argv = [] } = Object(value) as Record<string, unknown>;
  const isFile = (file: unknown): boolean =>
    [Object(file).name, Object(file).text].every((each) => typeof each === "string");
  return (
    Array.isArray(files) &&
    files.length > 0 &&
    Array.isArray(firmware) &&
    [...files, ...firmware].every(isFile) &&
    typeof goal === "string" &&
    typeof input === "string" &&
    Array.isArray(argv) &&
    argv.every((each) => typeof each === "string") &&
    settings instanceof Object
  );
}

/** The program's, and the firmware's. */
export function sameFiles(one: Project, other: Project): boolean {
  return sameSources(one.files, other.files) && sameSources(one.firmware, other.firmware);
}

function sameSources(files: readonly Source[] = [], others: readonly Source[] = []): boolean {
  return (
    files.length === others.length &&
    files.every(({ name, text }, at) => name === others[at].name && text === others[at].text)
  );
}

export function sameProject(one: Project, other: Project): boolean {
  const settings = (project: Project): string => JSON.stringify(Object.entries(project.settings).sort());
  return (
    sameFiles(one, other) &&
    one.goal === other.goal &&
    (one.input ?? "") === (other.input ?? "") &&
    JSON.stringify(one.argv ?? []) === JSON.stringify(other.argv ?? []) &&
    !one.verify === !other.verify &&
    settings(one) === settings(other)
  );
}

export class ProjectStore {
  /** Also holds what the browser has refused to store, for as long as the page is open. */
  private readonly unstored = new Map<string, Project>();

  /** The first is shared by all tabs, the second this tab's own. A browser that forbids storage throws when asked for it. */
  constructor(
    private readonly storage: () => BrowserStorage,
    private readonly tabStorage = storage,
  ) {}

  titles(): string[] {
    const keys =
      this.attempt((storage) => Array.from({ length: storage.length }, (_, index) => storage.key(index)!)) ?? [];
    const stored = keys.filter((key) => key.startsWith(PROGRAM)).map((key) => key.slice(PROGRAM.length));
    return [...new Set([...stored, ...this.unstored.keys()])].sort();
  }

  load(title: string): Draft | undefined {
    // Release 0.2 kept the selection among the project's own fields.
    const { sight, ...project } = Object(this.unstored.get(title) ?? this.read(PROGRAM + title)) as { sight?: unknown };
    const selection = Object(this.read(SELECTION + title) ?? sight) as Selection;
    const known = VIEW_NAMES.includes(selection.view) && Number.isInteger(selection.iu) && selection.iu >= 0;
    return isProject(project) ? { title, own: true, project, ...(known && { selection }) } : undefined;
  }

  /** A draft whose title no other program has. */
  newDraft(wanted: string, project: Project): Draft {
    for (let number = 1; ; number++) {
      const title = number === 1 ? wanted : `${wanted} (${number})`;
      const held = this.load(title);
      if (!held || sameProject(held.project, project)) return { title, own: true, project };
    }
  }

  /** The stored program, if another tab has made it something else than this draft. */
  changedElsewhere({ title, own, project }: Draft): Project | undefined {
    const held = own ? this.load(title)?.project : undefined;
    return held && !sameProject(held, project) ? held : undefined;
  }

  /** False if the browser has refused. */
  save({ title, project }: Draft): boolean {
    const saved = this.write(PROGRAM + title, project);
    if (saved) this.unstored.delete(title);
    else this.unstored.set(title, project);
    return saved;
  }

  /** Under a key of its own, so that looking never writes a program's text. */
  saveSelection(title: string, selection: Selection): void {
    this.write(SELECTION + title, selection);
  }

  /** For a reload of this tab, and for a new one. */
  saveOpen({ title, own, project }: Draft, lesson?: LessonPlace): void {
    for (const storage of [this.storage, this.tabStorage])
      this.write(OPEN, { title, own, project: own ? undefined : project, lesson }, storage);
  }

  remove(title: string): void {
    this.unstored.delete(title);
    for (const key of [PROGRAM, SELECTION]) this.attempt((storage) => storage.removeItem(key + title));
  }

  lastOpen(): { readonly draft: Draft; readonly lesson?: LessonPlace } | undefined {
    const open = Object(this.read(OPEN, this.tabStorage) ?? this.read(OPEN)) as Record<string, unknown>;
    const { title, own, project } = open;
    if (typeof title !== "string") return undefined;
    const draft = own ? this.load(title) : isProject(project) ? { title, own: false, project } : undefined;
    const lesson = Object(open.lesson) as LessonPlace;
    return draft && { draft, ...(typeof lesson.id === "string" && Number.isInteger(lesson.index) && { lesson }) };
  }

  get theme(): "light" | "dark" | undefined {
    const theme = this.read(`${PREFIX}theme`);
    return theme === "light" || theme === "dark" ? theme : undefined;
  }

  set theme(theme: "light" | "dark") {
    this.write(`${PREFIX}theme`, theme);
  }

  private read(key: string, from = this.storage): unknown {
    return this.attempt((storage) => JSON.parse(storage.getItem(key) ?? "null") as unknown, from);
  }

  private write(key: string, value: unknown, to = this.storage): boolean {
    return this.attempt((storage) => (storage.setItem(key, JSON.stringify(value)), true), to) ?? false;
  }

  private attempt<Result>(action: (storage: BrowserStorage) => Result, on = this.storage): Result | undefined {
    try {
      return action(on());
    } catch {
      return undefined;
    }
  }
}
