/** The map of an IU's data pages: word by word if they are few, or else as a tile each. */
import type { VNode } from "preact";
import type { PageView } from "../../../debugger/views/pages.js";
import { count } from "../../../run/text.js";
import type { IuDetail } from "../../protocol.js";
import { Legend, type PanelProps, percent } from "../parts.js";

const COLUMNS = 64;
const MOST_TILES = 1024;
const MOST_ROWS_OF_FREE_PAGES = 16;
/** By the states of `pageCells`, from 1 on. */
const CELL_CLASSES = ["allocated", "marked", "flagged"];
const LETTERS: Readonly<Record<string, string>> = { heap: "H", goalframe: "G", "queue cell": "Q", suspension: "S" };

const CELL_LEGEND = [
  ["allocated", "allocated"],
  ["marked", "marked"],
  ["flagged", "reversed or threaded"],
];
const TILE_LEGEND = Object.entries(LETTERS).map(([kind, letter]) => [`kind-${letter}`, kind, letter]);

function describe({ number, base, kind, used, count: live, fill, marked, open }: PageView): string {
  const parts = [`${count(fill)} words`, ...(kind === "heap" ? [] : [`count ${live}`]), `${count(marked)} marked`];
  return `Page ${number}, at ${base}: ${!used ? kind : [kind, ...parts, ...(open ? ["open"] : [])].join(", ")}`;
}

/** One path for all the cells in a state, a stretch of a row at a time. */
function stretches(cells: Uint8Array, state: number): string {
  let path = "";
  for (let from = cells.indexOf(state), to; from >= 0; from = cells.indexOf(state, to)) {
    for (to = from + 1; cells[to] === state && to % COLUMNS !== 0;) to++;
    path += `M${from % COLUMNS} ${Math.floor(from / COLUMNS)}h${to - from}v1h${from - to}z`;
  }
  return path;
}

/** Lists the words of a page from that share of it on. */
type Open = (page: PageView, share?: number) => void;

function PageRow({
  page,
  idle,
  cells,
  open,
}: {
  page: PageView | undefined;
  idle: string;
  cells: Uint8Array;
  open: Open;
}): VNode {
  const aimed = ({ target, clientX, clientY }: MouseEvent): number => {
    const map = (target as Element).closest("svg")?.getBoundingClientRect();
    const rows = cells.length / COLUMNS;
    return map ? (Math.floor((rows * (clientY - map.top)) / map.height) + (clientX - map.left) / map.width) / rows : 0;
  };
  const letter = page && LETTERS[page.kind];
  return (
    <button
      class="page"
      disabled={!page}
      title={page && `${describe(page)}. Click to list its words.`}
      onClick={(event) => open(page!, aimed(event))}
    >
      <i class={letter ? `kind-${letter}` : "idle"}>{letter}</i>
      <span class={letter ? "" : "faint"}>{page?.kind ?? idle}</span>
      <span class="figure">{letter && page.kind !== "heap" && page.count}</span>
      <svg viewBox={`0 0 ${COLUMNS} ${cells.length / COLUMNS}`} preserveAspectRatio="none" aria-hidden="true">
        {CELL_CLASSES.map((name, index) => (
          <path class={name} d={stretches(cells, index + 1)} />
        ))}
      </svg>
    </button>
  );
}

function PageTile({ page, pageWords, open }: { page: PageView; pageWords: number; open: Open }): VNode {
  const letter = LETTERS[page.kind];
  return (
    <i
      class={letter ? `kind-${letter}` : "idle"}
      style={{ "--marked": percent(page.marked, pageWords) }}
      title={describe(page)}
      onClick={() => open(page)}
    >
      {letter}
      {letter && page.kind !== "heap" && <small>{page.count}</small>}
    </i>
  );
}

export function Pages({ panel, detail }: PanelProps & { detail: Pick<IuDetail, "pages" | "cells"> }): VNode {
  const { iu, pages, pageWords, total, usable } = detail.pages;
  const open: Open = ({ base }, share = 0) =>
    panel.visit({ iu, address: base + Math.max(0, Math.min(pageWords - 1, Math.floor(share * pageWords))) });
  const { cells } = detail;
  const used = pages.filter((page) => page.used).length;
  const rows = Math.max(pages.length, Math.min(total, MOST_ROWS_OF_FREE_PAGES));
  const kept = total - (usable.to - usable.from);
  const rest = total - (cells ? rows : Math.min(pages.length, MOST_TILES));
  return (
    <section class="pages">
      <h2>
        LMEM{" "}
        <small class="last">{`${count(used)} of ${count(usable.to - usable.from)} pages in use, ${count(pageWords)} words each`}</small>
      </h2>
      <div class="scroll" tabIndex={0}>
        {cells ? (
          <>
            <div class="page faint">
              <span />
              <span>kind</span>
              <span class="figure" title="The page's reference count: its live objects">
                count
              </span>
              <span>words</span>
            </div>
            {Array.from({ length: rows }, (_, index) => (
              <PageRow
                open={open}
                page={pages[index]}
                idle={index >= usable.from && index < usable.to ? "free" : usable.others}
                cells={cells[index] ?? new Uint8Array(COLUMNS)}
              />
            ))}
          </>
        ) : (
          <div class="page-tiles">
            {pages.slice(0, MOST_TILES).map((page) => (
              <PageTile open={open} page={page} pageWords={pageWords} />
            ))}
          </div>
        )}
        {rest > 0 && (
          <p class="faint">{`and ${count(rest)} more${pages.length > MOST_TILES || kept > 0 ? "" : ", all free"}`}</p>
        )}
      </div>
      <Legend entries={cells ? CELL_LEGEND : [...TILE_LEGEND, ["gauge", "marked"]]} />
    </section>
  );
}
