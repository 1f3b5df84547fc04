/** Keeps a script of many short runs from having each of them translated after it has ended. */
import type { Answer, Threads } from "../accelerator/threads/helpers.js";

interface Sent {
  readonly answer: () => Answer | undefined;
  /** How often its run has asked for it, which it does after each slice. */
  readonly polls: () => number;
  collected: boolean;
}

/**
 * One translation is under way at a time, and the next is sent only when its run asks again: one that has ended never
 * does. After a translation that nobody has collected, a run must first last twice as long as that one's did.
 */
export function rationTranslations(post: Threads["ask"]): Threads["ask"] {
  let last: Sent | undefined;
  return (helper, request) => {
    if (!("job" in request)) return post(helper, request);
    let polls = 0;
    let own: Sent | undefined;
    const poll = (): Answer | undefined => {
      polls++;
      const isTurn = !last || last.collected || (polls > 2 * last.polls() && last.answer());
      if (!own && isTurn) last = own = { answer: post(helper, request), polls: () => polls, collected: false };
      const answer = own?.answer();
      if (answer) own!.collected = true;
      return answer;
    };
    poll();
    return poll;
  };
}
