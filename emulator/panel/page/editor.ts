/** CodeMirror, kept in step with the panel's state: the text, its problems and its breakpoints. */
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Extension, RangeSet, type Text } from "@codemirror/state";
import { EditorView, gutterLineClass, GutterMarker, keymap, lineNumbers, type ViewUpdate } from "@codemirror/view";
import type { Source } from "../../language/source.js";
import type { Problem } from "../protocol.js";
import type { Panel } from "./panel.js";
import { syntax } from "./syntax.js";

const BREAKPOINT = new (class extends GutterMarker {
  override elementClass = "breakpoint";
})();

function offsetOf(text: Text, line: number, column = 1): number {
  const { from, to } = text.line(Math.max(1, Math.min(line, text.lines)));
  return Math.min(to, from + column - 1);
}

export class Editor {
  private readonly view: EditorView;
  private readonly markers = new Compartment();
  /** What the editor has been told last. */
  private source: Source | undefined;
  private problems: readonly Problem[] | undefined;
  private breakpoints: readonly string[] | undefined;

  constructor(
    parent: HTMLElement,
    private readonly panel: Panel,
  ) {
    this.view = new EditorView({ parent });
  }

  follow(): void {
    const { view } = this;
    const { draft, file, problems, breakpoints } = this.panel.state;
    const source = draft.project.files[file];
    if (source !== this.source) {
      this.source = source;
      this.problems = this.breakpoints = undefined;
      view.setState(EditorState.create({ doc: source.text, extensions: this.extensions() }));
      view.dispatch({ effects: EditorView.scrollIntoView(0) });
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
  }

  visit(line: number, column: number): void {
    this.view.dispatch({ selection: { anchor: offsetOf(this.view.state.doc, line, column) }, scrollIntoView: true });
    this.view.focus();
  }

  private extensions(): Extension {
    const toggle = (offset: number): boolean => {
      this.panel.toggleBreakpoint(this.titleAt(this.view.state.doc, offset));
      return true;
    };
    return [
      lineNumbers({ domEventHandlers: { mousedown: (_view, { from }) => toggle(from) } }),
      this.markers.of([]),
      history(),
      EditorView.lineWrapping,
      bracketMatching(),
      syntax,
      // Ctrl-Enter is the page's, and must not also add a line.
      keymap.of([
        { key: "Mod-Enter", run: () => true },
        { key: "F9", run: ({ state }) => toggle(state.selection.main.head) },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.contentAttributes.of({ "aria-label": "Program text" }),
      EditorView.updateListener.of((update) => update.docChanged && this.changed(update)),
    ];
  }

  /** A breakpoint stays with its line as the text around it changes. */
  private changed({ startState, state, changes }: ViewUpdate): void {
    const { panel } = this;
    const { draft, file, breakpoints } = panel.state;
    const source = (this.source = { name: this.source!.name, text: state.doc.toString() });
    panel.edit({ files: draft.project.files.with(file, source) });
    const moved = breakpoints.map((title) => {
      const line = this.lineOf(title);
      return line === undefined ? title : this.titleAt(state.doc, changes.mapPos(offsetOf(startState.doc, line), 1));
    });
    void panel.setBreakpoints(moved);
  }

  private titleAt(text: Text, offset: number): string {
    return `${this.source!.name}:${text.lineAt(offset).number}`;
  }

  private lineOf(title: string): number | undefined {
    const [, file, line] = /^(.*):(\d+)$/s.exec(title) ?? [];
    return file === this.source!.name ? Number(line) : undefined;
  }

  private diagnostic({ severity, message, place }: Problem): Diagnostic[] {
    if (place?.file !== this.source!.name) return [];
    const { state } = this.view;
    const from = offsetOf(state.doc, place.line, place.column);
    const to = Math.min(state.doc.lineAt(from).to, Math.max(from + 1, state.wordAt(from)?.to ?? 0));
    return [{ from, to, severity, message }];
  }
}
