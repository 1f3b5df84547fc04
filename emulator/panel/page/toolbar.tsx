/** The controls along the top. */
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { count } from "../../run/text.js";
import { STRIDE } from "./keys.js";
import { SPEEDS } from "./panel.js";
import { Icon, type PanelProps } from "./parts.js";

/** Shows the clock, and takes one to go to. */
function ClockField({ panel }: PanelProps): VNode {
  const [typed, setTyped] = useState<string>();
  const { frame, progress } = panel.state;
  const shown = count(progress ?? frame?.clock ?? 0);
  const go = (field: HTMLInputElement): void => {
    const digits = field.value.replace(/[\s,_]/g, "");
    if (/^\d{1,15}$/.test(digits)) void panel.goTo(Number(digits));
    else panel.set({ notice: { text: `The clock must be a whole number, not "${field.value}".`, bad: true } });
    field.blur();
  };
  return (
    <label class="clock" title="Type a clock and press Enter to go there">
      Clock
      <input
        id="clock"
        inputMode="numeric"
        autocomplete="off"
        value={typed ?? shown}
        onFocus={({ currentTarget }) => (setTyped(shown), currentTarget.select())}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onBlur={() => setTyped(undefined)}
        onKeyDown={({ key, currentTarget }) => key === "Enter" && go(currentTarget)}
      />
    </label>
  );
}

function Speed({ panel }: PanelProps): VNode {
  const { speed } = panel.state;
  const rate = SPEEDS[speed];
  const text = rate === Infinity ? "full speed" : `${count(rate)} clock${rate === 1 ? "" : "s"}/s`;
  return (
    <label class="speed" title="Speed (− and +)">
      <input
        type="range"
        aria-label="Speed"
        aria-valuetext={text}
        max={SPEEDS.length - 1}
        value={speed}
        onInput={({ currentTarget }) => panel.setSpeed(currentTarget.valueAsNumber)}
        onPointerUp={({ currentTarget }) => currentTarget.blur()}
      />
      <span>{text}</span>
    </label>
  );
}

export function Toolbar({ panel }: PanelProps): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const step = (direction: number) => (event: MouseEvent) =>
    void panel.move({ kind: "step", clocks: direction * (event.shiftKey ? STRIDE : 1) });
  const open = (input: HTMLInputElement): void => {
    void panel.open([...input.files!]).then(() => (input.value = ""));
  };
  return (
    <header>
      <h1>PIE64</h1>
      <div class="group">
        <button aria-label="Restart" title="Go back to the start (Home)" onClick={() => panel.restart()}>
          <Icon name="start" />
        </button>
        <button title="One clock back (←)" onClick={step(-1)}>
          <Icon name="back" /> Back
        </button>
        <button class="primary" title="Run or pause (Space)" onClick={() => panel.runOrPause()}>
          <Icon name={panel.moving ? "pause" : "run"} /> {panel.moving ? "Pause" : "Run"}
        </button>
        <button title="One clock forwards (→)" onClick={step(1)}>
          <Icon name="step" /> Step
        </button>
        <button title="Run to the next global collection (G)" onClick={() => void panel.move({ kind: "collection" })}>
          <Icon name="skip" /> Next collection
        </button>
      </div>
      <Speed panel={panel} />
      <ClockField panel={panel} />
      <div class="group last">
        <button
          title="Short guided tours of the machine and its collectors (L)"
          onClick={() => panel.set({ dialog: "lessons" })}
        >
          Lessons
        </button>
        <input ref={picker} type="file" multiple hidden onChange={({ currentTarget }) => open(currentTarget)} />
        <button title="Open a program or a snapshot" onClick={() => picker.current!.click()}>
          Open
        </button>
        <button
          title="Save the machine at this clock"
          disabled={!panel.state.frame}
          onClick={() => void panel.saveSnapshot()}
        >
          Snapshot
        </button>
        <button title="A link to this program at this clock" onClick={() => panel.set({ dialog: "link" })}>
          Link
        </button>
        <button aria-label="Light or dark" title="Light or dark" onClick={() => panel.toggleTheme()}>
          <Icon name="theme" />
        </button>
        <button aria-label="Help" title="Help (?)" onClick={() => panel.set({ dialog: "help" })}>
          ?
        </button>
      </div>
    </header>
  );
}
