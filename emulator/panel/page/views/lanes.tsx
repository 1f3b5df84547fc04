/** An IU's last clocks: UNIRED's pipeline by context, the SPARC and the NIPs, each beside the line that it is at. */
import type { VNode } from "preact";
import { count } from "../../../run/text.js";
import { type Frame, type IuDetail, type Lane, LANE_CLOCKS } from "../../protocol.js";
import { Legend } from "../parts.js";

const STAGES = [..."FDEM"];
const CELL = 10;
const WIDTH = LANE_CLOCKS * CELL;

const LEGEND = [
  ["stage-F", "fetch", "F"],
  ["stage-D", "decode", "D"],
  ["stage-E", "execute", "E"],
  ["stage-M", "memory", "M"],
  ["wire waits", "waits, or a further clock"],
];

/** The newest clock is at the right edge. */
function Strip({
  clocks,
  rows,
  cell,
}: {
  clocks: readonly string[];
  rows: number;
  cell: (code: string) => VNode | VNode[] | false;
}): VNode {
  const rules = Array.from({ length: LANE_CLOCKS - 1 }, (_, index) => `M${(index + 1) * CELL} 0v${rows * CELL}`);
  return (
    <svg class="strip" viewBox={`0 0 ${WIDTH} ${rows * CELL}`} aria-hidden="true">
      <path class="rules" d={rules.join("")} />
      {clocks.map((code, index) => (
        <g transform={`translate(${WIDTH - (clocks.length - index) * CELL})`}>{cell(code)}</g>
      ))}
    </svg>
  );
}

function Square({ kind, row = 0, sign }: { kind: string; row?: number; sign?: string }): VNode {
  return (
    <>
      <rect class={kind} x={0.5} y={row * CELL + 0.5} width={CELL - 1} height={CELL - 1} rx={1.5} />
      <text class={kind} x={CELL / 2} y={(row + 0.78) * CELL}>
        {sign}
      </text>
    </>
  );
}

function LaneRow({ lane: { name, state, clocks, line }, rows }: { lane: Lane; rows: number }): VNode {
  const cell = (code: string): VNode | VNode[] => {
    if (code === "W") return <rect class="waits" y={(rows * CELL) / 2 - 1} width={CELL} height={2} />;
    if (code === "X") return <Square kind="stage-E" />;
    return [...code].map((stage) => <Square kind={`stage-${stage}`} row={STAGES.indexOf(stage)} sign={stage} />);
  };
  return (
    <div class="lane">
      <div>
        <b>{name}</b>
        <small>{state}</small>
      </div>
      <Strip clocks={clocks} rows={rows} cell={cell} />
      <div class="line" title={line && `${line.label}, ${line.place}: ${line.text}`}>
        <small>{line && `${line.label} · ${line.place}`}</small>
        <code>{line?.text}</code>
      </div>
    </div>
  );
}

export function Lanes({
  detail: { contexts, stalls, processors },
  frame: { clock, ahead },
}: {
  detail: IuDetail;
  frame: Frame;
}): VNode {
  const stall = (cause: string): VNode | false =>
    cause !== "" && (
      <g>
        <title>{cause}</title>
        <Square kind="stall" sign="×" />
      </g>
    );
  return (
    <section class="lanes">
      <div class="lane heading">
        <h2>UNIRED</h2>
        <small>
          the {LANE_CLOCKS} clocks {ahead ? "from" : "up to"} {count(clock)} →
        </small>
        <small>next line</small>
      </div>
      {contexts.map((lane) => (
        <LaneRow lane={lane} rows={STAGES.length} />
      ))}
      <div class="lane stalls">
        <small>stalls</small>
        <Strip clocks={stalls} rows={1} cell={stall} />
        <small class="line">{stalls.at(-1)}</small>
      </div>
      {processors.map((lane) => (
        <LaneRow lane={lane} rows={1} />
      ))}
      <Legend entries={LEGEND} />
    </section>
  );
}
