/** The heap as boxes and arrows, across IUs. */
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { ArrowKind, Box, BoxCell, HeapPicture } from "../../../debugger/views/heap/picture.js";
import type { HeapDetail } from "../../protocol.js";
import { Legend, type PanelProps } from "../parts.js";
import { arrowPath, type Band, BOX_WIDTH, heightOf, layOut, type Point, ROW, TITLE, WORD } from "./heap-layout.js";

const ARROWS: Readonly<Record<ArrowKind, string>> = {
  pointer: "pointer",
  reversed: "reversed pointer",
  entry: "to a Remote-Mark entry",
  chain: "Morris chain",
  mended: "has the new address",
  stale: "has the old address",
};
const TITLES: Partial<Record<Box["kind"], string>> = {
  query: "query's variables",
  suspension: "suspension record",
  entry: "Remote-Mark entry",
};
const LEGEND = [
  ["word drawn", "word in a box"],
  ["word other", "word in no box"],
];
const MARKS: Readonly<Record<HeapPicture["marks"], string[][]>> = {
  bit: [
    ["word marked", "mark bit", "M"],
    ["word flagged", "flag bit", "F"],
  ],
  bitmap: [["word marked", "marked in the bitmap", "M"]],
  forwarding: [["word marked", "forwarding address", "M"]],
};
const LOST = "The chosen object is garbage, is yet to be made, or is too many collections away to follow.";
const MOST_CHARACTERS = 16;
/** A picture that is too large shrinks this far, and then scrolls. */
const LEAST_SCALE = 0.8;

