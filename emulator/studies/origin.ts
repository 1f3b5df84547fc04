/** What a report says about where its figures come from. */
import { PAUSE_RESOLUTION } from "./sweep/pauses.js";
import { programNames, type Settings, type Sweep } from "./sweep/spec.js";

/** What decides a sweep's results, beside its specification. */
export interface Origin {
  /** The package's. */
  readonly version: string;
  /** `shipped` or a folder, with a hash of the source. */
  readonly firmware: string;
  /** The command line's settings. */
  readonly settings: Settings;
}

export function settingsText(settings: Settings): string {
  return Object.entries(settings)
    .map(([key, value]) => `${key}=${value}`)
    .join(", ");
}

export function machineText({ version, firmware }: Origin): string {
  return `Measured by pie64 ${version}. Firmware: ${firmware}.`;
}

function partsText({ config, firmware, switch: unit }: Pick<Sweep, "config" | "firmware" | "switch">): string[] {
  const parts = Object.entries({ configuration: config, firmware, "switch unit": unit });
  return parts.flatMap(([part, name]) => (name === undefined ? [] : `${part} ${name}`));
}

export function originNotes(sweep: Sweep, origin: Origin): string[] {
  const { programs, variants = [], settings, grid, memory, goalPauses, maxClocks, configurations = {} } = sweep;
  const names = programNames(programs);
  const changed = [
    ...partsText({ ...sweep, firmware: undefined }),
    settingsText({ ...origin.settings, ...settings }),
    ...Object.entries(grid).map(([key, values]) => `${key}=${values.join("|")}`),
  ].filter(Boolean);
  return [
    machineText(origin),
    ...programs.map(({ files, goal, settings, region = sweep.region }, index) => {
      const own = [settingsText(settings), region && `figures but pauses and delay are of the region ${region}`]
        .filter(Boolean)
        .join("; ");
      return `Program ${names[index]}: ${files.join(", ")}; goal ${goal}${own && `; ${own}`}.`;
    }),
    ...variants.map((variant) => {
      const own = [...partsText(variant), settingsText(variant.settings)].filter(Boolean).join(", ");
      return `Variant ${variant.name}: ${own || "no settings of its own"}.`;
    }),
    ...Object.entries(configurations).map(([name, own]) => `Configuration ${name}: ${settingsText(own)}.`),
    ...(changed.length > 0 ? [`Settings: ${changed.join(", ")}.`] : []),
    ...(memory ? ["Memory is in multiples of the lms above."] : []),
    ...(goalPauses
      ? [`A pause is a time in which an IU with runnable goals starts none, to within ${PAUSE_RESOLUTION} clocks.`]
      : []),
    ...(maxClocks === undefined ? [] : [`Runs stop at clock ${maxClocks}.`]),
    "Any setting that is not named has its default.",
  ];
}
