/** Under the editor: what the program has written and answered, and the breakpoints. */
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type PanelProps, Tabs } from "./parts.js";

/** Laying out more in every frame would slow the page. */
const MOST_WHILE_RUNNING = 4000;
const COLLECTIONS = ["gc local", "gc global"];

function Output({ panel }: PanelProps): VNode {
  const { frame, running } = panel.state;
  const { output = "", answers = [], warnings = [], outcome } = frame ?? {};
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(
    () =>
      box.current!.scrollTo(
        0,
        outcome?.message ? (box.current!.lastChild as HTMLElement).offsetTop : box.current!.scrollHeight,
      ),
    [output, outcome?.status],
  );
  const empty = output === "" && answers.length + warnings.length === 0 && outcome?.message === undefined;
  return (
    <div class="output" role="tabpanel" ref={box} tabIndex={0}>
      {empty && <p class="faint">{outcome ? "The program wrote nothing." : "Output and answers appear here."}</p>}
      <pre id="output">{running ? output.slice(-MOST_WHILE_RUNNING) : output}</pre>
      <pre id="answers" class={outcome?.status === "finished" ? "" : "faint"}>
        {answers.join("\n")}
      </pre>
      <pre class="warning">{warnings.join("\n")}</pre>
      <pre id="ending" class="error">
        {outcome?.message}
      </pre>
    </div>
  );
}

function Breakpoints({ panel }: PanelProps): VNode {
  const { breakpoints, refusals } = panel.state;
  const add = (field: HTMLInputElement): void => {
    const title = field.value.trim().replace(/^break\s+/, "");
    if (title !== "") void panel.setBreakpoints([...breakpoints, title]);
    field.value = "";
  };
  return (
    <div class="breakpoints" role="tabpanel">
      <input
        aria-label="New breakpoint"
        placeholder="Add: name/arity, file:line, label, watch X"
        title="As the debugger's break and watch commands take them. A click on a line's number sets one too."
        onKeyDown={({ key, currentTarget }) => key === "Enter" && add(currentTarget)}
      />
      <div class="row">
        {COLLECTIONS.map((title) => (
          <label>
            <input
              type="checkbox"
              checked={breakpoints.includes(title)}
              onChange={() => panel.toggleBreakpoint(title)}
            />{" "}
            {title}
          </label>
        ))}
        <button
          class="small last"
          title="Go back to the last breakpoint hit (B)"
          disabled={breakpoints.length === 0}
          onClick={() => void panel.move({ kind: "reverse" })}
        >
          Last hit
        </button>
      </div>
      <ul>
        {breakpoints
          .filter((title) => !COLLECTIONS.includes(title))
          .map((title) => (
            <li key={title}>
              <button class="small" aria-label={`Delete ${title}`} onClick={() => panel.toggleBreakpoint(title)}>
                ×
              </button>
              <code>{title}</code> <span class="error">{refusals.get(title)}</span>
            </li>
          ))}
      </ul>
    </div>
  );
}

export function Drawer({ panel }: PanelProps): VNode {
  const { drawer, breakpoints } = panel.state;
  const tabs = [
    ["output", "Output"],
    ["breakpoints", `Breakpoints${breakpoints.length > 0 ? ` (${breakpoints.length})` : ""}`],
  ] as const;
  return (
    <section class="card drawer">
      <Tabs tabs={tabs} current={drawer} choose={(name) => panel.set({ drawer: name })} />
      {drawer === "output" ? <Output panel={panel} /> : <Breakpoints panel={panel} />}
    </section>
  );
}
