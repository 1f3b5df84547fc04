/** A decoded word. A pointer is a button that leads to its target. */
import type { VNode } from "preact";
import type { WordView } from "../../../debugger/views/words.js";
import type { PanelProps } from "../parts.js";

export function Value({ panel, word: { tag, value, target, mark, flag } }: PanelProps & { word: WordView }): VNode {
  const followed = target && value.includes(":") && target.iu < panel.state.frame!.ius;
  return (
    <>
      {tag !== "integer" && <span class="faint">{tag} </span>}
      {followed ? (
        <button class="link" title="List the word that this points at" onClick={() => panel.visit(target)}>
          {value}
        </button>
      ) : (
        value
      )}
      {mark && (
        <i class="word marked" title="mark bit">
          M
        </i>
      )}
      {flag && (
        <i class="word flagged" title="flag bit">
          F
        </i>
      )}
    </>
  );
}

export function hex(word: number): string {
  return (word >>> 0).toString(16).padStart(8, "0");
}
