/** Searches the past, by running ever earlier stretches of it again. */
import type { Observer } from "../engine/observation/observer.js";
import type { Motion, Timeline } from "./timeline.js";

/** Each stretch is this many times as long as the one before, up to the distance between checkpoints. */
const GROWTH = 16;

export interface Search<Event> {
  /** The last clock that counts. */
  readonly to: number;
  /** The clocks of the first stretch, if what is sought is likely to be near. */
  readonly near?: number;
  /** Made at the start of each stretch. They must ask for no pause. */
  observers(note: (event: Event) => void): readonly Observer[];
  /** Is given the events from the latest back, until it is true. */
  accept(event: Event): boolean;
}

/** Leaves the machine at any clock. Gives nothing if there is no such event, or the search was interrupted. */
export function* searchBack<Event>(timeline: Timeline, search: Search<Event>): Motion<Event | undefined> {
  for (let { to, near = Infinity } = search; to > timeline.start; near *= GROWTH) {
    const from = Math.max(timeline.checkpoints.upTo(to - 1).clock, to - near);
    const events: Event[] = [];
    yield* timeline.seek(from);
    yield* timeline.observed(
      search.observers((event) => events.push(event)),
      timeline.forward(to),
    );
    yield;
    if (timeline.interrupted) return undefined;
    const found = events.findLast((event) => search.accept(event));
    if (found) return found;
    to = from;
  }
  return undefined;
}
