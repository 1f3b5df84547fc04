/** What a check is, and what it runs on. The tests, the coverage and the mutations run the same checks on other benches. */
import type { Machine } from "../../engine/machine.js";
import { loadProgram } from "../../language/program.js";
import type { Program } from "../../language/clause.js";
import type { Source } from "../../language/source.js";
import { collectorNamed } from "../../toolchain/collectors.js";
import { type Config, makeConfig } from "../../toolchain/config.js";
import { buildImage, type Firmware, type Image } from "../../toolchain/image.js";
import { openFirmware } from "../../node/files.js";
import { fitted, type Settings } from "./machines.js";
import type { Sample } from "./programs.js";

export type Collector = Config["gc.collector"];

export interface Bench {
  readonly collector: Collector;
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

export function programOf({ text, goal }: Sample): Program {
  return loadProgram([{ name: "sample.fl", text }], goal);
}

/** Reads each file once, so that an edit cannot reach a long run halfway. */
function remembered(firmware: Firmware): Firmware {
  const sources = new Map<string, Source | undefined>();
  return {
    root: firmware.root,
    read: (path) => (sources.has(path) ? sources : sources.set(path, firmware.read(path))).get(path),
  };
}

/** The collector gets enough pages for goals to have as many as the settings give the paper's. */
export function withCollector(settings: Settings, collector: Collector): Settings {
  if (collector === "paper") return settings;
  const { usablePages } = collectorNamed(collector);
  let lms = settings.lms as number;
  while (usablePages(lms) < (settings.lms as number)) lms++;
  return fitted({ ...settings, "gc.collector": collector, lms });
}

export function plainBench(folder?: string, collector: Collector = "paper"): Bench {
  const firmware = remembered(openFirmware(folder));
  return {
    collector,
    image: (sample, settings) =>
      buildImage(programOf(sample), firmware, makeConfig(withCollector(settings, collector))),
    mostClocks: 50_000_000,
  };
}
