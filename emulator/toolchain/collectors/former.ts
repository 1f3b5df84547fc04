/**
 * Firmware and snapshots from before collectors described themselves. Such firmware has five collectors, known by name,
 * and chooses among them by the definitions in a collector.inc.
 */
import type { Firmware } from "../firmware.js";
import { type Description, parseDescription, type StatedDescription } from "./description.js";

/** Each of them could use all three. */
const settings = {
  "gc.credit": { constant: "CREDIT", default: 8, least: 1, most: 16 },
  "gc.markStack": { constant: "MARK_STACK", default: 128, least: 2, most: 1024, powerOfTwo: true },
  "gc.startPercent": { constant: "START_PERCENT", default: 25, least: 0, most: 100 },
};

const SLIDING: StatedDescription = {
  settings,
  marks: "each-word",
  forwarding: "threaded",
  verify: ["exact", "clean-bits", "phases"],
  phases: {
    marking: { title: "Marking" },
    "phase-one": { title: "Compaction 1" },
    "phase-two": { title: "Compaction 2" },
    abandoning: { title: "Abandoning" },
  },
};

const FORMER: Readonly<Record<string, StatedDescription>> = {
  paper: SLIDING,
  copying: {
    settings,
    usablePages: "LMS / 2",
    spaces: 2,
    marks: "first-word",
    forwarding: "first-word",
    copyTop: "COPY_TOP",
    verify: ["exact"],
    phases: { marking: { title: "Copying" }, "phase-one": { title: "Exchanging spaces" } },
  },
  credit: { ...SLIDING, usablePages: "LMS / 2", words: "2 * ((2 * CREDIT + 1) * IUS + 1)" },
  concurrent: {
    ...SLIDING,
    usablePages: "LMS - (LMS + 16) / 17",
    words: "2 * MARK_STACK + 32",
    allocator: "runs",
    cycle: { bitmap: "BLACK_MAP", marking: { title: "Concurrent marking" }, sweeping: { title: "Sweeping" } },
    verify: ["exact", "clean-bits", "phases", "cycles"],
  },
  own: SLIDING,
};

export const FORMER_NAMES: readonly string[] = Object.keys(FORMER);

export function lacksHooks({ root, read }: Firmware): boolean {
  return read(`${root}/sparc/hooks.inc`) === undefined;
}

export function formerDescription(name: string): Description {
  return parseDescription(FORMER[name], name);
}

/** The paper's collector had no folder. */
export function formerlyHadFolder(name: string): boolean {
  return name !== "paper";
}

/** Whether a collector.inc is written for such firmware. Today's would ignore what it asks for. */
export function isFormerHeader(text: string): boolean {
  return /^\s*#\s*define\s+(COLLECTOR_(UNIRED|SPARC|NIP)|WITHOUT_(MARK|COMPACTION))\b/m.test(text);
}
