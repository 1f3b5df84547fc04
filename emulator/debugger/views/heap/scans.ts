/** Where the collectors are at work, read from the registers that their firmware names. Other firmware shows none. */
import { Phase } from "../../../hardware/host.js";
import { Port } from "../../../hardware/signals.js";
import { addressOf, Word } from "../../../hardware/word.js";
import type { Scene, Unit } from "../../scene.js";

/** It reads at `from`, and what survives goes to `to`. */
export interface Scan {
  readonly from: number;
  readonly to: number;
}

/** The registers have those names in the routine that the unit is in, or in its file. */
function registersHere(scene: Scene, iu: number, unit: Unit, names: readonly string[]): number[] | undefined {
  const [known, pc] = [scene.registerNames(unit.processor), scene.nextInstruction(iu, unit)];
  const numbers = names.map((name) => known.number(name, pc));
  return numbers.includes(undefined) ? undefined : numbers.map((number) => scene.register(iu, unit, number!));
}

function busyContexts(scene: Scene, iu: number): { unit: Unit; routine: string }[] {
  return scene.contexts.flatMap((lane) => {
    const unit = { processor: "unired", lane } as const;
    const routine = scene.code.unired.routine(scene.nextInstruction(iu, unit)).name;
    return scene.contextState(iu, lane) === "free" ? [] : [{ unit, routine }];
  });
}

export function localScan(scene: Scene, iu: number): Scan | undefined {
  const { controls, sparc } = scene.machine.ius[iu];
  if (controls.ports[Port.Collecting] === 0 || scene.code.sparc.routine(sparc.pc).name !== "slide_next")
    return undefined;
  const bytes = registersHere(scene, iu, { processor: "sparc" }, ["from", "to"]);
  return bytes && { from: addressOf(bytes[0] << 4), to: addressOf(bytes[1] << 4) };
}

/** Morris's scan in either phase, once it has got past the roots. */
export function compactionScan(scene: Scene, iu: number): Scan | undefined {
  const scanning =
    scene.compacting && busyContexts(scene, iu).find(({ routine }) => /^(scan_|mend_|restore_)/.test(routine));
  const locations = scanning && registersHere(scene, iu, scanning.unit, ["here", "new"]);
  return locations ? { from: addressOf(locations[0]), to: addressOf(locations[1]) } : undefined;
}

/** The address that each context is marking, by the context's number. */
export function markers(scene: Scene, iu: number): [context: number, address: number][] {
  if (scene.machine.host.phase !== Phase.Marking || scene.copying) return [];
  return busyContexts(scene, iu).flatMap(({ unit, routine }) => {
    const here = /^mark_(root|spawned)$/.test(routine) ? undefined : registersHere(scene, iu, unit, ["here"]);
    if (!here) return [];
    // A context enters an object from just beyond its end.
    const address = addressOf(here[0]);
    return [[unit.lane!, scene.heap.words(iu)[address] & Word.Mark ? address : address - 1]];
  });
}
