/** What a report says about how far its figures can be trusted. */
import { count, counted } from "../run/text.js";
import { figureOf, RATIOS } from "./figures.js";
import { groupBy, type Measured } from "./rows.js";
import { coordinate, dimensions, placeOf } from "./sweep/dimensions.js";
import type { Settings, Sweep } from "./sweep/spec.js";

const MOST_GROUPS = 24;
const MOST_NAMED = 12;

const ONE_RUN =
  "One run a point: timing is chaotic on several IUs, so a difference may be chance. Set repeats to find out.";
const ONE_IU =
  "A seed perturbs only the networks, which one IU does not use: its runs are all alike, and show no spread of anything else.";

/** The largest groups in which every two ranges overlap. */
function* overlapping(rows: readonly Measured[], name: string): Generator<Measured[]> {
  const ranges = rows.flatMap((row, index) => (row.summary(name) ? { ...row.summary(name)!, index } : []));
  let open: typeof ranges = [];
  for (const next of [...ranges.sort((a, b) => a.least - b.least), undefined]) {
    const staying = open.filter(({ most }) => next && most >= next.least);
    if (staying.length < open.length && open.length > 1)
      yield open.toSorted((a, b) => a.index - b.index).map(({ index }) => rows[index]);
    open = next ? [...staying, next] : [];
  }
}

/** Only points of one problem are compared. A shared baseline divides out, so then a ratio is as sure as its figure. */
function* overlapNotes(sweep: Sweep, rows: readonly Measured[]): Generator<string> {
  const names = new Set(sweep.columns.map((name) => RATIOS[name]?.of ?? name));
  for (const [place, name] of [...names].entries()) {
    for (const problem of groupBy(rows, ({ point }) => JSON.stringify([point.program, point.goal]))) {
      for (const group of overlapping(problem, name)) {
        // That a count such as the reductions never changes needs no saying.
        if (place > 0 && group.every(({ summary }) => summary(name)!.least === summary(name)!.most)) continue;
        const [{ point: first }] = group;
        const varied = dimensions(sweep).filter((key) =>
          group.some(({ point }) => coordinate(point, key) !== coordinate(first, key)),
        );
        const alike = placeOf(
          first,
          dimensions(sweep).filter((key) => !varied.includes(key)),
        );
        const named = group.slice(0, MOST_NAMED).map(({ point }) => placeOf(point, varied));
        if (group.length > MOST_NAMED) named.push(`${count(group.length - MOST_NAMED)} more`);
        yield `By ${figureOf(name).heading}, this report cannot tell apart${alike && ` (${alike})`}: ${named.join(" | ")}.`;
      }
    }
  }
}

/** Of all orders of two like points' runs, two keep their ranges apart. */
function oddsOfChance(repeats: number): string {
  let odds = 1 / 2;
  for (let run = 1; run <= repeats; run++) odds *= (repeats + run) / run;
  return odds > 1e6 ? "less than once in a million" : `once in ${count(Math.round(odds))}`;
}

/** `under` holds the command line's settings. */
export function confidenceNotes(sweep: Sweep, rows: readonly Measured[], under: Settings = {}): string[] {
  const { repeats = 1 } = sweep;
  if (repeats === 1) return [ONE_RUN];
  const notes = [
    `Each figure is the median of ${counted(repeats, "run")} with different seeds, and their range is in brackets. ` +
      `The ranges of two like points lie apart by chance ${oddsOfChance(repeats)}.`,
    ...(rows.some(({ point }) => (point.settings.ius ?? under.ius) === 1) ? [ONE_IU] : []),
  ];
  let groups = 0;
  for (const note of overlapNotes(sweep, rows)) {
    if (groups++ === MOST_GROUPS) return [...notes, "Nor can it tell apart any other points whose ranges overlap."];
    notes.push(note);
  }
  return notes;
}
