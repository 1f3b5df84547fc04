/** The whole machine: every IU, coloured by what it is doing, and both networks. */
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { counted } from "../../../run/text.js";
import type { Frame, MachineDetail, Task } from "../../protocol.js";
import { Legend, type PanelProps, percent } from "../parts.js";
import { Network } from "./network.js";
import { Omega } from "./omega.js";

/** A letter says the same as the colour. */
const TASKS: Readonly<Record<Task, readonly [meaning: string, letter: string]>> = {
  computing: ["computing", ""],
  local: ["local collection", "L"],
  marking: ["marking", "M"],
  compacting: ["compacting", "C"],
};
const TILE_LEGEND = [
  ...Object.entries(TASKS).map(([task, entry]) => [task, ...entry]),
  ["idle", "idle"],
  ["gauge", "pages in use"],
];

export function MachineView({ panel, frame, detail }: PanelProps & { frame: Frame; detail: MachineDetail }): VNode {
  const { tiles, pages, stages, crossbar, networks } = detail;
  const omega = useMemo(() => new Omega(stages, tiles.length, crossbar), [stages, crossbar, tiles.length]);
  const busy = tiles.reduce((sum, tile) => sum + tile.busy, 0);
  const common = tiles.find(({ task }) => task !== "local")?.task ?? "computing";
  const wireLegend = [
    [`wire ${common}`, "circuit"],
    [`wire dashed ${common}`, "request on its way"],
    ["wire blocked", "blocked request"],
    ["switch", "4×4 switch unit"],
  ];
  return (
    <div class="machine">
      <section class="units">
        <h2>
          {counted(tiles.length, "inference unit")} <small class="last">{percent(busy, tiles.length)} busy</small>
        </h2>
        <div class="tiles" style={{ "--columns": Math.max(4, Math.ceil(Math.sqrt(tiles.length))) }}>
          {tiles.map(({ task, busy, usedPages, reductions }, iu) => (
            <button
              class={`tile ${task}`}
              style={{ "--busy": busy > 0 ? percent(0.25 + 0.75 * busy) : "0%", "--used": percent(usedPages, pages) }}
              aria-label={`IU ${iu}`}
              aria-current={iu === frame.iu}
              tabIndex={iu === frame.iu ? 0 : -1}
              title={`IU ${iu}: ${TASKS[task][0]}, ${percent(busy)} busy; ${usedPages} of ${pages} pages; ${counted(reductions, "reduction")}`}
              onClick={() => (panel.select(iu), panel.show("iu"))}
            >
              <span>{iu}</span>
              <b data-letter={busy > 0 ? TASKS[task][1] : ""} />
            </button>
          ))}
        </div>
        <Legend entries={TILE_LEGEND} />
        <p class="faint">
          The stronger the colour, the busier the IU in the {frame.ahead ? "next" : "last"} 64 clocks. Click one to look
          inside.
        </p>
      </section>
      {networks.map((network) => (
        <Network network={network} omega={omega} tiles={tiles} />
      ))}
      <Legend entries={wireLegend} />
    </div>
  );
}
