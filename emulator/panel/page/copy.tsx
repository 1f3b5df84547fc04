/** A button that puts a text on the clipboard. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";

export function CopyButton({ text, title }: { readonly text: string; readonly title: string }): VNode {
  const [done, setDone] = useState<{ text: string; label: string }>();
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setDone({ text, label: "Copied" });
    } catch {
      // A page from a plain http host has no clipboard.
      setDone({ text, label: "Use Ctrl-C" });
    }
  };
  return (
    <button title={title} onClick={() => void copy()}>
      {done?.text === text ? done.label : "Copy"}
    </button>
  );
}
