/** The circuits and requests in PAN and DAAN. */
import type { Hop } from "../../hardware/network/requests.js";
import { LEAST_LOADED, type NetworkStatistics } from "../../hardware/network/network.js";
import type { Scene } from "../scene.js";

export interface CircuitView {
  readonly from: number;
  /** Undefined until a request for the least loaded IU has found one. */
  readonly to: number | undefined;
  readonly leastLoaded: boolean;
  /** A request is `acknowledging` once it holds its whole path and the news is on its way back. */
  readonly state: "requesting" | "blocked" | "acknowledging" | "connected";
  readonly hops: readonly Hop[];
  /** What the master is running. */
  readonly routine: string;
}

export interface NetworkView {
  readonly name: "pan" | "daan";
  readonly circuits: readonly CircuitView[];
  readonly totals: NetworkStatistics;
}

const SWITCH_OUTPUTS = 4;

export function networkViews({ machine, code }: Scene): NetworkView[] {
  return (["pan", "daan"] as const).map((name) => {
    const network = machine[name];
    const circuits = machine.ius.flatMap((board): CircuitView[] => {
      const path = network.path(board.iu);
      if (!path) return [];
      const { destination, hops, blocked } = path;
      const { row, output } = hops.at(-1)!;
      const leastLoaded = destination === LEAST_LOADED;
      const to = output !== undefined ? SWITCH_OUTPUTS * row + output : leastLoaded ? undefined : destination;
      const underWay = output !== undefined ? "acknowledging" : blocked ? "blocked" : "requesting";
      const state = network.connectedTo(board.iu) >= 0 ? "connected" : underWay;
      const routine = code.nip.routine(board[`${name}Master`].pc).name;
      return [{ from: board.iu, to, leastLoaded, state, hops, routine }];
    });
    return { name, circuits, totals: network.statistics() };
  });
}
