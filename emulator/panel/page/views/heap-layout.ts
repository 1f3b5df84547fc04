/** Places the heap's boxes: a band for each IU, with its strip of memory on top and its boxes ranked by dagre. */
import { Graph, layout } from "@dagrejs/dagre";
import type { Box, HeapPicture } from "../../../debugger/views/heap/picture.js";
import type { Tape } from "../../../debugger/views/heap/tapes.js";

export const BOX_WIDTH = 128;
export const ROW = 16;
export const TITLE = 26;
export const WORD = 8;
const LEAST_WIDTH = 900;
/** Room for the IU's name. */
const MARGIN = 46;
const RANK_GAP = 42;
const BOX_GAP = 8;
const TAPE_ROW = 42;
const PAGE_GAP = 12;
const LEAST_PAGE_WIDTH = 128;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Band {
  readonly tape: Tape;
  readonly top: number;
  readonly height: number;
  /** Of each page's first word. */
  readonly pages: readonly Point[];
}

export interface HeapLayout {
  readonly bands: readonly Band[];
  /** Top left corners, by id. */
  readonly boxes: ReadonlyMap<number, Point>;
  /** By `from>to`: the left ends of the gaps through which an arrow passes the ranks in between. */
  readonly routes: ReadonlyMap<string, readonly Point[]>;
  readonly width: number;
  readonly height: number;
}

export function heightOf({ cells, size }: Box): number {
  return TITLE + ROW * (cells.length + Number(size > cells.length));
}

/** Entries come and go, so an IU that is `pointedAt` keeps a first column for them, and its boxes stay in place. */
function rank(boxes: readonly Box[], pointedAt: boolean): { points: Map<number, Point>; gaps: Map<string, Point[]> } {
  const entries = boxes.filter(({ kind }) => kind === "entry");
  const others = boxes.filter(({ kind }) => kind !== "entry");
  const graph = new Graph().setGraph({ rankdir: "LR", ranksep: RANK_GAP, nodesep: BOX_GAP, edgesep: BOX_GAP });
  // Named by their order, so that a heap which has only moved keeps its layout.
  const names = new Map(others.map(({ id }, index) => [id, `box ${index}`]));
  for (const box of others) graph.setNode(names.get(box.id)!, { width: BOX_WIDTH, height: heightOf(box) });
  // The cells of a queue stand one below the other, or a long one would fill the width.
  const queued = new Set(
    others.filter(({ kind }) => kind === "queue cell" || kind === "suspension").map(({ id }) => id),
  );
  for (const { id, leads } of others) {
    for (const lead of leads.toReversed())
      if (names.has(lead) && lead !== id && !(queued.has(id) && queued.has(lead)))
        graph.setEdge(names.get(id)!, names.get(lead)!, {});
  }
  if (others.length > 0) layout(graph);
  const points = new Map<number, Point>();
  const left = pointedAt || entries.length > 0 ? BOX_WIDTH + RANK_GAP : 0;
  for (const box of others) {
    const { x, y } = graph.node(names.get(box.id)!) as Point;
    points.set(box.id, { x: left + x - BOX_WIDTH / 2, y: y - heightOf(box) / 2 });
  }
  entries.forEach((entry, index) => points.set(entry.id, { x: 0, y: index * (heightOf(entry) + BOX_GAP) }));
  const gaps = new Map<string, Point[]>();
  for (const { v, w } of graph.edges()) {
    const [from, to] = [v, w].map((name) => others[Number(name.slice("box ".length))].id);
    // Dagre's points alternate between the ranks and the spaces between them.
    const through = (graph.edge(v, w).points as Point[]).slice(1, -1).filter((_, index) => index % 2 === 1);
    const route = through.map(({ x, y }) => ({ x: left + x - BOX_WIDTH / 2, y }));
    gaps.set(`${from}>${to}`, route).set(`${to}>${from}`, route.toReversed());
  }
  return { points, gaps };
}

function wrap({ pages }: Tape, top: number): Point[] {
  let [x, y] = [MARGIN, top];
  return pages.map(({ words }) => {
    const width = Math.max(LEAST_PAGE_WIDTH, words.length * WORD);
    if (x > MARGIN && x + width > LEAST_WIDTH) [x, y] = [MARGIN, y + TAPE_ROW];
    x += width + PAGE_GAP;
    return { x: x - width - PAGE_GAP, y };
  });
}

export function layOut({ boxes: all, tapes }: HeapPicture): HeapLayout {
  const boxes = new Map<number, Point>();
  const routes = new Map<string, Point[]>();
  let [width, height] = [LEAST_WIDTH, 0];
  const bands = tapes.map((tape): Band => {
    const top = height;
    const pages = wrap(tape, top + ROW);
    const floor = (pages.at(-1)?.y ?? top + ROW) + TAPE_ROW - ROW;
    const own = all.filter(({ iu }) => iu === tape.iu);
    const sources = all.filter(({ iu, leads }) => iu !== tape.iu && own.some(({ id }) => leads.includes(id)));
    const { points, gaps } = rank(own, sources.length > 0);
    // As far as there is room, the target of a remote pointer stands below it, so that the arrow crosses no box.
    const above = sources.find(({ id }) => boxes.has(id));
    const wanted = above ? boxes.get(above.id)!.x - points.get(above.leads.find((lead) => points.has(lead))!)!.x : 0;
    const room = LEAST_WIDTH - BOX_WIDTH - RANK_GAP - Math.max(0, ...[...points.values()].map(({ x }) => x));
    const left = Math.max(MARGIN, Math.min(wanted, room));
    pages.forEach(({ x }, index) => (width = Math.max(width, x + tape.pages[index].words.length * WORD + PAGE_GAP)));
    height = floor;
    for (const [ends, route] of gaps) {
      routes.set(
        ends,
        route.map(({ x, y }) => ({ x: left + x, y: floor + y })),
      );
      height = Math.max(height, ...route.map(({ y }) => floor + y));
    }
    for (const box of own) {
      const point = { x: left + points.get(box.id)!.x, y: floor + points.get(box.id)!.y };
      boxes.set(box.id, point);
      width = Math.max(width, point.x + BOX_WIDTH + RANK_GAP);
      height = Math.max(height, point.y + heightOf(box));
    }
    height += 2 * BOX_GAP;
    return { tape, top, height: height - top - BOX_GAP, pages };
  });
  return { bands, boxes, routes, width, height };
}

/** A curve from one cell to another, given the middles of their left edges. It leaves and enters from the side. */
export function arrowPath(from: Point, to: Point, route: readonly Point[] = []): string {
  const stops = [from, ...route, to];
  const legs = stops.slice(1).map((next, index) => {
    const last = stops[index];
    const [forwards, backwards] = [next.x >= last.x + BOX_WIDTH, next.x + BOX_WIDTH <= last.x];
    const start = backwards ? last.x : last.x + BOX_WIDTH;
    const end = forwards ? next.x : next.x + BOX_WIDTH;
    const reach =
      forwards || backwards ? Math.max(RANK_GAP / 2, Math.min(90, Math.abs(end - start) / 2)) : RANK_GAP * 0.9;
    const bends = `${start + (backwards ? -reach : reach)} ${last.y} ${end + (forwards ? -reach : reach)} ${next.y}`;
    return `${start} ${last.y}C${bends} ${end} ${next.y}`;
  });
  return `M${legs.join("L")}`;
}
