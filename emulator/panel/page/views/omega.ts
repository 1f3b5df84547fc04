/** Where the wires and switch units of a network lie in its picture. Those that no IU can use are left out. */
import type { Hop } from "../../../hardware/network/requests.js";

export const WIDTH = 300;
export const HEIGHT = 448;
/** Room for the IUs' numbers. */
const MARGIN = 20;
const UNIT_WIDTH = 12;
const TALLEST_UNIT = 56;
const PINS = 4;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** The hops from one port to another, by the shuffle before each stage and a digit of the destination in it. */
export function route(stages: number, from: number, to: number): Hop[] {
  const rows = PINS ** (stages - 1);
  let line = from;
  return Array.from({ length: stages }, (_, stage) => {
    const output = Math.floor(to / PINS ** (stages - 1 - stage)) % PINS;
    const hop = { stage, row: line % rows, input: Math.floor(line / rows), output };
    line = PINS * hop.row + output;
    return hop;
  });
}

function through(input: number, output: number): Hop[] {
  return [{ stage: 0, row: 0, input, output }];
}

export function pathThrough(points: readonly Point[]): string {
  return `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}

export class Omega {
  readonly units: readonly Box[];
  /** A path of all the wires. */
  readonly wires: string;
  /** For each stage, the rows that are drawn. */
  private readonly rows: readonly number[][];

  constructor(
    private readonly stages: number,
    private readonly ius: number,
    /** It is drawn as one unit, with a pin for each IU. */
    private readonly crossbar = false,
  ) {
    const ports = Array.from({ length: ius }, (_, iu) => iu);
    const routes = ports.flatMap((from) =>
      ports.map((to) => ({ from, hops: crossbar ? through(from, to) : route(stages, from, to) })),
    );
    this.rows = Array.from({ length: stages }, (_, stage) =>
      [...new Set(routes.map(({ hops }) => hops[stage].row))].sort((a, b) => a - b),
    );
    this.units = this.rows.flatMap((rows, stage) => rows.map((row) => this.unit(stage, row)));
    const wires = routes.flatMap(({ from, hops }) => {
      const points = this.points(from, hops);
      return points.flatMap((point, index) => (index % 2 === 0 ? [pathThrough([point, points[index + 1]])] : []));
    });
    this.wires = [...new Set(wires)].join("");
  }

  port(iu: number, side: "master" | "slave"): Point {
    const pitch = HEIGHT / this.ius;
    return { x: side === "master" ? MARGIN : WIDTH - MARGIN, y: HEIGHT / 2 + (iu + 0.5 - this.ius / 2) * pitch };
  }

  /** From the master through each pin, as far as the request has got. */
  points(from: number, hops: readonly Hop[]): Point[] {
    const points = [this.port(from, "master")];
    for (const { stage, row, input, output } of hops) {
      const { x, y, width, height } = this.unit(stage, row);
      const pinY = (pin: number): number => y + ((pin + 0.5) * height) / (this.crossbar ? this.ius : PINS);
      points.push({ x, y: pinY(input) });
      if (output === undefined) break;
      points.push({ x: x + width, y: pinY(output) });
      if (stage === this.stages - 1) points.push(this.port(PINS * row + output, "slave"));
    }
    return points;
  }

  private unit(stage: number, row: number): Box {
    if (this.crossbar) return { x: WIDTH / 4, y: 0, width: WIDTH / 2, height: HEIGHT };
    const rows = this.rows[stage];
    const pitch = HEIGHT / rows.length;
    const height = Math.min((0.86 * HEIGHT) / Math.max(...this.rows.map(({ length }) => length)), TALLEST_UNIT);
    // The last wires run straight, and need less room than a shuffle.
    const gap = (WIDTH - 3 * MARGIN) / this.stages;
    const x = MARGIN + (stage + 1) * gap - UNIT_WIDTH;
    return { x, y: (rows.indexOf(row) + 0.5) * pitch - height / 2, width: UNIT_WIDTH, height };
  }
}
