/** Where a point leaves the paper's machine, which a report says beside its figures. */
import { CONFIG_SCHEMA } from "../toolchain/config.js";
import type { Point, Settings } from "./sweep/spec.js";

export interface Departures {
  /** The settings for what PIE64 did not have. */
  readonly extensions: readonly string[];
  /** Those that no machine could have. */
  readonly bounds: readonly string[];
}

/** The keys and defaults of the settings whose descriptions start so. */
function described(start: string): [string, unknown][] {
  return Object.entries(CONFIG_SCHEMA.shape)
    .filter(([, schema]) => schema.description?.startsWith(start))
    .map(([key, schema]) => [key, schema.parse(undefined)]);
}

const [EXTENSIONS, BOUNDS] = [described("Extension"), described("A bound")];

/** `under` holds the command line's settings. */
export function departuresOf({ settings }: Pick<Point, "settings">, under: Settings = {}): Departures {
  const changed = (kind: typeof BOUNDS): string[] =>
    kind.flatMap(([key, usual]) => ((settings[key] ?? under[key] ?? usual) === usual ? [] : key));
  return { extensions: changed(EXTENSIONS), bounds: changed(BOUNDS) };
}

/** One word for them. The paper's machine has none. */
export function kindOf({ extensions, bounds }: Departures): string {
  return bounds.length > 0 ? "bound" : extensions.length > 0 ? "extension" : "";
}

export function departureNotes(points: readonly Pick<Point, "settings">[], under?: Settings): string[] {
  const all = points.map((point) => departuresOf(point, under));
  const note = (kind: keyof Departures, start: string): string[] => {
    const keys = new Set(all.flatMap((each) => each[kind]));
    return keys.size > 0 ? [`${start}: ${[...keys].join(", ")}.`] : [];
  };
  return [...note("extensions", "Extensions, which PIE64 did not have"), ...note("bounds", "A bound, and no machine")];
}
