/** Compiles a program and assembles it with the firmware. */
import type { BootImage } from "../hardware/machine.js";
import { SPARC_MEMORY_BASE } from "../hardware/sparc/memory.js";
import { followsGhc, followsKl1 } from "../language/origin.js";
import type { Program } from "../language/clause.js";
import type { Source } from "../language/source.js";
import { assemble, type Assembly, type Target } from "./assembler/assembler.js";
import { collectorHeader } from "./collectors.js";
import { type Compilation, compile } from "./compiler/compiler.js";
import { type Config, ConfigError, type FullConfig } from "./config.js";
import { type Constants, lateConstants, sharedConstants, systemWords } from "./constants.js";
import { type Firmware, KL1_FIRMWARE } from "./firmware.js";
import { type MemoryMap, planLowMemory, planMemory } from "./memory-map.js";
import { nipTarget, uniredTarget } from "./assembler/micro/assembler.js";
import { sparcTarget } from "./assembler/sparc/assembler.js";

export type { Firmware };

export interface Image extends BootImage {
  readonly config: FullConfig;
  readonly map: MemoryMap;
  /** What the names of the firmware's sources start with. */
  readonly firmwareRoot: string;
  readonly compilation: Compilation;
  /** The program is a translation from GHC: a failure ends its run, and terms print in that syntax. */
  readonly ghc: boolean;
  /** Its answers print with KL1's operators. */
  readonly kl1: boolean;
  readonly unired: Assembly;
  readonly nip: Assembly;
  readonly sparc: Assembly;
}

export function buildImage(program: Program, firmware: Firmware, config: Config): Image {
  const find = (entry: string): Source | undefined => firmware.read(`${firmware.root}/${entry}`);
  const open = (entry: string): Source => {
    const source = find(entry);
    if (!source) throw new ConfigError(`the firmware in ${firmware.root} has no ${entry}`);
    return source;
  };
  const header = [collectorHeader(config) ?? []].flat().map(open);
  const build = (target: Target, entry: string, origin: number, symbols: Constants, ...more: Source[]): Assembly =>
    assemble(target, [...header, open(entry), ...more], { origin, symbols, include: (path) => firmware.read(path) });

  const wraps = config["arithmetic.wrap"];
  if (wraps && !open("sparc/compute.S").text.includes("WRAPS")) {
    throw new ConfigError(`the firmware in ${firmware.root} does not know arithmetic.wrap`);
  }
  const hasPriorities = find("sparc/priorities.S") !== undefined;
  const compilation = compile(program, config["page.words"], config.preset, { wraps, hasPriorities });
  const { constants } = compilation;
  const low = planLowMemory(config, compilation.answers.length, compilation.spills);
  planMemory(config, low, compilation.leastWords); // refuses a program that is far too big before it is assembled
  const shared = new Map([...sharedConstants(config, low), ...Object.entries(constants)])
    .set("PRIORITIES", constants.NEEDS_PRIORITIES ?? 0)
    .set("HAS_INPUT", Number(find("sparc/input.S") !== undefined));
  const additions = Object.keys(constants).length > 0 ? [open(`${KL1_FIRMWARE}/main.s`)] : [];
  const unired = build(uniredTarget, "unired/main.s", low.codeOrigin, shared, ...additions, compilation.source);
  const map = planMemory(config, low, unired.words.length);
  const all = new Map([...shared, ...lateConstants(config, map, unired.labels)]);
  return {
    config: { ...config, lms: map.lms, "gc.reservePages": config["gc.reservePages"] ?? map.reservePages },
    map,
    firmwareRoot: firmware.root,
    compilation,
    ghc: followsGhc(program),
    kl1: followsKl1(program),
    data: systemWords(config, map),
    unired,
    nip: build(nipTarget, "nip/main.s", 0, all),
    sparc: build(sparcTarget, "sparc/main.S", SPARC_MEMORY_BASE, all),
  };
}
