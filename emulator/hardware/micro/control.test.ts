import fc from "fast-check";
import { expect, it } from "vitest";
import { Course } from "./control.js";
import { calculate, isTaken } from "./datapath.js";
import { MicroProgram } from "./decoder.js";
import { Op, OPCODE_SHIFT, Slot, UNIRED_SET } from "./isa.js";

it("a control word gives what the datapath does, for any operands", () => {
  const seen = new Set<Op>();
  const opcode = fc.integer({ min: Op.Add, max: Op.LastBranch });
  const fields = fc.tuple(fc.integer(), fc.constantFrom(-1, ~(31 << 11))).map(([bits, mask]) => bits & mask);
  const property = fc.property(opcode, fields, fc.integer(), fc.integer(), fc.boolean(), (code, bits, x, y, same) => {
    const word = (code << OPCODE_SHIFT) | (bits & ((1 << OPCODE_SHIFT) - 1));
    const { slots, control } = new MicroProgram(UNIRED_SET, 1, Int32Array.of(word));
    const slot = (which: Slot) => slots[Slot.Count + which];
    const op: Op = slot(Slot.Op);
    if (!control.has(1)) return void expect(control.others).toContain(op);
    seen.add(op);
    const registers = new Int32Array(32);
    registers[slot(Slot.A)] = x;
    registers[slot(Slot.B)] = same ? x : y;
    registers[0] = 0;
    const [a, b] = [registers[slot(Slot.A)], registers[slot(Slot.B)]];
    const course = control.execute(1, registers, 0);
    const result = registers[slot(Slot.D)];
    const jumps = op > Op.LastAlu && isTaken(op, a, b, slot(Slot.C), 0);
    expect(result).toBe(op <= Op.LastAlu ? calculate(op, a, b, slot(Slot.Immediate), slot(Slot.C)) : 0);
    expect(course).toBe(jumps ? Course.Jump : Course.Next);
  });
  fc.assert(property, { seed: 64, numRuns: 3000, unbiased: true });
  expect(seen.size).toBe(15);
});
