/** Compiles a program and assembles it with the firmware. */
import type { BootImage } from "../hardware/machine.js";
import { SPARC_MEMORY_BASE } from "../hardware/sparc/memory.js";
import { followsGhc, followsKl1 } from "../language/origin.js";
import type { Program } from "../language/clause.js";
import type { Source } from "../language/source.js";
import { assemble, type Assembly, type Target } from "./assembler/assembler.js";
import {
  checkUsablePages,
  type Collector,
  collectorWords,
  counterConstants,
  settingConstants,
  usablePages,
} from "./collectors/collector.js";
import { openCollector } from "./collectors/folder.js";
import { lacksHooks } from "./collectors/former.js";
import { FirmwareSources } from "./collectors/sources.js";
import { type Compilation, compile } from "./compiler/compiler.js";
import { type Config, ConfigError, type FullConfig } from "./config.js";
import { type Constants, lateConstants, sharedConstants, systemWords } from "./constants.js";
import { conditionalsLeave, extensionConstants } from "./extensions.js";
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
  readonly collector: Collector;
  /** Every file that was read, and what unix:argv gives. Older snapshots lack both. */
  readonly firmwareSources?: readonly Source[];
  readonly argv?: readonly string[];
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
  const chosen = openCollector(firmware, config["gc.collector"]);
  const collector = chosen.description;
  const sources = new FirmwareSources(firmware, chosen);
  const find = (entry: string): Source | undefined => sources.read(`${firmware.root}/${entry}`);
  const open = (entry: string): Source => {
    const source = find(entry);
    if (!source) throw new ConfigError(`the firmware in ${firmware.root} has no ${entry}`);
    return source;
  };
  const build = (target: Target, entry: string, origin: number, symbols: Constants, ...more: Source[]): Assembly =>
    assemble(target, [...sources.headers(), open(entry), ...more], {
      origin,
      symbols,
      // An older copy may have its own use for the name of a newer constant.
      redefinable: lacksHooks(firmware),
      include: (path) => sources.read(path),
      search: (file) => sources.search(entry.split("/")[0], file),
    });

  const wraps = config["arithmetic.wrap"];
  if (wraps && !open("sparc/compute.S").text.includes("WRAPS")) {
    throw new ConfigError(`the firmware in ${firmware.root} does not know arithmetic.wrap`);
  }
  const hasPriorities = find("sparc/priorities.S") !== undefined;
  const compilation = compile(program, config["page.words"], config.preset, {
    wraps,
    hasPriorities,
    conditionalsLeave: conditionalsLeave(config),
  });
  const { constants } = compilation;
  if (constants.NEEDS_DEMANDS && !open("unired/suspend.s").text.includes("DEMANDS")) {
    throw new ConfigError(`the firmware in ${firmware.root} is too old for random_numbers`);
  }
  const low = planLowMemory(config, compilation.answers.length, compilation.spills, collectorWords(collector, config));
  planMemory(config, low, compilation.leastWords); // refuses a program that is far too big before it is assembled
  const shared = new Map([
    ...sharedConstants(config, low),
    ...Object.entries({ ...extensionConstants(config, collector, firmware, low.scratchBase), ...constants }),
  ])
    .set("PRIORITIES", constants.NEEDS_PRIORITIES ?? 0)
    .set("DEMANDS", constants.NEEDS_DEMANDS ?? 0)
    .set("HAS_INPUT", Number(find("sparc/input.S") !== undefined));
  const declared = [...settingConstants(collector, config), ...counterConstants(collector, low.codeOrigin)];
  for (const [name, value] of declared) {
    if (shared.has(name)) throw new ConfigError(`collector.json of ${chosen.name}: the constant ${name} is taken`);
    shared.set(name, value);
  }
  const additions = Object.keys(constants).length > 0 ? [open(`${KL1_FIRMWARE}/main.s`)] : [];
  const unired = build(uniredTarget, "unired/main.s", low.codeOrigin, shared, ...additions, compilation.source);
  const map = planMemory(config, low, unired.words.length);
  checkUsablePages({ collector, config, map });
  const usable = usablePages({ collector, config, map });
  const all = new Map([...shared, ...lateConstants(config, map, usable, unired.labels)]);
  const nip = build(nipTarget, "nip/main.s", 0, all);
  const sparc = build(sparcTarget, "sparc/main.S", SPARC_MEMORY_BASE, all);
  const missing = [collector.cycle?.bitmap, collector.copyTop].find((name) => name && !sparc.constants.has(name));
  if (missing) throw new ConfigError(`collector.json of ${chosen.name} names ${missing}, which its firmware lacks`);
  return {
    config: {
      ...config,
      "gc.collector": chosen.name,
      lms: map.lms,
      "gc.reservePages": config["gc.reservePages"] ?? map.reservePages,
    },
    map,
    firmwareRoot: firmware.root,
    collector: { ...collector, folder: chosen.folders[0], files: sources.collectorFiles() },
    compilation,
    ghc: followsGhc(program),
    kl1: followsKl1(program),
    data: systemWords(config, map, usable),
    unired,
    nip,
    sparc,
    firmwareSources: sources.files(),
    argv: program.argv,
  };
}
