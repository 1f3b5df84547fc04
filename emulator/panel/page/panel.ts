/** The page's state, and all that the user can do to it. The components only draw it and call these methods. */
import type { Location, Unit } from "../../debugger/scene.js";
import { MOST_FILE_BYTES } from "../../language/limits.js";
import type { Source } from "../../language/source.js";
import {
  type Catalogue,
  type Frame,
  type GoalDetail,
  type LessonStep,
  type Move,
  plainProject,
  type Problem,
  type Project,
  type Question,
  type ViewName,
} from "../protocol.js";
import { baseFirmware } from "../protocol.js";
import { Client } from "./client.js";
import { baseName, download } from "./download.js";
import { readLink, writeLink } from "./link.js";
import { movedLine, placeOfTitle } from "./moved-lines.js";
import { type Draft, type LessonPlace, sameFiles, sameProject, ProjectStore } from "./project-store.js";

/** In clocks a second. */
export const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, Infinity];
const FIRST_SPEED = SPEEDS.indexOf(1000);
/** After the last keystroke. */
const CHECK_DELAY_MS = 400;
/** Snapshots may be larger than programs. */
const MOST_OPENED_BYTES = 32 * MOST_FILE_BYTES;

export const INEXACT =
  "This snapshot cannot be built again from its sources here; it may be from another release. Link and a reload give a run with other clocks, so share the snapshot itself.";

export interface Notice {
  readonly text: string;
  readonly bad?: boolean;
  /** Files that could be read if their encoding were known. */
  readonly undecoded?: readonly File[];
}

export interface State {
  readonly draft: Draft;
  /** Counts the programs that have been opened. Each has its own history of edits. */
  readonly opening: number;
  /** The index of the file in the editor. */
  readonly file: number;
  /** The file of the firmware that the editor shows in its place. */
  readonly firmwareFile?: string;
  /** Where the editor is to put its cursor. */
  readonly revealed?: Problem["place"];
  readonly lesson?: { readonly id: string; readonly step?: LessonStep };
  /** The words that the user has gone to in the memory view. */
  readonly trail: readonly Location[];
  /** The project that the machine holds. */
  readonly loaded?: Project;
  readonly problems: readonly Problem[];
  readonly breakpoints: readonly string[];
  /** Why a breakpoint is not in force, by its title. */
  readonly refusals: ReadonlyMap<string, string>;
  readonly frame?: Frame;
  readonly running: boolean;
  /** The run is on its way to the next collection. */
  readonly seeking: boolean;
  /** It is to run on once it is there. */
  readonly playOn?: boolean;
  readonly stop?: string;
  /** The clock that a long move has got to. */
  readonly progress?: number;
  readonly notice?: Notice;
  readonly speed: number;
  readonly view: ViewName;
  readonly drawer: "output" | "breakpoints";
  readonly dialog?: "settings" | "help" | "link" | "lessons";
  readonly editorHidden: boolean;
  readonly theme?: "light" | "dark";
}

export class Panel {
  state: State;
  readonly store = new ProjectStore(
    () => localStorage,
    () => sessionStorage,
  );
  private readonly client = new Client({
    report: ({ frame, running, stop }) => {
      const moved = frame?.iu !== this.state.frame?.iu;
      const ended = frame?.outcome && !this.state.frame?.outcome;
      this.set({ frame, running, stop, progress: undefined, ...(ended && { drawer: "output" }) });
      if (!frame) return this.set({ loaded: undefined });
      if (!running && this.state.playOn && frame.phase !== "computing" && !stop) void this.move({ kind: "run" });
      if (moved) this.storeSelection();
    },
    progress: (progress) => this.set({ progress }),
    crash: (message) => this.set({ running: false, notice: { text: `The emulator failed: ${message}`, bad: true } }),
  });
  private inexactProject: Project | undefined;
  /** The `opening` that the machine's project is from. */
  private loadedOpening: number | undefined;
  private checkTimer: number | undefined;
  /** The last load that was asked for. It gives whether it succeeded. */
  private loading: { readonly project: Project; readonly done: Promise<boolean> } | undefined;

