/** For each cause, the settings that remove it. */
import { type Config, makeConfig } from "../../toolchain/config.js";
import type { Cause } from "./explanation.js";

export type Change = Partial<Config>;

function defaults(...keys: (keyof Config)[]): Change {
  const config = makeConfig({});
  return Object.fromEntries(keys.map((key) => [key, config[key]]));
}

const IDEAL_READS = { "network.idealReads": true };

export function allMemory(): Change {
  return defaults("lms", "gc.reservePages", "lmem.pages", "lmem.words");
}

/** No setting gives a program parallelism. That it lacks it shows in how little it loses with half the IUs. */
const REMEDIES: Readonly<Record<Cause, (config: Config) => Change[]>> = {
  parallelism: ({ ius }) => [{ ius: Math.ceil(ius / 2) }],
  placement: () => [
    defaults("pan.placement", "pan.margin"),
    { "pan.placement": "balanced", "pan.spread": 1 },
    { "pan.placement": "random" },
  ],
  latency: () => [defaults("network.linkClocks"), IDEAL_READS, { "network.topology": "crossbar" }],
  contention: () => [IDEAL_READS, { "network.topology": "crossbar" }],
  manager: () => [{ "sparc.speed": 4 }, { preset: "unired2" }],
  collection: () => [{ "gc.every": 0, ...allMemory() }],
};

/** The part of a change that the configuration does not have already. */
export function differing(change: Change, config: Config): Change {
  return Object.fromEntries(Object.entries(change).filter(([key, value]) => config[key as keyof Config] !== value));
}

/** In the order in which to try them. */
export function remediesFor(cause: Cause, config: Config): Change[] {
  return REMEDIES[cause](config)
    .map((change) => differing(change, config))
    .filter((change) => Object.keys(change).length > 0);
}

export function asFlags(change: Change): string {
  const flags = Object.entries(change).map(([key, value]) => {
    if (value === undefined) return key === "lms" ? "no --lms" : `no ${key}`;
    return key === "ius" || key === "preset" ? `--${key} ${value}` : `--set ${key}=${value}`;
  });
  return flags.join(" ");
}
