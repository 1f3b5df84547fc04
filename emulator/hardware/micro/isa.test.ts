import { describe, expect, it } from "vitest";
import { Rig } from "../../checks/kits/board.testkit.js";
import { NIP_PATHS, Op, Path, UNIRED_PATHS } from "./isa.js";

/** Has an opcode's row name another functional unit, as the row of a new instruction would before its case is written. */
function moved(paths: Int32Array, op: Op, path: Path, run: () => void): () => void {
  const before = paths[op];
  return () => {
    paths[op] = path;
    try {
      run();
    } finally {
      paths[op] = before;
    }
  };
}

describe("an opcode that its functional unit has no case for", () => {
  it.each([Path.Branch, Path.Control, Path.Memory, Path.Collector])("is a fault on UNIRED's path %i", (path) => {
    const run = () => new Rig({ unired: "xor r1, r2, r3\n next" }).until();
    expect(moved(UNIRED_PATHS, Op.Xor, path, run)).toThrow(`has no case for opcode ${Op.Xor}`);
  });

  it("is a fault in the ALU", () => {
    const run = () => new Rig({ unired: "tally 0\n next" }).until();
    expect(moved(UNIRED_PATHS, Op.Tally, Path.Alu, run)).toThrow(`has no case for opcode ${Op.Tally}`);
  });

  it("is a fault on a NIP", () => {
    const run = () => new Rig({ nip: "" }).tick();
    expect(moved(NIP_PATHS, Op.Next, Path.Memory, run)).toThrow(`has no case for opcode ${Op.Next}`);
  });
});
