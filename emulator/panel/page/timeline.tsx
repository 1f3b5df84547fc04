/** All the clocks run so far: utilisation and collections, under a slider that goes to any of them. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Interval } from "../../debugger/activity.js";
import { count } from "../../run/text.js";
import { Legend, type PanelProps } from "./parts.js";

/** The plot's own units. It is stretched to fit. */
const WIDTH = 1000;
const HEIGHT = 100;
const LOCAL_HEIGHT = 16;
const ROOF_HEIGHT = 9;
const MOST_TICKS = 8;

const LEGEND = [
  ["computing", "IUs busy, 0 to 100%"],
  ["local strip", "local collection"],
  ["marking roofed", "global collection"],
];

/** Round clocks between the two. */
function ticks(from: number, to: number): number[] {
  const least = Math.max(1, (to - from) / MOST_TICKS);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least)!;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step);
}

export function Timeline({ panel }: PanelProps): VNode {
  const [dragged, setDragged] = useState<number>();
  const { start = 0, reach = 0, clock = 0, intervals = [] } = panel.state.frame ?? {};
  const share = (at: number): number => (at - start) / Math.max(1, reach - start);
  const x = (at: number): string => (WIDTH * share(at)).toFixed(1);
  const bars = (height: (interval: Interval) => number): string => {
    const tops = intervals.map((each) => `V${(HEIGHT - height(each)).toFixed(1)}H${x(each.to)}`);
    return `M0 ${HEIGHT}${tops.join("")}V${HEIGHT}z`;
  };
  const scrub = (to: number): void => {
    setDragged(to);
    void panel.move({ kind: "goto", clock: to }).then(() => setDragged((now) => (now === to ? undefined : now)));
  };
  const at = dragged ?? clock;
  return (
    <footer class="card">
      <Legend entries={LEGEND} />
      <div class="track">
        <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden="true">
          <path class="marking band" d={bars(({ global }) => Number(global) * HEIGHT)} />
          <path class="computing" d={bars(({ busy, global }) => (global ? 0 : busy * HEIGHT))} />
          <path class="marking" d={bars(({ busy, global }) => (global ? busy * HEIGHT : 0))} />
          <path class="local" d={bars(({ local }) => Number(local) * LOCAL_HEIGHT)} />
          <path
            class="roof"
            transform={`matrix(1 0 0 -1 0 ${HEIGHT})`}
            d={bars(({ global }) => Number(global) * ROOF_HEIGHT)}
          />
        </svg>
        {reach === start && <em>The run will be drawn here. Drag along it to go back to any clock.</em>}
        {ticks(start, reach).map(
          (tick) => share(tick) < 0.97 && <span style={{ left: `${100 * share(tick)}%` }}>{count(tick)}</span>,
        )}
        <b style={{ left: `${100 * share(at)}%` }} />
        <input
          type="range"
          aria-label="Timeline"
          min={start}
          max={reach}
          value={at}
          onInput={({ currentTarget }) => scrub(currentTarget.valueAsNumber)}
          onPointerUp={({ currentTarget }) => currentTarget.blur()}
        />
      </div>
    </footer>
  );
}
