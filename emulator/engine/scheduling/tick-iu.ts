import type { Iu, Ticker } from "../../hardware/iu.js";
import { Unit } from "../../hardware/wake-up.js";
import { type ActiveSet, Group } from "./active-set.js";

/** One whole clock of an IU, for the units that are awake and for those in `anyway`. Gives those that worked. */
export function tickIu(board: Iu, active: ActiveSet, anyway: number, ticker: Ticker = board): number {
  const { iu } = board;
  let awake = active.unitsOf(iu) | anyway;
  if (awake === 0) return 0;
  if (awake & Unit.Latches) {
    active.keep(iu >> Group.Shift, Unit.Latches, ~(1 << iu));
    board.tickLatches();
    awake = (active.unitsOf(iu) | anyway) & ~Unit.Latches;
  }
  const worked = board.tickProcessors(awake, ticker);
  if (worked !== awake) active.setUnits(iu, (active.unitsOf(iu) & Unit.Latches) | worked);
  return worked;
}
