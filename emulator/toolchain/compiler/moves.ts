/** The arguments of a last call are set as if all at once: none is overwritten while another still needs it. */
import type { Emitter, Home } from "./emitter.js";

export interface Move {
  readonly to: Home;
  /** The one place that the value depends on. */
  readonly from: Home | undefined;
  /** The value is the content of `from` itself. */
  readonly copies: boolean;
  /** Emits code that changes only `spare`, and gives the register that then holds the value. */
  readonly load: (spare: string) => string;
}

/** Two homes with the same key can be spoilt by one write. */
function keyOf(home: Home): string {
  return "register" in home ? home.register : (home.through ?? home.address);
}

function staysPut({ to, from, copies }: Move): boolean {
  return copies && from !== undefined && !("through" in from) && keyOf(from) === keyOf(to);
}

/** Changes t0 and t1. */
export function moveAtOnce(code: Emitter, moves: readonly Move[]): void {
  const pending = new Map(moves.filter((move) => !staysPut(move)).map((move) => [keyOf(move.to), move]));
  const sourceOf = ({ to, from }: Move): string | undefined =>
    from && keyOf(from) !== keyOf(to) ? keyOf(from) : undefined;
  const readers = new Map<string | undefined, number>();
  const count = (move: Move, change: number): void =>
    void readers.set(sourceOf(move), (readers.get(sourceOf(move)) ?? 0) + change);
  for (const move of pending.values()) count(move, 1);

  /** Makes the move to `key` if nothing needs the old value, and then those that this sets free. */
  const unwind = (key: string | undefined): void => {
    for (let move; key !== undefined && !readers.get(key) && (move = pending.get(key)); key = sourceOf(move)) {
      code.write(move.to, move.load("register" in move.to ? move.to.register : "t0"));
      pending.delete(key);
      count(move, -1);
    }
  };
  for (const key of pending.keys()) unwind(key);
  // Only cycles are left. One value of each waits in t1.
  for (const [key, move] of pending) {
    code.move("t1", move.load("t1"));
    pending.delete(key);
    count(move, -1);
    unwind(sourceOf(move));
    code.write(move.to, "t1");
  }
}
