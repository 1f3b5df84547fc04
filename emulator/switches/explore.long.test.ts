/** The proof. docs/design/network.md gives these counts. */
import { describe, expect, it } from "vitest";
import { built, PATIENT } from "../checks/kits/machine.testkit.js";
import type { SwitchFactory } from "../hardware/network/switch-unit.js";

const { explore } = built<typeof import("./explore.js")>("switches/explore.js");
const { SwitchUnit } = built<typeof import("../hardware/network/switch-unit.js")>("hardware/network/switch-unit.js");
const ours: SwitchFactory = (pins) => new SwitchUnit(pins);

describe("our switch unit", PATIENT, () => {
  it.each([
    [0b0001, 1_260, 5_040],
    [0b0011, 7_569, 30_276],
    [0b0111, 42_904, 171_616],
    [0b1111, 68_358, 1_093_728],
  ])("keeps every law in every state that it can reach with the outputs %i wired", (mask, states, represented) => {
    expect(explore(ours, { laws: "all", wired: [mask] }, true)).toMatchObject({ states, represented, mostPasses: 3 });
  });

  it.each([0b0001, 0b0011])("has as many states without symmetry as with it, for the outputs %i", (mask) => {
    const options = { laws: "all", wired: [mask] } as const;
    expect(explore(ours, options).states).toBe(explore(ours, options, true).represented);
  });
});
