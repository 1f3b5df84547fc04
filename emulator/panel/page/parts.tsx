/** Small things that several components use. */
import type { ComponentChildren, RefObject, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Panel } from "./panel.js";

export interface PanelProps {
  readonly panel: Panel;
}

/** Paths in a square of 16. */
const ICONS = {
  start: "M2 3h2v10H2zM14 3v10L5 8z",
  back: "M12 3h2v10h-2zM10 3v10L2 8z",
  step: "M2 3h2v10H2zM6 3v10l8-5z",
  run: "M4 2v12l10-6z",
  pause: "M3 3h4v10H3zM9 3h4v10H9z",
  skip: "M1 3v10l6-5zM7 3v10l6-5zM13 3h2v10h-2z",
  theme: "M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1zM8 2.5a5.5 5.5 0 0 1 0 11z",
};

export function Icon({ name }: { readonly name: keyof typeof ICONS }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} fill-rule="evenodd" />
    </svg>
  );
}

interface TabsProps<Name> {
  readonly tabs: readonly (readonly [name: Name, title: string])[];
  readonly current: Name;
  readonly choose: (name: Name) => void;
  /** What stands at the other end of the row. */
  readonly children?: ComponentChildren;
}

export function Tabs<Name>({ tabs, current, choose, children }: TabsProps<Name>): VNode {
  return (
    <div class="tabs">
      <div role="tablist">
        {tabs.map(([name, title]) => (
          <button role="tab" aria-selected={name === current} onClick={() => choose(name)}>
            {title}
          </button>
        ))}
      </div>
      {children}
    </div>
  );
}

/** Each entry is the classes of a swatch, what it means, and perhaps a sign in it. */
export function Legend({ entries }: { readonly entries: readonly (readonly string[])[] }): VNode {
  return (
    <ul class="legend">
      {entries.map(([classes, meaning, sign]) => (
        <li>
          <i class={classes}>{sign}</i>
          {meaning}
        </li>
      ))}
    </ul>
  );
}

export function percent(part: number, whole = 1): string {
  return `${whole === 0 ? 0 : Math.round((100 * part) / whole)}%`;
}

/** For a box that scrolls: when `subject` changes, its current row is brought to the middle, unless it is well in view. */
export function useCentred(subject: readonly unknown[]): RefObject<HTMLDivElement | null> {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const outer = box.current!.getBoundingClientRect();
    const row = box.current!.querySelector("[aria-current=true]")?.getBoundingClientRect();
    if (!row || (row.top > outer.top + 2 * row.height && row.bottom < outer.bottom - 2 * row.height)) return;
    box.current!.scrollTop += row.top - outer.top - outer.height / 2;
  }, subject);
  return box;
}
