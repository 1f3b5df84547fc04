import fc from "fast-check";
import { expect, it } from "vitest";
import { Course, Line, Table } from "./control.js";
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
    const line = (which: Line) => control.lines[Line.Count + which];
    const op: Op = slot(Slot.Op);
    if (line(Line.Table) === Table.None) return void expect(control.others).toContain(op);
    seen.add(op);
    const a = slot(Slot.A) === 0 ? 0 : x;
    const b = slot(Slot.B) === 0 ? 0 : same ? a : y;
    const result = ((a & line(Line.MaskA)) + (b & line(Line.MaskB)) + line(Line.Addend)) | 0;
    const course = control.courses[line(Line.Table) + (a & (Table.Equal - 1)) + (a === b ? Table.Equal : 0)];
    const jumps = op > Op.LastAlu && isTaken(op, a, b, slot(Slot.C), 0);
    expect(result).toBe(op <= Op.LastAlu ? calculate(op, a, b, slot(Slot.Immediate), slot(Slot.C)) : 0);
    expect(course).toBe(jumps ? Course.Jump : Course.Next);
  });
  fc.assert(property, { seed: 64, numRuns: 3000, unbiased: true });
  expect(seen.size).toBe(15);
});
