/** All that sampling finds out about a unit, law by law. */
import type { SwitchFactory } from "../hardware/network/switch-unit.js";
import { findBreach } from "./check.js";
import { type LawName, lawsOf } from "./laws.js";
import type { SwitchLawError } from "./trace.js";

export interface Verdict {
  /** Of the laws that any switch must keep. */
  readonly breaches: readonly SwitchLawError[];
  /** The other laws that it does not keep. These are no faults. */
  readonly departures: readonly LawName[];
}

export function verdictOn(make: SwitchFactory): Verdict {
  const broken = (laws: LawName[]): SwitchLawError[] => {
    const found = findBreach(make, { laws });
    if (!found) return [];
    // A safety law is always checked, and would be found again and again.
    return [found, ...(laws.includes(found.law) ? broken(laws.filter((law) => law !== found.law)) : [])];
  };
  const others = lawsOf("state", "ours");
  const departed = broken(others).map(({ law }) => law);
  return { breaches: broken(lawsOf("service")), departures: others.filter((law) => departed.includes(law)) };
}
