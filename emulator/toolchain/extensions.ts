/** The options that need firmware of their own: their constants, and the check that a copy of the firmware has them. */
import { LoadTie } from "../hardware/signals.js";
import type { Description } from "./collectors/description.js";
import { type Config, ConfigError, lineWords } from "./config.js";
import type { Firmware } from "./firmware.js";

/** A file that the firmware must have, and the settings that turn it on. */
const NEEDS: readonly (readonly [file: string, keys: readonly (keyof Config)[]])[] = [
  ["nip/cache.s", ["cache.words"]],
  ["nip/exports.inc", ["gc.remoteRoom"]],
  [
    "sparc/placement.inc",
    [
      "pan.stay",
      "pan.spread",
      "pan.rebalance",
      "pan.shed",
      "scheduler.startAtOnce",
      "nip.bindAtOnce",
      "pan.followData",
    ],
  ],
];

/** Among fewer IUs than this none is a hot spot or idle for long, and the options that are meant against that only cost. */
const MANY_IUS = 16;

/** The entries of the table in which an IU notes who has read its lines. */
const READERS = 128;

/** What the extensions keep in LMEM, above the page table: a count of pointers, or the proxies' two tables. */
export function extensionWords(config: Config): number {
  if (config["gc.remoteRoom"]) return 1;
  return config["cache.words"] > 0 && config["cache.proxies"] ? READERS + config.ius : 0;
}

function balances(config: Config): boolean {
  return config["pan.placement"] === "balanced" && config.ius > 1;
}

export function conditionalsLeave(config: Config): boolean {
  return config.ius >= MANY_IUS && config["pan.conditionals"];
}

export function spread(config: Config): number {
  return balances(config) && config.ius >= MANY_IUS ? config["pan.spread"] : 0;
}

export function extensionConstants(
  config: Config,
  collector: Description,
  firmware: Firmware,
  scratchBase: number,
): Record<string, number> {
  for (const [file, keys] of NEEDS) {
    const key = keys.find((each) => config[each]);
    if (key && !firmware.read(`${firmware.root}/${file}`)) {
      throw new ConfigError(`the firmware in ${firmware.root} does not know ${key}: it has no ${file}`);
    }
  }
  if (config["gc.remoteRoom"] && (config["cache.words"] > 0 || collector.allocator !== "pages")) {
    throw new ConfigError('gc.remoteRoom needs a collector with the allocator "pages", and no cache of remote words');
  }
  const extensionBase = scratchBase - extensionWords(config);
  const balanced = balances(config);
  const lines = config["cache.words"] / lineWords(config);
  const fetched = lines > 0 && collector.cache.lines && lineWords(config) > 1 ? lineWords(config) : 0;
  return {
    CACHE_LINES: lines,
    // 0 if only the word that is asked for may be kept.
    FETCHED_WORDS: fetched,
    READS_AHEAD: Number(fetched > 0 && config["cache.readAhead"]),
    STAYS: Number(config.ius > 1 && config["pan.stay"]),
    SPREAD: spread(config),
    // The most that an IU without goals shows to PAN.
    IDLE_LOAD: spread(config) > 0 ? LoadTie.Most : 0,
    REBALANCE: balanced ? config["pan.rebalance"] : 0,
    SHEDS: Number(balanced && config.ius >= MANY_IUS && config["pan.shed"]),
    BINDS_AT_ONCE: Number(config["nip.bindAtOnce"]),
    STARTS_AT_ONCE: Number(config.ius > 1 && config["scheduler.startAtOnce"]),
    FOLLOWS_DATA: Number(balanced && config["pan.followData"]),
    LINE_BITS: Math.log2(lineWords(config)),
    PROXIES:
      fetched > 0 && config.ius >= MANY_IUS && config["cache.proxies"] ? 2 ** Math.floor(Math.log2(config.ius)) : 0,
    // The address of the count, or 0.
    EXPORTED: config["gc.remoteRoom"] ? extensionBase : 0,
    READERS,
    LAST_READERS: extensionBase,
    SHARING_OWNERS: extensionBase + READERS,
    PUSHES: Number(lines > 0 && config["cache.push"]),
  };
}
