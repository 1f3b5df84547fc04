/**
 * A goalframe names only its code. So that a report can tell which line a built-in goal of a GHC program came from,
 * each gets an entry of its own, one jump long.
 */
import { type Goal, predicateKey } from "../../language/clause.js";
import type { Parameters } from "./parameters.js";
import type { Routine } from "./routine.js";
import type { Emitter } from "./emitter.js";

export class CallSites {
  readonly routines: Routine[] = [];
  private readonly byPlace = new Map<Goal["place"], Map<string, string>>();
  private readonly unwritten: [site: Routine, target: string][] = [];

  constructor(private readonly names: Parameters) {}

  labelOf(goal: Goal, target: string): string {
    const { name, args, place, caller } = goal;
    const key = predicateKey(name, args.length);
    const known = this.byPlace.get(place)?.get(key);
    if (known) return known;
    const site = {
      label: `site_${this.routines.length}`,
      name,
      arity: args.length,
      caller,
      place,
      parameters: this.names.ofGoal(goal),
    };
    this.routines.push(site);
    this.unwritten.push([site, target]);
    this.byPlace.set(place, (this.byPlace.get(place) ?? new Map()).set(key, site.label));
    return site.label;
  }

  /** The entries that have been asked for since the last time. */
  emit(code: Emitter): void {
    for (const [{ label, place }, target] of this.unwritten.splice(0)) {
      code.place = place;
      code.label(label);
      code.emit(`jmp ${target}`);
    }
    code.place = undefined;
  }
}
