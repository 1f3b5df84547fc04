/** The keyboard. The help dialog is made from the same table. */
import { VIEW_NAMES } from "../protocol.js";
import type { Panel } from "./panel.js";

export const STRIDE = 100;

interface Shortcut {
  /** As `KeyboardEvent.key` gives them, letters in lower case. */
  readonly keys: readonly string[];
  readonly shown: string;
  readonly meaning: string;
  /** `which` is the index of the key. */
  readonly act: (panel: Panel, which: number, shift: boolean) => unknown;
}

export const SHORTCUTS: readonly Shortcut[] = [
  { keys: [" "], shown: "Space", meaning: "Run or pause", act: (panel) => panel.space() },
  {
    keys: ["ArrowLeft", "ArrowRight"],
    shown: "← →",
    meaning: `One clock back or forwards; with Shift, ${STRIDE}`,
    act: (panel, which, shift) => panel.move({ kind: "step", clocks: (which ? 1 : -1) * (shift ? STRIDE : 1) }),
  },
  {
    keys: ["g"],
    shown: "G",
    meaning: "Run to the next global collection",
    act: (panel) => panel.move({ kind: "collection" }),
  },
  { keys: ["n"], shown: "N", meaning: "Run to the next reduction", act: (panel) => panel.move({ kind: "reduction" }) },
  {
    keys: ["b"],
    shown: "B",
    meaning: "Go back to the last breakpoint hit",
    act: (panel) => panel.move({ kind: "reverse" }),
  },
  { keys: ["Home"], shown: "Home", meaning: "Go back to the start", act: (panel) => panel.restart() },
  {
    keys: ["-", "+", "="],
    shown: "− +",
    meaning: "Slower, faster",
    act: (panel, which) => panel.setSpeed(panel.state.speed + (which ? 1 : -1)),
  },
  {
    keys: ["1", "2", "3", "4", "5", "6", "7"],
    shown: "1 … 7",
    meaning: "The machine, one IU, statistics, the heap, memory, code, scaling",
    act: (panel, which) => panel.show(VIEW_NAMES[which]),
  },
  {
    keys: ["[", "]"],
    shown: "[ ]",
    meaning: "The IU before, the IU after",
    act: (panel, which) => panel.select((panel.state.frame?.iu ?? 0) + (which ? 1 : -1)),
  },
  {
    keys: ["e"],
    shown: "E",
    meaning: "Hide or show the editor",
    act: (panel) => panel.set({ editorHidden: !panel.state.editorHidden }),
  },
  { keys: ["l"], shown: "L", meaning: "The lessons", act: (panel) => panel.set({ dialog: "lessons" }) },
  { keys: ["?"], shown: "?", meaning: "This list", act: (panel) => panel.set({ dialog: "help" }) },
];

/** Whether the element with the focus has a use of its own for the key. */
function wants(target: Element, key: string): boolean {
  if (target.matches("[type=range]")) return /^(Arrow|Home)/.test(key);
  if (target.matches("button, a, [type=checkbox]")) return key === " ";
  // A list keeps the focus after a choice. It needs only Up, Down and Enter, which are no keys of the page.
  return target.closest("input, textarea, .cm-editor") !== null;
}

export function listenToKeys(panel: Panel): void {
  addEventListener("keydown", (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const target = event.target as HTMLElement;
    if (panel.state.dialog || event.isComposing) return;
    if (key === "Escape") return target.blur();
    if (key === "Enter" && (ctrlKey || metaKey)) {
      target.blur();
      return void panel.move({ kind: "run" });
    }
    // Many keyboards need Alt or AltGr for brackets.
    const modified = metaKey || ((ctrlKey || altKey) && !(/^[[\]]$/.test(key) && altKey));
    const typed = key.length === 1 ? key.toLowerCase() : key;
    const shortcut = SHORTCUTS.find(({ keys }) => keys.includes(typed));
    if (!shortcut || modified || wants(target, key)) return;
    event.preventDefault();
    if (!event.repeat || key !== " ") shortcut.act(panel, shortcut.keys.indexOf(typed), shiftKey);
  });
  // A button that was clicked would keep the focus, and take Space for another click.
  const release = ({ detail, target }: MouseEvent): void => {
    if (detail > 0) (target as Element).closest<HTMLElement>("button, [type=checkbox]")?.blur();
  };
  addEventListener("click", release, { capture: true });
}