  constructor(
    readonly catalogue: Catalogue,
    private readonly draw: () => void,
  ) {
    this.state = {
      draft: this.store.lastOpen()?.draft ?? { ...catalogue.examples[0], own: false },
      opening: 0,
      file: 0,
      trail: [],
      problems: [],
      breakpoints: [],
      refusals: new Map(),
      running: false,
      seeking: false,
      speed: FIRST_SPEED,
      view: "machine",
      drawer: "output",
      editorHidden: false,
      theme: this.store.theme,
    };
  }

  /** Whether the machine holds something else than the editor and the settings say. */
  get stale(): boolean {
    const { loaded, draft } = this.state;
    return !loaded || !sameProject(loaded, draft.project);
  }

  /** Whether the machine holds a snapshot that a link or a reload would not give again. */
  get inexact(): boolean {
    return !this.stale && this.state.loaded === this.inexactProject;
  }

  get moving(): boolean {
    return this.state.running || this.state.progress !== undefined;
  }

  /** The firmware without the project's edits. */
  get firmware(): readonly Source[] {
    return baseFirmware(this.state.draft.project, this.catalogue);
  }

  /** The text in the editor. */
  get source(): Source {
    const { draft, file, firmwareFile } = this.state;
    return this.firmwareOf(draft.project).find(({ name }) => name === firmwareFile) ?? draft.project.files[file];
  }

  start(): void {
    const { firmware, formerFirmware } = this.catalogue;
    void this.client.call("firmware", { firmware, formerFirmware });
    this.setSpeed(this.state.speed);
    const lesson = this.store.lastOpen()?.lesson;
    if (this.followLink()) return;
    const known = lesson && this.catalogue.lessons.some(({ id }) => id === lesson.id);
    if (known) this.startLesson(this.state.draft, lesson);
    else this.choose(this.state.draft);
  }

  set(change: Partial<State>): void {
    const before = this.state;
    const { draft, lesson } = (this.state = { ...before, ...change });
    if (draft !== before.draft || lesson !== before.lesson)
      this.store.saveOpen(draft, lesson && { id: lesson.id, index: lesson.step?.index ?? 0 });
    if (this.state.theme) document.documentElement.dataset.theme = this.state.theme;
    this.draw();
  }

  /** Opens what the address names, if anything. The address is then cleared, so that a reload keeps later edits. */
  followLink(): boolean {
    const lesson = new URLSearchParams(location.hash.slice(1)).get("lesson");
    const link = lesson === null ? readLink(location.hash, this.catalogue) : `there is no lesson ${lesson}`;
    if (link === undefined) return false;
    history.replaceState(null, "", location.pathname + location.search);
    if (lesson !== null && this.learn(lesson)) return true;
    if (typeof link === "string") {
      if (!this.loading) this.choose(this.state.draft);
      this.set({ notice: { text: `This link cannot be opened: ${link}.`, bad: true } });
      return true;
    }
    this.choose({ ...this.draftOf(link.project), selection: { view: link.view ?? "machine", iu: link.iu ?? 0 } });
    if (link.clock > 0) void this.load().then((done) => done && void this.move({ kind: "goto", clock: link.clock }));
    return true;
  }

  /** Takes over what another tab has made of the program. */
  followStore(): void {
    const { draft } = this.state;
    const project = this.store.changedElsewhere(draft);
    if (project) this.change({ ...draft, project });
    else this.draw();
  }

  get link(): string {
    const { draft, frame, view } = this.state;
    const link = { project: draft.project, view, iu: frame?.iu, clock: this.stale ? 0 : (frame?.clock ?? 0) };
    return new URL(writeLink(link, this.catalogue), location.href).href;
  }

  choose(draft: Draft): void {
    this.turnTo(draft);
    this.loading = undefined;
    if (draft.selection) this.show(draft.selection.view);
    void this.load().then((done) => done && draft.selection && void this.client.call("select", draft.selection.iu));
  }

  /** False if there is no such lesson. */
  learn(id: string): boolean {
    const lesson = this.catalogue.lessons.find((each) => each.id === id);
    if (!lesson) return false;
    this.startLesson({ title: lesson.title, own: false, project: lesson.project }, { id, index: 0 });
    return true;
  }

