/** A specification for results that were stored without one. */
import type { Origin } from "../origin.js";
import { groupBy, type Measured } from "../rows.js";
import { type Point, programNames, type Settings, type Sweep, SWEEP_SCHEMA } from "./spec.js";

export interface Loose extends Measured, Omit<Origin, "settings"> {}

const unique = <T>(values: readonly T[]): T[] => [...new Set(values)];
const programKey = ({ program, files, goal }: Point): string => JSON.stringify([program, files, goal]);

/** The settings that all the points have alike, but for those that are `known`. */
function shared(points: readonly Point[], known: object): Settings {
  return Object.fromEntries(
    Object.entries(points[0].settings).filter(
      ([key, value]) => !Object.hasOwn(known, key) && points.every(({ settings }) => settings[key] === value),
    ),
  );
}

/** Results of different versions or firmware become different variants, so that no series mixes them. */
export function inferSweep(loose: readonly Loose[]): { sweep: Sweep; rows: Measured[]; origin: Origin } {
  const versions = unique(loose.map(({ version }) => version));
  const firmwares = unique(loose.map(({ firmware }) => firmware));
  const stored = loose.map(({ point }) => point);
  const firsts = groupBy(stored, programKey).map(([first]) => first);
  const names = programNames(firsts.map(({ program, files, goal }) => ({ name: program, files: [...files], goal })));
  const nameOf = new Map(firsts.map((point, index) => [programKey(point), names[index]]));
  const rows = loose.map(({ point, version, firmware, ...figures }): Measured => {
    const labels = [point.variant, versions.length > 1 && `pie64 ${version}`, firmwares.length > 1 && firmware];
    const variant = labels.filter(Boolean).join(", ") || undefined;
    return { ...figures, point: { ...point, program: nameOf.get(programKey(point))!, variant } };
  });

  const points = rows.map(({ point }) => point);
  const cells = groupBy(points, ({ program, variant }) => JSON.stringify([program, variant]));
  const keys = unique(points.flatMap(({ settings }) => Object.keys(settings)));
  const isMixed = versions.length > 1 || firmwares.length > 1;
  const varied = keys.filter((key) =>
    cells.some((cell) => unique(cell.map(({ settings }) => settings[key])).length > 1),
  );
  // Speed-up is along the last key.
  const gridKeys = [...varied.filter((key) => key !== "ius"), ...varied.filter((key) => key === "ius")];
  const valuesOf = (key: string): Settings[string][] => unique(points.flatMap(({ settings }) => settings[key] ?? []));
  const grid = Object.fromEntries(gridKeys.map((key) => [key, valuesOf(key)]));
  const settings = shared(points, grid);
  const known = { ...grid, ...settings };
  const variants = groupBy(points, ({ variant }) => variant);
  const sweep: Sweep = {
    ...SWEEP_SCHEMA.parse({ programs: [{ files: [""] }], columns: ["clocks", "speedUp"] }),
    programs: groupBy(points, ({ program }) => program).map((own) => {
      const [{ program, files, goal }] = own;
      return { name: program, files: [...files], goal, settings: shared(own, known) };
    }),
    variants: points.some(({ variant }) => variant !== undefined)
      ? variants.map((own) => ({ name: own[0].variant ?? "", settings: shared(own, known) }))
      : undefined,
    settings,
    grid,
    repeats: rows.reduce((most, { summary }) => Math.max(most, summary("clocks")?.runs ?? 1), 1),
    // Without a grid, it would be a ratio between versions.
    ...(isMixed && gridKeys.length === 0 && { columns: ["clocks"] }),
  };
  return { sweep, rows, origin: { version: versions.join(" and "), firmware: firmwares.join(" and "), settings: {} } };
}
