/** The entry `pie64/network`: the switch unit, its laws, and the Omega network. See docs/tasks/switches.md. */
export type { Network, NetworkOptions } from "../hardware/network/network.js";
export {
  FREED_SHIFT,
  LEAST_LOADED,
  NO_PATH,
  type Switch,
  type SwitchFactory,
  SwitchUnit,
  type SwitchUnitPins,
} from "../hardware/network/switch-unit.js";
export { type CheckOptions, checkSwitchUnit } from "../switches/check.js";
export { createNetwork, type NetworkTraffic, playTraffic } from "../switches/endpoints.js";
export { type ExploreOptions, exploreSwitchUnit } from "../switches/explore.js";
export type { LawName } from "../switches/laws.js";
export { SwitchLawError } from "../switches/trace.js";
export { networkTraffic, type UnitTraffic, unitTraffic } from "../switches/traffic.js";