  /** After an edit of the firmware, the steps are looked for anew. */
  async goToStep(index: number): Promise<void> {
    const id = this.state.lesson?.id;
    this.set({ notice: undefined, seeking: false, playOn: false });
    if (id === undefined || !(await this.load())) return;
    const step = await this.client.call("lesson", id, index);
    if (step && this.state.lesson?.id === id) this.set({ lesson: { id, step }, view: step.view });
  }

  /** An example's text is never changed: the first edit makes a copy. */
  edit(change: Partial<Project>): void {
    const { draft } = this.state;
    const project = { ...draft.project, ...change };
    const copied = !draft.own && (change.files ?? change.firmware ?? change.input) !== undefined;
    // This tab may have slept through the news of another's edit.
    const clashes = this.store.changedElsewhere(draft) !== undefined;
    const title = clashes ? draft.title : `${project.files[0].name}, edited`;
    const edited = copied || clashes ? this.store.newDraft(title, project) : { ...draft, project };
    const text = `Another tab has changed ${draft.title}, so this version is kept as ${edited.title}.`;
    this.change(edited, this.save(edited) ?? (clashes ? { text } : undefined));
  }

  /** Gives the file in the editor a new text. */
  write(text: string): void {
    const { draft, file, firmwareFile } = this.state;
    const source = { name: this.source.name, text };
    if (firmwareFile === undefined) return this.edit({ files: draft.project.files.with(file, source) });
    const others = (draft.project.firmware ?? []).filter(({ name }) => name !== firmwareFile);
    const restored = this.firmware.some((each) => each.name === firmwareFile && each.text === text);
    const firmware = restored ? others : [...others, source];
    const hooks = this.firmware === this.catalogue.firmware || undefined;
    this.edit(firmware.length > 0 ? { firmware, hooks } : { firmware: undefined, hooks: undefined });
  }

  rename(from: string, to: string): void {
    this.edit({
      files: this.state.draft.project.files.map((file) => (file.name === from ? { ...file, name: to } : file)),
    });
  }

  /** Opens a file of the program or of the firmware in the editor, at a place. */
  reveal(place: NonNullable<Problem["place"]>): void {
    const file = this.state.draft.project.files.findIndex(({ name }) => name === place.file);
    this.set({
      editorHidden: false,
      revealed: { ...place },
      ...(file < 0 ? { firmwareFile: place.file } : { file, firmwareFile: undefined }),
    });
  }

  forget(): void {
    this.store.remove(this.state.draft.title);
    this.choose({ ...this.catalogue.examples[0], own: false });
  }