function Cell({ cell: { text, mark, flag, lent }, y }: { cell: BoxCell; y: number }): VNode {
  return (
    <g class={`cell ${flag ? "flagged" : mark ? "marked" : ""} ${lent ? "lent" : ""}`} transform={`translate(0 ${y})`}>
      <rect width={BOX_WIDTH} height={ROW} />
      <text x={4} y={12}>
        {text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS - 1)}…` : text}
      </text>
      <text class="bits" x={BOX_WIDTH - 2} y={12}>
        {(mark ? "M" : "") + (flag ? "F" : "")}
      </text>
    </g>
  );
}

function BoxView({ panel, box, at, noted }: PanelProps & { box: Box; at: Point; noted: boolean }): VNode {
  const { iu, address, destination, origin, kind, cells, size } = box;
  const move = destination !== undefined ? ` → ${destination}` : origin === undefined ? "" : ` ← ${origin}`;
  return (
    <g
      class={`box ${noted ? "noted" : ""}`}
      transform={`translate(${at.x} ${at.y})`}
      onClick={() => panel.visit({ iu, address })}
    >
      <title>
        {[...cells.map((cell) => `${iu}:${cell.address}  ${cell.text}`), "Click to list these words."].join("\n")}
      </title>
      <rect class="ring" x={-4} y={-2} width={BOX_WIDTH + 8} height={heightOf(box) + 6} rx={5} />
      <text class="kind" y={10}>
        {TITLES[kind] ?? kind}
      </text>
      <text class="address" y={22}>{`${iu}:${address}${move}`}</text>
      {cells.map((cell, index) => (
        <Cell cell={cell} y={TITLE + index * ROW} />
      ))}
      {size > cells.length && <text class="address" y={heightOf(box) - 4}>{`and ${size - cells.length} more`}</text>}
    </g>
  );
}

function BandView({
  panel,
  band: { tape, top, height, pages },
  width,
}: PanelProps & { band: Band; width: number }): VNode {
  const { iu, scan, whole } = tape;
  const pointer = (address: number | undefined, name: string, y: number): VNode[] =>
    tape.pages.flatMap(({ first, words }, index) => {
      if (address === undefined || address < first || address > first + words.length) return [];
      if (address === first + words.length && tape.pages[index + 1]?.first === address) return [];
      return (
        <text
          class="cursor scan"
          x={pages[index].x + (address - first) * WORD}
          y={pages[index].y + y}
        >{`▴${name}`}</text>
      );
    });
  return (
    <g class="band">
      <rect class="floor" y={top} width={width} height={height} rx={6} />
      <text class="name" x={6} y={top + 26}>{`IU ${iu}`}</text>
      {tape.pages.map(({ kind, count, first, words }, index) => (
        <g class="tape" transform={`translate(${pages[index].x} ${pages[index].y})`}>
          <text
            y={-4}
          >{`${kind}${count === undefined ? " page" : `s, count ${count}`}${whole ? "" : " (part of one page)"}`}</text>
          {words.length === 0 && <text y={10}>(empty)</text>}
          {words.map((state, offset) => (
            <rect
              class={`word ${state}`}
              x={offset * WORD}
              width={WORD - 1}
              height={12}
              onClick={() => panel.visit({ iu, address: first + offset })}
            >
              <title>{`${iu}:${first + offset}`}</title>
            </rect>
          ))}
        </g>
      ))}
      {pointer(scan?.from, "scan", 22)}
      {scan && Math.abs(scan.from - scan.to) > 5 && pointer(scan.to, "new place", 22)}
    </g>
  );
}

export function HeapView({ panel, detail: { picture } }: PanelProps & { detail: HeapDetail }): VNode {
  const { boxes, complete, around, lost } = picture;
  const { bands, boxes: points, routes, width, height } = layOut(picture);
  const edge = (box: number, cell: number): Point => ({
    x: points.get(box)!.x,
    y: points.get(box)!.y + TITLE + (cell + 0.5) * ROW,
  });
  const arrows = boxes.flatMap(({ id, cells }) =>
    cells.flatMap(({ arrow }, cell) =>
      arrow
        ? [
            {
              kind: arrow.kind,
              path: arrowPath(edge(id, cell), edge(arrow.box, arrow.cell), routes.get(`${id}>${arrow.box}`)),
            },
          ]
        : [],
    ),
  );
  const { lesson, frame } = panel.state;
  const isChosen = ({ id }: Box): boolean =>
    around ? around.box === id : lesson?.step?.clock === frame!.clock && lesson.step.box === id;
  const chosen = boxes.find(isChosen);
  const scroller = useRef<HTMLDivElement>(null);
  useLayoutEffect(
    () => scroller.current!.querySelector(".noted")?.scrollIntoView({ block: "nearest", inline: "nearest" }),
    [chosen?.id],
  );
  const kinds = (Object.keys(ARROWS) as ArrowKind[]).filter(
    (kind) => kind === "pointer" || arrows.some((each) => each.kind === kind),
  );
  const marking = frame!.phase === "marking" && picture.marks === "bit";
  const borrowed = boxes.some(({ cells }) => cells.some(({ lent, text }) => lent && text.startsWith("(")));
  const subject = around
    ? `The objects around ${around.iu}:${around.address}.`
    : complete
      ? "The boxes are all that the query and the goals lead to. The strips are the pages in use, a square for each word."
      : `Too many objects to draw: these lie nearest to IU ${frame!.iu}'s first goals. Under Memory, any word can be drawn.`;
  return (
    <div class="heap">
      <div class="row">
        <small>{lost ? `${LOST} ${subject}` : subject}</small>
        {(around || lost) && (
          <button class="small" onClick={() => panel.show("heap", "none")}>
            Draw from the roots
          </button>
        )}
      </div>
      <div class="scroll" ref={scroller} tabIndex={0}>
        <svg
          role="img"
          aria-label={`${boxes.length} objects and ${arrows.length} pointers. The Memory view lists their words.`}
          viewBox={`0 0 ${width} ${height}`}
          preserveAspectRatio="xMinYMin"
          style={{ minWidth: LEAST_SCALE * width, minHeight: LEAST_SCALE * height }}
        >
          {kinds.map((kind) => (
            <marker
              id={`head-${kind}`}
              class={`arrow-${kind}`}
              viewBox="0 0 8 8"
              refX={8}
              refY={4}
              markerWidth={8}
              markerHeight={8}
              markerUnits="userSpaceOnUse"
              orient="auto"
            >
              <path d="M0 0L8 4L0 8z" />
            </marker>
          ))}
          {bands.map((band) => (
            <BandView panel={panel} band={band} width={width} />
          ))}
          {boxes.map((box) => (
            <BoxView key={box.id} panel={panel} box={box} at={points.get(box.id)!} noted={box === chosen} />
          ))}
          {arrows.map(({ kind, path }) => (
            <path class={`arrow arrow-${kind}`} d={path} marker-end={`url(#head-${kind})`} />
          ))}
          {boxes.flatMap(({ id, cells }) =>
            cells.map(
              ({ cursors }, cell) =>
                cursors.length > 0 && <text class="cursor" {...edge(id, cell)} dy={4}>{`${cursors.join()}▸`}</text>,
            ),
          )}
        </svg>
      </div>
      <Legend
        entries={[
          ...LEGEND,
          ...MARKS[picture.marks],
          ...(marking ? [["cursor", "a context of UNIRED is here", "c0"]] : []),
          ...(borrowed ? [["word flagged", "holds its target's word", "()"]] : []),
          ...kinds.map((kind) => [`wire arrow-${kind}`, ARROWS[kind]]),
        ]}
      />
    </div>
  );
}
