/** Lets a user's unit into a whole machine. */
import { HardwareFault } from "../hardware/fault.js";
import type { Switch, SwitchFactory } from "../hardware/network/switch-unit.js";
import { messageOf } from "./bench.js";
import { checkSwitchUnit } from "./check.js";

function attempt<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw new HardwareFault(`a switch unit throws: ${messageOf(error)}`);
  }
}

/**
 * Checks the safety laws only, since an unfair or unbalanced unit is worth measuring. Whatever the units throw later
 * is a fault of the hardware, which ends the run with its statistics.
 */
export function admit(make: SwitchFactory): SwitchFactory {
  checkSwitchUnit(make, { laws: [] });
  return (pins): Switch => {
    const unit = make(pins);
    return {
      request: (input, output, tag) => attempt(() => unit.request(input, output, tag)),
      release: (input) => attempt(() => unit.release(input)),
      clock: () => attempt(() => unit.clock()),
      passLoad: () => attempt(() => unit.passLoad()),
      owner: (output) => attempt(() => unit.owner(output)),
      outputOf: (input) => attempt(() => unit.outputOf(input)),
      tag: (input) => attempt(() => unit.tag(input)),
      get waiting() {
        return attempt(() => unit.waiting);
      },
    };
  };
}

/** Before a run is saved or goes back, either of which would silently lose what a unit keeps elsewhere. */
export function checkRestorable(make: SwitchFactory): void {
  checkSwitchUnit(make, { laws: ["state"] });
}
