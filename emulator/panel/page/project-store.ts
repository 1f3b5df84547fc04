/** What the browser keeps between visits: the user's programs, each under a key of its own, and what was last open. */
import type { Source } from "../../language/source.js";
import { type Project, VIEW_NAMES, type ViewName } from "../protocol.js";

/** The number is the format's. */
const PREFIX = "pie64.1.";
const PROGRAM = `${PREFIX}program.`;

/** A project, and its title in the list of programs. */
export interface Draft {
  readonly title: string;
  /** Whether it is in the store, rather than an example. */
  readonly own: boolean;
  readonly project: Project;
  /** What was being looked at. It is stored beside the project's own fields. */
  readonly sight?: { readonly view: ViewName; readonly iu: number };
}

type BrowserStorage = Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">;

function isProject(value: unknown): value is Project {
  const { files, goal, settings, firmware = [], input = "" } = Object(value) as Record<string, unknown>;
  const isFile = (file: unknown): boolean =>
    [Object(file).name, Object(file).text].every((each) => typeof each === "string");
  return (
    Array.isArray(files) &&
    files.length > 0 &&
    Array.isArray(firmware) &&
    [...files, ...firmware].every(isFile) &&
    typeof goal === "string" &&
    typeof input === "string" &&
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
    !one.verify === !other.verify &&
    settings(one) === settings(other)
  );
}

export class ProjectStore {
  /** Also holds what the browser has refused to store, for as long as the page is open. */
  private readonly unstored = new Map<string, Project>();

  /** A browser that forbids storage throws as soon as it is asked for it. */
  constructor(private readonly storage: () => BrowserStorage) {}

  titles(): string[] {
    const keys =
      this.attempt((storage) => Array.from({ length: storage.length }, (_, index) => storage.key(index)!)) ?? [];
    const stored = keys.filter((key) => key.startsWith(PROGRAM)).map((key) => key.slice(PROGRAM.length));
    return [...new Set([...stored, ...this.unstored.keys()])].sort();
  }

  load(title: string): Draft | undefined {
    const { sight, ...project } = Object(this.unstored.get(title) ?? this.read(PROGRAM + title)) as Pick<
      Draft,
      "sight"
    >;
    const known = sight && VIEW_NAMES.includes(sight.view) && Number.isInteger(sight.iu) && sight.iu >= 0;
    return isProject(project) ? { title, own: true, project, ...(known && { sight }) } : undefined;
  }

  /** A draft whose title no other program has. */
  newDraft(wanted: string, project: Project): Draft {
    for (let number = 1; ; number++) {
      const title = number === 1 ? wanted : `${wanted} (${number})`;
      const held = this.load(title);
      if (!held || sameProject(held.project, project)) return { title, own: true, project };
    }
  }

  /** False if the browser has refused. */
  save(draft: Draft): boolean {
    const { title, own, sight } = draft;
    const project = { ...draft.project, sight };
    const kept = !own || this.write(PROGRAM + title, project);
    if (own && kept) this.unstored.delete(title);
    else if (own) this.unstored.set(title, project);
    return this.write(`${PREFIX}open`, own ? { title, own } : draft) && kept;
  }

  remove(title: string): void {
    this.unstored.delete(title);
    this.attempt((storage) => storage.removeItem(PROGRAM + title));
  }

  lastOpen(): Draft | undefined {
    const { title, own, project } = Object(this.read(`${PREFIX}open`)) as Record<string, unknown>;
    if (typeof title !== "string") return undefined;
    return own ? this.load(title) : isProject(project) ? { title, own: false, project } : undefined;
  }

  get theme(): "light" | "dark" | undefined {
    const theme = this.read(`${PREFIX}theme`);
    return theme === "light" || theme === "dark" ? theme : undefined;
  }

  set theme(theme: "light" | "dark") {
    this.write(`${PREFIX}theme`, theme);
  }

  private read(key: string): unknown {
    return this.attempt((storage) => JSON.parse(storage.getItem(key) ?? "null") as unknown);
  }

  private write(key: string, value: unknown): boolean {
    return this.attempt((storage) => (storage.setItem(key, JSON.stringify(value)), true)) ?? false;
  }

  private attempt<Result>(action: (storage: BrowserStorage) => Result): Result | undefined {
    try {
      return action(this.storage());
    } catch {
      return undefined;
    }
  }
}
