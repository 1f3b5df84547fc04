/**
 * A goalframe names only its code. So that a report can tell which line a primitive goal of a GHC program came from,
 * each gets an entry of its own, one jump long.
 */
import { type Goal, predicateKey } from "../../language/clause.js";
import type { Parameters } from "./parameters.js";
import type { Routine } from "./routine.js";
import type { Emitter } from "./emitter.js";

export class CallSites {
  readonly routines: Routine[] = [];
  private readonly byPlace = new Map<Goal["place"], Map<string, string>>();

  /** The entries must come before the label `clauses`, or the scheduler would send their goals away. */
  emit(code: Emitter, goals: readonly Goal[], names: Parameters): void {
    for (const goal of goals) {
      const { name, args, primitive, place, caller } = goal;
      if (!primitive || caller === undefined || this.labelOf(goal)) continue;
      const label = `site_${this.routines.length}`;
      this.routines.push({ label, name, arity: args.length, caller, place, parameters: names.ofGoal(goal) });
      this.byPlace.set(place, (this.byPlace.get(place) ?? new Map()).set(predicateKey(name, args.length), label));
      code.place = place;
      code.label(label);
      code.emit(`jmp primitive_${name}`);
    }
    code.place = undefined;
  }

  labelOf({ name, args, place }: Goal): string | undefined {
    return this.byPlace.get(place)?.get(predicateKey(name, args.length));
  }
}
