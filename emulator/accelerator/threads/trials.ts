/**
 * Decides by the wall clock whether a run goes faster with its helpers or alone. That depends on the program's phase
 * and on what else the host is doing, so it tries the other way now and then: the less often, the more often that lost.
 */

/** A way's speed is measured over this long. */
const ROUND_MILLISECONDS = 8;
const LEAST_PAUSE_MILLISECONDS = 32;
const MOST_PAUSE_MILLISECONDS = 1000;

export class Trials {
  /** Whether the next slice is to be shared. */
  sharing = true;
  private trying = false;
  /** The last round's milliseconds for a unit of work: of the way in use, and of the other. */
  private cost = Infinity;
  private rival = Infinity;
  private round = { milliseconds: 0, work: 0 };
  private pause = LEAST_PAUSE_MILLISECONDS;
  private untilTrial = LEAST_PAUSE_MILLISECONDS;

  /** A slice has been run in the way that `sharing` said. */
  record(milliseconds: number, work: number): void {
    const { round } = this;
    round.milliseconds += milliseconds;
    round.work += work;
    if (round.milliseconds < ROUND_MILLISECONDS) return;
    this.round = { milliseconds: 0, work: 0 };
    const cost = round.milliseconds / round.work;
    if (this.trying) return this.judge(cost);
    // One slow round is no reason to change. With a second, a trial comes at once.
    const falling = this.sharing && Math.min(cost, this.cost) > this.rival;
    this.untilTrial -= round.milliseconds;
    this.trying = falling || this.untilTrial <= 0;
    this.cost = this.trying ? Math.min(cost, this.cost) : cost;
    if (this.trying) this.sharing = !this.sharing;
  }

  private judge(tried: number): void {
    const wins = tried < this.cost;
    this.trying = false;
    this.rival = wins ? this.cost : tried;
    if (wins) this.cost = tried;
    else this.sharing = !this.sharing;
    this.untilTrial = this.pause = wins ? LEAST_PAUSE_MILLISECONDS : Math.min(2 * this.pause, MOST_PAUSE_MILLISECONDS);
  }
}
