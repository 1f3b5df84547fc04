import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { Unit } from "./wake-up.js";
import { ActiveSet, take } from "../checks/kits/board.testkit.js";
import { CommandBus, NOBODY } from "./command-bus.js";
import { Nip, Sparc } from "./signals.js";
import { MachineState } from "./state.js";

function make() {
  const state = new MachineState();
  const active = new ActiveSet(state, 1);
  active.setUnits(0, 0);
  const bus = new CommandBus(state, "bus", 0, active, { inbox: 3, tasks: 1, nipBuffers: 1 });
  const resume = vi.fn();
  return { active, bus, resume, tick: () => bus.tick({ resume }) };
}

describe("the command bus", () => {
  it.each([
    ["inbox", Sparc.Done, Unit.Sparc],
    ["panMaster", Nip.SendGoal, Unit.PanMaster],
    ["daanMaster", Nip.Read, Unit.DaanMaster],
  ] as const)("delivers to %s in the next clock, and wakes its reader", (queue, code, reader) => {
    const { active, bus, tick } = make();
    bus.command(code, 1, 2, 3, 0);
    expect([bus[queue].empty, active.unitsOf(0)]).toEqual([true, Unit.Latches]);
    tick();
    expect(take(bus[queue])).toEqual([code, 1, 2, 3, 0]);
    expect(active.unitsOf(0)).toBe(Unit.Latches | reader);
  });

  it("carries one transfer a clock", () => {
    const { bus, tick } = make();
    expect([bus.task(70, 5), bus.reply(0, 1), bus.command(Nip.Read, 0, 0, 0, 0)]).toEqual([true, false, false]);
    tick();
    expect(take(bus.tasks)).toEqual([70, 5, 0, 0, NOBODY]);
    expect(bus.reply(0, 1)).toBe(true);
  });

  it("hands a reply to its context once, and wakes UNIRED", () => {
    const { active, bus, resume, tick } = make();
    bus.reply(2, -7);
    tick();
    tick();
    expect(resume.mock.calls).toEqual([[2, -7]]);
    expect(active.unitsOf(0) & Unit.Unired).toBe(Unit.Unired);
  });

  it("stays free for others when a full queue refuses a sender", () => {
    const { bus, tick } = make();
    bus.command(Nip.Read, 0, 0, 0, 0);
    tick();
    expect([bus.command(Nip.Write, 0, 0, 0, 0), bus.command(Nip.SendGoal, 0, 0, 0, 0)]).toEqual([false, true]);
  });

  it("faults on a reply to a command that was only posted", () => {
    expect(() => make().bus.reply(NOBODY, 0)).toThrow("does not wait");
  });

  it("keeps commands in order and within the queue's bound", () => {
    const property = fc.property(fc.array(fc.boolean(), { minLength: 20, maxLength: 60 }), (steps) => {
      const { bus, tick } = make();
      const model: number[] = [];
      steps.forEach((sending, value) => {
        if (sending) {
          expect(bus.command(Sparc.Done, value, 0, 0, NOBODY)).toBe(model.length < 3);
          if (model.length < 3) model.push(value);
        } else if (model.length > 0) expect(take(bus.inbox)[1]).toBe(model.shift());
        tick();
        expect(bus.inbox.empty).toBe(model.length === 0);
      });
    });
    fc.assert(property, { seed: 64, numRuns: 30 });
  });
});
