/** What a check is, and what it runs on. The tests, the coverage and the mutations run the same checks on other benches. */
import type { Machine } from "../../engine/machine.js";
import { loadProgram } from "../../language/program.js";
import type { Program } from "../../language/clause.js";
import type { Source } from "../../language/source.js";
import { usablePages } from "../../toolchain/collectors/collector.js";
import type { Description } from "../../toolchain/collectors/description.js";
import { configure, openCollector } from "../../toolchain/collectors/folder.js";
import { DEFAULT_COLLECTOR } from "../../toolchain/config.js";
import { buildImage, type Firmware, type Image } from "../../toolchain/image.js";
import { openFirmware } from "../../node/files.js";
import { fitted, type Settings } from "./machines.js";
import type { Sample } from "./programs.js";

export interface Bench {
  readonly collector: Description;
  image(sample: Sample, settings: Settings): Image;
  /** Sees each machine before it runs. */
  attach?(machine: Machine, image: Image): void;
  /** Leaves out the verifier's checks between the phases of a collection. */
  readonly endsOnly?: boolean;
  /** A machine that runs for longer has hung. */
  readonly mostClocks: number;
}

export interface Check {
  readonly name: string;
  /** Throws if the machine is wrong. */
  run(bench: Bench): unknown;
}

export function programOf({ text, goal, dialect }: Sample): Program {
  return loadProgram([{ name: `sample.${dialect ?? "fl"}`, text }], goal);
}

/** Reads each file once, so that an edit cannot reach a long run halfway. */
function remembered(firmware: Firmware): Firmware {
  const sources = new Map<string, Source | undefined>();
  return {
    ...firmware,
    read: (path) => (sources.has(path) ? sources : sources.set(path, firmware.read(path))).get(path),
  };
}

const MOST_GROWTH = 64;

/** The collector gets enough pages for goals to have as many as the settings give the paper's. */
export function withCollector(settings: Settings, choice: string, firmware = openFirmware()): Settings {
  if (choice === DEFAULT_COLLECTOR) return settings;
  const collector = openCollector(firmware, choice).description;
  const chosen = { ...settings, "gc.collector": choice };
  const config = configure(chosen, firmware);
  const wanted = settings.lms as number;
  let lms = wanted;
  while (lms < MOST_GROWTH * wanted && usablePages({ collector, config, map: { lms } }) < wanted) lms++;
  return fitted({ ...chosen, lms });
}

export function plainBench(folder?: string, choice = DEFAULT_COLLECTOR): Bench {
  const firmware = remembered(openFirmware(folder));
  return {
    collector: openCollector(firmware, choice).description,
    image: (sample, settings) =>
      buildImage(programOf(sample), firmware, configure(withCollector(settings, choice, firmware), firmware)),
    mostClocks: 50_000_000,
  };
}
