/** CodeMirror, kept in step with the panel's state: the text, its problems, its breakpoints and its lit lines. */
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import {
  type ChangeSpec,
  Compartment,
  EditorState,
  type Extension,
  RangeSet,
  type StateEffect,
  type Text,
  Transaction,
} from "@codemirror/state";
import {
  Decoration,
  EditorView,
  gutterLineClass,
  GutterMarker,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";
import type { Source } from "../../language/source.js";
import type { LitLine, Problem } from "../protocol.js";
import { placeOfTitle } from "./moved-lines.js";
import type { Panel } from "./panel.js";
import { MICROCODE_SYNTAX, PROGRAM_SYNTAX, SPARC_SYNTAX } from "./syntax.js";

const BREAKPOINT = new (class extends GutterMarker {
  override elementClass = "breakpoint";
})();

function offsetOf(text: Text, line: number, column = 1): number {
  const { from, to } = text.line(Math.max(1, Math.min(line, text.lines)));
  return Math.min(to, from + column - 1);
}

/** The one replacement that gives the editor this text, and leaves alone what is alike at both ends. */
function difference(state: EditorState, text: string): ChangeSpec | undefined {
  const [old, wanted] = [state.doc.toString(), state.toText(text).toString()];
  if (old === wanted) return undefined;
  const shorter = Math.min(old.length, wanted.length);
  let [from, tail] = [0, 0];
  while (from < shorter && old[from] === wanted[from]) from++;
  while (from + tail < shorter && old.at(-1 - tail) === wanted.at(-1 - tail)) tail++;
  return { from, to: old.length - tail, insert: wanted.slice(from, wanted.length - tail) };
}

export class Editor {
  private readonly view: EditorView;
  private readonly markers = new Compartment();
  private readonly lights = new Compartment();
  /** The files that are not in view: the program's by their index, the firmware's by their name. */
  private readonly buffers = new Map<number | string, { state: EditorState; scroll: StateEffect<unknown> }>();
  /** What the editor has been told last. */
  private opening: number | undefined;
  private buffer: number | string = 0;
  private source: Source | undefined;
  private problems: readonly Problem[] | undefined;
  private breakpoints: readonly string[] | undefined;
  private lit: readonly LitLine[] | undefined;
  private litAt: number | undefined;
  private revealed: Problem["place"];

  constructor(
    parent: HTMLElement,
    private readonly panel: Panel,
  ) {
    this.view = new EditorView({ parent });
  }

  follow(): void {
    const { view } = this;
    const { problems, breakpoints, frame, revealed } = this.panel.state;
    const { source } = this.panel;
    this.turn();
    if (source.name !== this.source?.name || source.text !== this.source.text) {
      this.source = source;
      this.problems = this.breakpoints = this.lit = this.litAt = undefined;
      const changes = difference(view.state, source.text);
      if (changes) view.dispatch({ changes, annotations: [Transaction.remote.of(true), isolateHistory.of("full")] });
    }
    if (problems !== this.problems) {
      this.problems = problems;
      view.dispatch(
        setDiagnostics(
          view.state,
          problems.flatMap((problem) => this.diagnostic(problem)),
        ),
      );
    }
    if (breakpoints !== this.breakpoints) {
      this.breakpoints = breakpoints;
      const { doc } = view.state;
      const lines = breakpoints.flatMap((title) => this.lineOf(title) ?? []).filter((line) => line <= doc.lines);
      const ranges = lines.map((line) => BREAKPOINT.range(offsetOf(doc, line)));
      view.dispatch({ effects: this.markers.reconfigure(gutterLineClass.of(RangeSet.of(ranges, true))) });
    }
    if (frame && frame.lit !== this.lit) this.light((this.lit = frame.lit), frame.clock);
    if (revealed && revealed !== this.revealed) {
      this.revealed = revealed;
      const anchor = offsetOf(view.state.doc, revealed.line, revealed.column);
      view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
      view.focus();
    }
  }

  /** To the file that the panel has in hand, with the cursor and the history that it was left with. */
  private turn(): void {
    const { view, buffers } = this;
    const { opening, file, firmwareFile } = this.panel.state;
    const buffer = firmwareFile ?? file;
    if (opening === this.opening && buffer === this.buffer) return;
    if (opening === this.opening) buffers.set(this.buffer, { state: view.state, scroll: view.scrollSnapshot() });
    else buffers.clear();
    [this.opening, this.buffer, this.source] = [opening, buffer, undefined];
    const left = buffers.get(buffer);
    view.setState(left?.state ?? EditorState.create({ doc: this.panel.source.text, extensions: this.extensions() }));
    view.dispatch({ effects: left?.scroll ?? EditorView.scrollIntoView(0) });
  }

  /** Only lines that still say what the machine runs. The view follows them, unless the user is typing. */
  private light(lit: readonly LitLine[], clock: number): void {
    const { view } = this;
    const { doc } = view.state;
    const lines = lit.filter(
      ({ file, line, text }) =>
        file === this.source!.name && line <= doc.lines && doc.line(line).text.trim().replace(/\s+/g, " ") === text,
    );
    const ranges = lines.map(({ line, unit }) =>
      Decoration.line({ class: "lit", attributes: { title: `${unit} is here` } }).range(doc.line(line).from),
    );
    const follows = ranges.length > 0 && !view.hasFocus && clock !== this.litAt;
    const scroll = follows ? [EditorView.scrollIntoView(ranges[0].from, { yMargin: 50 })] : [];
    this.litAt = clock;
    view.dispatch({
      effects: [this.lights.reconfigure(EditorView.decorations.of(Decoration.set(ranges, true))), ...scroll],
    });
  }

  private extensions(): Extension {
    const toggle = (offset: number): boolean => {
      this.panel.toggleBreakpoint(this.titleAt(this.view.state.doc, offset));
      return true;
    };
    const { firmwareFile } = this.panel.state;
    return [
      lineNumbers({ domEventHandlers: { mousedown: (_view, { from }) => toggle(from) } }),
      this.markers.of([]),
      this.lights.of([]),
      history(),
      firmwareFile ? [] : EditorView.lineWrapping,
      bracketMatching(),
      !firmwareFile ? PROGRAM_SYNTAX : /sparc|\.S$/.test(firmwareFile) ? SPARC_SYNTAX : MICROCODE_SYNTAX,
      // Ctrl-Enter is the page's, and must not also add a line.
      keymap.of([
        { key: "Mod-Enter", run: () => true },
        { key: "F9", run: ({ state }) => toggle(state.selection.main.head) },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.contentAttributes.of({ "aria-label": firmwareFile ? "Firmware text" : "Program text", tabindex: "0" }),
      EditorView.updateListener.of((update) => update.docChanged && this.changed(update)),
    ];
  }

  private changed({ state, transactions }: ViewUpdate): void {
    if (transactions.some((each) => each.annotation(Transaction.remote))) return;
    this.source = { name: this.source!.name, text: state.doc.toString() };
    this.panel.write(this.source.text);
  }

  private titleAt(text: Text, offset: number): string {
    return `${this.source!.name}:${text.lineAt(offset).number}`;
  }

  private lineOf(title: string): number | undefined {
    const place = placeOfTitle(title);
    return place?.file === this.source!.name ? place.line : undefined;
  }

  private diagnostic({ severity, message, place }: Problem): Diagnostic[] {
    if (place?.file !== this.source!.name) return [];
    const { state } = this.view;
    const from = offsetOf(state.doc, place.line, place.column);
    const to = Math.min(state.doc.lineAt(from).to, Math.max(from + 1, state.wordAt(from)?.to ?? 0));
    return [{ from, to, severity, message }];
  }
}