  async open(files: readonly File[], encoding?: string): Promise<void> {
    const refuse = (text: string, undecoded?: readonly File[]): void =>
      this.set({ notice: { text, bad: true, undecoded } });
    const large = files.find(({ size }) => size > MOST_OPENED_BYTES);
    if (large) return refuse(`Cannot open ${large.name}: it is too large for a program or a snapshot.`);
    const read = files.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }));
    const contents = await Promise.all(read).catch((error: Error) => refuse(`Cannot read the file: ${error.message}`));
    const opened = contents?.length ? await this.client.call("open", contents, encoding) : undefined;
    if (opened?.kind === "refused") {
      const [message, flag] = opened.message.split(" with --encoding");
      refuse(flag === undefined ? message : `${message}:`, flag === undefined ? undefined : files);
    } else if (opened?.kind === "program") {
      // A new version of the program that is open keeps its settings, and its goal unless it names another.
      const { project } = this.state.draft;
      const again = project.files[0].name === opened.files[0].name && this.state.draft.own;
      const fresh = plainProject(opened.files);
      const goal = fresh.goal === plainProject(project.files).goal ? project.goal : fresh.goal;
      this.choose(this.draftOf(again ? { ...project, files: opened.files, goal } : fresh));
    } else if (opened) {
      const { project } = opened;
      this.loading = { project, done: Promise.resolve(true) };
      this.turnTo(this.draftOf(project));
      this.inexactProject = opened.exact ? undefined : project;
      this.set({ loaded: project, ...(!opened.exact && { notice: { text: INEXACT } }) });
    }
  }

  /** A move forwards takes up any change to the program first. */
  async move(move: Move): Promise<void> {
    const forwards = move.kind === "step" ? move.clocks > 0 : !["pause", "goto", "reverse"].includes(move.kind);
    const seeking = move.kind === "collection" || move.kind === "phase";
    this.set({ notice: undefined, seeking, playOn: false });
    if (forwards && this.stale && !(await this.load())) return;
    const again = this.state.frame?.outcome && (move.kind === "run" || seeking);
    if (again) await this.client.call("move", { kind: "goto", clock: 0 });
    // At once, so that a second press pauses however soon it comes.
    this.set({ running: this.state.frame !== undefined && (move.kind === "run" || seeking) });
    await this.client.call("move", move);
  }

  /** In the program as it stands. */
  async goTo(clock: number): Promise<void> {
    if (!this.stale || (await this.load())) await this.move({ kind: "goto", clock });
  }

  runOrPause(): void {
    void this.move({ kind: this.moving ? "pause" : "run" });
  }

  /** Whoever presses G and then Space wants to watch the collection, and not to stop on the way to it. */
  space(): void {
    const { running, seeking, playOn } = this.state;
    if (running && seeking && !playOn) this.set({ playOn: true });
    else this.runOrPause();
  }

  restart(): void {
    void (this.stale ? this.load() : this.move({ kind: "goto", clock: 0 }));
  }

  setSpeed(wanted: number): void {
    const speed = Math.max(0, Math.min(SPEEDS.length - 1, wanted));
    this.set({ speed });
    void this.client.call("speed", SPEEDS[speed]);
  }

  show(view: ViewName, word?: Location | "none"): void {
    this.set({ view });
    this.storeSelection();
    void this.client.call("show", view, word);
  }

  /** Lists a word in the memory view. */
  visit(word: Location): void {
    const { trail, frame } = this.state;
    const here =
      frame?.detail.view === "memory" ? [...trail.slice(0, -1), { iu: frame.iu, address: frame.detail.chosen }] : [];
    this.set({ trail: [...here, word], notice: undefined });
    this.show("memory", word);
  }

  retrace(): void {
    const trail = this.state.trail.slice(0, -1);
    this.set({ trail });
    this.show("memory", trail.at(-1));
  }

  goal(level: number, asked: Question | undefined): Promise<GoalDetail | undefined> {
    return this.client.call("goal", level, asked);
  }

  /** Counts round, so that the IU after the last is the first. */
  select(iu: number, unit?: Unit): void {
    const { frame } = this.state;
    if (frame) void this.client.call("select", (iu + frame.ius) % frame.ius, unit);
  }

  /** They take effect once the machine holds the program as it stands. */
  async setBreakpoints(titles: readonly string[]): Promise<void> {
    const breakpoints = [...new Set(titles)];
    this.set({ breakpoints });
    const states = this.stale ? undefined : await this.client.call("breakpoints", breakpoints);
    if (!states || this.stale || breakpoints !== this.state.breakpoints) return;
    this.set({ refusals: new Map(states.flatMap(({ title, refusal }) => (refusal ? [[title, refusal]] : []))) });
    // One on a line without code moves to where it stops.
    const placed = states.map(({ title, line }) =>
      line && placeOfTitle(title) ? title.replace(/\d+$/, String(line)) : title,
    );
    if (placed.some((title, at) => title !== breakpoints[at])) await this.setBreakpoints(placed);
  }

  toggleBreakpoint(title: string): void {
    const { breakpoints } = this.state;
    void this.setBreakpoints(
      breakpoints.includes(title) ? breakpoints.filter((each) => each !== title) : [...breakpoints, title],
    );
  }

  async saveSnapshot(): Promise<void> {
    const saved = await this.client.call("snapshot");
    if (!saved) return;
    const name = `${baseName(this.state.loaded!.files[0].name).replace(/\.\w+$/, "")}-${saved.clock}.snap`;
    download(name, saved.bytes);
    this.set({ notice: { text: `Saved ${name}. Open it here, or give it to pie64 resume or pie64 debug.` } });
  }

  toggleTheme(): void {
    const dark = this.state.theme ? this.state.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    this.set({ theme: (this.store.theme = dark ? "light" : "dark") });
  }

  private startLesson(draft: Draft, { id, index }: LessonPlace): void {
    this.choose({ ...draft, selection: undefined });
    this.set({ lesson: { id }, dialog: undefined });
    void this.goToStep(index);
  }

  /** Of two files with one name, the first counts. */
  private firmwareOf(project: Project): Source[] {
    return [...(project.firmware ?? []), ...baseFirmware(project, this.catalogue)];
  }

  private draftOf(project: Project): Draft {
    const example = this.catalogue.examples.findLast((each) => sameFiles(each.project, project));
    if (example) return { title: example.title, own: false, project };
    return this.store.newDraft(project.files.map(({ name }) => baseName(name)).join(" + "), project);
  }

  private storeSelection(): void {
    const { draft, view, frame } = this.state;
    if (draft.own && frame && !this.stale) this.store.saveSelection(draft.title, { view, iu: frame.iu });
  }

  private turnTo(draft: Draft): void {
    clearTimeout(this.checkTimer);
    this.set({
      draft,
      opening: this.state.opening + 1,
      file: 0,
      firmwareFile: undefined,
      lesson: undefined,
      trail: [],
      breakpoints: [],
      problems: [],
      notice: this.save(draft),
    });
  }

  /** Gives a warning if it cannot be kept. */
  private save(draft: Draft): Notice | undefined {
    const text = "This browser will not store the program, so a reload would lose it. Save it as a file.";
    return !draft.own || this.store.save(draft) ? undefined : { text, bad: true };
  }

  /** In one change of state: a field that was drawn with the old text in between would lose its cursor. */
  private change(draft: Draft, notice?: Notice): void {
    const {
      draft: { project: before },
      file,
      lesson,
      breakpoints,
    } = this.state;
    const textOf = (project: Project, file: string): string =>
      [...project.files, ...this.firmwareOf(project)].find(({ name }) => name === file)?.text ?? "";
    const moved = breakpoints.map((title) => {
      const { file, line } = placeOfTitle(title) ?? {};
      return file && line ? `${file}:${movedLine(textOf(before, file), textOf(draft.project, file), line)}` : title;
    });
    // A lesson's sentences hold under other firmware, but not for another program.
    const sameRun = sameProject(
      { ...draft.project, firmware: before.firmware, hooks: before.hooks, verify: before.verify },
      before,
    );
    this.set({
      draft,
      notice,
      file: Math.min(file, draft.project.files.length - 1),
      lesson: sameRun ? lesson : undefined,
    });
    if (moved.length > 0) void this.setBreakpoints(moved);
    clearTimeout(this.checkTimer);
    this.checkTimer = setTimeout(() => void this.check(), CHECK_DELAY_MS);
  }

  /** A machine that has not moved has nothing to lose, and follows the editor at once. */
  private async check(): Promise<void> {
    const { frame, draft } = this.state;
    if (!this.moving && !frame?.reach) return void this.load();
    const problems = await this.client.call("check", draft.project);
    if (problems && draft.project === this.state.draft.project) this.set({ problems });
  }

  private load(): Promise<boolean> {
    const { project } = this.state.draft;
    clearTimeout(this.checkTimer);
    if (this.loading?.project !== project) this.loading = { project, done: this.send(project) };
    return this.loading.done;
  }

  private async send(project: Project): Promise<boolean> {
    this.set({ running: false });
    const { opening } = this.state;
    const problems = await this.client.call("load", project, opening === this.loadedOpening);
    if (problems && project === this.state.draft.project) this.set({ problems });
    if (!problems || problems.some(({ severity }) => severity === "error")) return false;
    this.loadedOpening = opening;
    this.set({ loaded: project });
    await this.setBreakpoints(this.state.breakpoints);
    return true;
  }
}
