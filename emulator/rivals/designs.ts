/** The collectors that `pie64 compare` knows. */
import { aliHaridiDesigns } from "./collectors/ali-haridi.js";
import { kamada } from "./collectors/kamada.js";
import { NORCROSS } from "./collectors/norcross.js";
import { PIE64 } from "./collectors/pie64.js";
import { schelvis } from "./collectors/schelvis.js";
import type { Design } from "./model.js";

/** `credit` is Ali and Haridi's k. */
export function allDesigns(credit?: number): Design[] {
  return [
    PIE64,
    ...aliHaridiDesigns(credit),
    schelvis({ packets: "multiple" }),
    schelvis({ packets: "single" }),
    kamada(),
    kamada({ arrival: "bulldozing" }),
    kamada({ barrier: false }),
    kamada({ arrival: "bulldozing", barrier: false }),
    kamada({ termination: "acks" }),
    ...NORCROSS.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
  ];
}

/** Those that are compared unless others are asked for. */
export const USUAL_DESIGNS = [
  "pie64",
  "ali-haridi",
  "ali-haridi-master",
  "ali-haridi-late-shove",
  "ali-haridi-local",
  "schelvis",
  "kamada",
  "kamada-bulldozing",
  "kamada-no-barrier",
  "kamada-acks",
  "norcross-counting",
  "norcross-counting-mixed",
  "norcross-generational",
  "norcross-generational-mixed",
  "norcross-mark-sweep",
  "norcross-mark-sweep-mixed",
];
