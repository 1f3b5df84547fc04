import { expect, it } from "vitest";
import { checkHints } from "./check-hints.js";
import { Definition } from "./definitions.js";

class Lamp {}
const tree = { params: [{ type: "Identifier", name: "op" }], body: { type: "Identifier", name: "lit" } };
const definitions = [new Definition("Lamp.tick", tree as never, {} as never)];
const none = { wires: [], outside: [], dropped: [], rolled: [], routines: [], folded: [], tables: {}, cases: {} };

it("accepts hints that name what the source has", () => {
  const hints = { ...none, routines: ["Lamp.tick"], wires: [[Lamp, "lit"]], cases: { "Lamp.tick": ["op", []] } };
  expect(() => checkHints(hints as never, definitions)).not.toThrow();
});

it.each([
  [{ routines: ["Lamp.tock"] }, "Lamp.tock"],
  [{ tables: { "Bulb.tick": [] } }, "Bulb.tick"],
  [{ cases: { "Lamp.tick": ["code", []] } }, "code in Lamp.tick"],
  [{ wires: [[Lamp, "dark"]] }, "Lamp.dark"],
])("refuses %j", (hint, name) => {
  expect(() => checkHints({ ...none, ...hint } as never, definitions)).toThrow(name);
});
