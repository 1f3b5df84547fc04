import { describe, expect, it } from "vitest";
import { Unit } from "./wake-up.js";
import { Rig, STAGES } from "../checks/kits/board.testkit.js";
import { NoEvent } from "./controls.js";
import { MAX_LOAD } from "./network/network.js";
import { Counter, Event, Port } from "./signals.js";
import { iuOf } from "./word.js";

describe("the control registers", () => {
  it("tell each IU its number", () => {
    expect(new Rig().ius.map(({ controls }) => iuOf(controls.read(Port.Self)))).toEqual([0, 1, 2]);
  });

  it("show an event from the next clock on, and wake the SPARC then", () => {
    const { ius, active } = new Rig();
    const { controls } = ius[0];
    active.setUnits(0, 0);
    controls.write(Port.Signal, Event.Mail);
    expect([controls.takeEvent(), active.unitsOf(0)]).toEqual([NoEvent.Raised, Unit.Latches]);
    controls.tick();
    expect([controls.takeEvent(), active.unitsOf(0) & Unit.Sparc]).toEqual([Event.Mail, Unit.Sparc]);
  });

  it("give each raised event once, the lowest first", () => {
    const { controls } = new Rig().ius[0];
    for (const event of [Event.Mail, Event.Stop, Event.Mail]) {
      controls.raise(event);
      controls.tick();
    }
    expect([1, 2, 3].map(() => controls.takeEvent())).toEqual([Event.Stop, Event.Mail, NoEvent.Raised]);
  });

  it.each([
    ["PAN", Port.PanLoad, Port.PanLowest, Port.DaanLowest],
    ["DAAN", Port.DaanLoad, Port.DaanLowest, Port.PanLowest],
  ])("report the lowest load on %s alone", (_, load, lowest, other) => {
    const rig = new Rig();
    [9, 4, 7].forEach((value, iu) => rig.ius[iu].controls.write(load, value));
    const { controls } = rig.tick(STAGES).ius[0];
    expect([load, lowest, other].map((port) => controls.read(port))).toEqual([9, 4, 0]);
  });

  it("cap a load that the network cannot carry", () => {
    const rig = new Rig();
    [MAX_LOAD + 1, -1, 2 ** 30].forEach((value, iu) => rig.ius[iu].controls.write(Port.PanLoad, value));
    expect(rig.tick(STAGES).ius[0].controls.read(Port.PanLowest)).toBe(MAX_LOAD);
  });

  it("add to a counter, beyond 32 bits", () => {
    const { controls } = new Rig().ius[0];
    for (let times = 0; times < 8; times++) controls.write(Port.Tally + Counter.Reductions, 2 ** 30);
    expect(controls.counters[Counter.Reductions]).toBe(2 ** 33);
  });

  it("drive the local collection's status line", () => {
    const rig = new Rig();
    for (const level of [1, 0]) rig.ius[2].controls.write(Port.Collecting, level);
    expect(rig.collecting).toEqual([
      [2, true],
      [2, false],
    ]);
  });

  it("fault on reading a counter or writing a read-only port", () => {
    const { controls } = new Rig().ius[0];
    expect(() => controls.read(Port.Tally)).toThrow("cannot be read");
    for (const port of [Port.Self, Port.PanLowest, Port.Receiving, Port.Tally + Counter.Count]) {
      expect(() => controls.write(port, 0)).toThrow("cannot be written");
    }
  });
});
