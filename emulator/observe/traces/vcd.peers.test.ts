import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pie64 } from "../../checks/kits/command.testkit.js";
import { PATIENT, scratchFile, scratchFolder } from "../../checks/kits/machine.testkit.js";
import { workloadArguments } from "../../checks/kits/workload.testkit.js";
import { outputOf } from "../../hardware/sparc/peers.testkit.js";
import { readVcd } from "./vcd.testkit.js";

const oddNames = () => ["run", scratchFile("odd.fl", "main :- 'é $end'.\n'é $end'."), "--ius=64"];

it.each([
  ["collections", () => [...workloadArguments(), "--trace-clocks=8000..30000"]],
  ["64 IUs and odd names", oddNames],
])("GTKWave converts a waveform of %s, and gives every change back", PATIENT, async (_, args) => {
  const folder = scratchFolder();
  expect((await pie64(...args(), "--vcd", join(folder, "run.vcd"))).exit).toBe(0);
  outputOf(folder, "vcd2fst", ["run.vcd", "run.fst"]);
  const ours = readVcd(readFileSync(join(folder, "run.vcd"), "utf8"));
  expect(ours.signals.get("pie64.iu0.unired.routine")!.length).toBeGreaterThan(5);
  expect(readVcd(outputOf(folder, "fst2vcd", ["run.fst"]).toString())).toEqual(ours);
});
