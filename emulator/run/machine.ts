/** Makes the machine that an image's settings describe, and hands it its accelerator. */
import { webAssemblyAccelerator } from "../accelerator/fast-path.js";
import type { SharedTranslations } from "../accelerator/sharing.js";
import type { Threads } from "../accelerator/threads/helpers.js";
import type { CacheOptions } from "../hardware/extensions/remote-cache.js";
import type { HostListener } from "../hardware/host.js";
import { Machine, type Visiting } from "../engine/machine.js";
import type { SwitchFactory } from "../hardware/network/switch-unit.js";
import { ConfigError, lineWords, sparcTiming } from "../toolchain/config.js";
import { spread } from "../toolchain/extensions.js";
import type { Image } from "../toolchain/image.js";

/**
 * How the emulator visits the units. All give the same states, and all but the first are there to show it. `fastest`
 * starts as `awake`, the plain path, and goes on as `translated`, its translation to WebAssembly, if the run is long.
 * Given threads, `translated` shares every clock among them.
 */
export type Evaluation = "fastest" | "translated" | Visiting;

function cacheOf({ config, collector }: Image, checked: boolean): CacheOptions | undefined {
  const words = config["cache.words"];
  return words === 0 ? undefined : { words, lineWords: lineWords(config), inCycles: collector.cache.inCycles, checked };
}

/** @internal Its declaration would lead the package's types to the accelerator's, which need acorn's. */
export function createMachine(
  image: Image,
  listener: HostListener,
  evaluation: Evaluation = "fastest",
  switchUnit?: SwitchFactory,
  threads?: Threads,
  checked = false,
  tapped = false,
  translations?: SharedTranslations,
): Machine {
  const { config } = image;
  if (switchUnit && config["network.topology"] === "crossbar") {
    throw new ConfigError("with network.topology crossbar there are no switch units to replace");
  }
  const options = {
    ius: config.ius,
    lmemWords: config["lmem.words"],
    lmemBanks: config["lmem.banks"],
    contexts: config["unired.contexts"],
    nipBuffers: config["nip.buffers"],
    inbox: config["sparc.inbox"],
    sparcWindows: config["sparc.windows"],
    sparcTiming: sparcTiming(config),
    sparcSpeed: config["sparc.speed"],
    network: {
      stages: config["network.stages"],
      window: config["network.window"],
      linkClocks: config["network.linkClocks"],
      topology: config["network.topology"],
      seed: config.seed,
      switchUnit,
    },
    idealReads: config["network.idealReads"],
    branchTargets: config["unired.branchTargets"],
    breaksTies: spread(config) > 0,
    cache: cacheOf(image, checked),
    hostLatency: config["host.latency"],
    collectEvery: config["gc.every"],
    concurrent: image.collector.cycle !== undefined,
    stopAtFailure: image.ghc,
    tapped,
  };
  if (evaluation !== "fastest" && evaluation !== "translated") return new Machine(options, image, listener, evaluation);
  // Only the shipped hardware's source is recorded for translation.
  if (switchUnit) return new Machine(options, image, listener);
  return new Machine(
    options,
    image,
    listener,
    "awake",
    webAssemblyAccelerator(options, image, { forced: evaluation === "translated", threads, translations }),
  );
}
