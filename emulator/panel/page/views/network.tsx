/** PAN or DAAN, with its circuits and requests. */
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { CircuitView, NetworkView } from "../../../debugger/views/network.js";
import { counted } from "../../../run/text.js";
import type { IuTile } from "../../protocol.js";
import { HEIGHT, type Omega, pathThrough, WIDTH } from "./omega.js";

const CARGO = { pan: "goals", daan: "data" };
const MOST_LABELS = 16;
const PICTURE = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "xMidYMin" };

interface NetworkProps {
  readonly network: NetworkView;
  readonly omega: Omega;
  readonly tiles: readonly IuTile[];
}

function Circuit({ circuit, omega, task }: { circuit: CircuitView; omega: Omega; task: string }): VNode {
  const { from, to, state, hops, routine } = circuit;
  const points = omega.points(from, hops);
  const [start, end] = [points[0], points.at(-1)!];
  return (
    <g class={`circuit ${state} ${task}`}>
      <title>{`IU ${from} to ${to === undefined ? "the least loaded" : `IU ${to}`}: ${routine}, ${state}`}</title>
      <path d={pathThrough(points)} />
      <circle cx={start.x} cy={start.y} r={2.4} />
      {state === "connected" && <circle cx={end.x} cy={end.y} r={2.4} />}
      {state === "blocked" && <path class="cross" d={`M${end.x - 3.5} ${end.y - 3.5}l7 7m0 -7l-7 7`} />}
    </g>
  );
}

/** What never changes lies in a picture of its own, which the browser need not paint again. */
function Wiring({ omega, ius }: { omega: Omega; ius: number }): VNode {
  const labelled = Array.from({ length: ius }, (_, iu) => iu).filter((iu) => iu % Math.ceil(ius / MOST_LABELS) === 0);
  return (
    <svg {...PICTURE} aria-hidden="true">
      <path class={ius > MOST_LABELS ? "wires" : "wires few"} d={omega.wires} />
      {omega.units.map((box) => (
        <rect class="unit" {...box} rx={2} />
      ))}
      {labelled.map((iu) => {
        const [left, right] = [omega.port(iu, "master"), omega.port(iu, "slave")];
        return (
          <>
            <text x={left.x - 5} y={left.y + 4} text-anchor="end">
              {iu}
            </text>
            <text x={right.x + 5} y={right.y + 4}>
              {iu}
            </text>
          </>
        );
      })}
    </svg>
  );
}

export function Network({ network: { name, circuits }, omega, tiles }: NetworkProps): VNode {
  const those = (wanted: CircuitView["state"]): number => circuits.filter(({ state }) => state === wanted).length;
  const summary = `${counted(those("connected"), "circuit")}, ${those("blocked")} blocked`;
  const wiring = useMemo(() => <Wiring omega={omega} ius={tiles.length} />, [omega]);
  return (
    <section class="network">
      <h2>
        {name.toUpperCase()} <small>{CARGO[name]}</small> <small class="last">{summary}</small>
      </h2>
      <div>
        {wiring}
        <svg {...PICTURE} role="img" aria-label={`${name.toUpperCase()}: ${summary}`}>
          {circuits.map((circuit) => (
            <Circuit key={circuit.from} circuit={circuit} omega={omega} task={tiles[circuit.from].task} />
          ))}
        </svg>
      </div>
    </section>
  );
}
