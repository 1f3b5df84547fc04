/** Decides when a machine is translated, and whether a helper does that while the machine goes on. */
import { instantiate } from "./arena.js";
import { Untranslatable } from "./definitions.js";
import { ExitServer } from "./exits.js";
import type { Answer, Threads } from "./threads/helpers.js";
import { unpack } from "./threads/twin.js";
import { type Design, type Engine, type Subject, translate, type Translation } from "./translation.js";

/** The busy IU-clocks after which a run can afford to stop and translate. */
const WORTHWHILE = 5_000_000;
/** Those after which it can afford to start a helper for that, and those after which it stops waiting, as on a loaded host. */
const WORTH_A_HELPER = 500_000;
const HELPER_OVERDUE = 15_000_000;

/** There is one engine for the machine with its tallies, which is `counting`, and one for it without. */
export class Supply {
  private readonly engines = new Map<boolean, Engine | undefined>();
  private ordered: { readonly counting: boolean; readonly answer: () => Answer | undefined } | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly design: Design,
    /** They are dropped if they fail it. */
    public helpers: Threads | undefined,
  ) {}

  /** The engine, if it is there by now. `plainWork` is the busy IU-clocks that have been run without it. */
  offer(counting: boolean, plainWork: number): Engine | undefined {
    const helpers = plainWork > HELPER_OVERDUE ? undefined : this.helpers;
    try {
      if (plainWork >= (helpers ? WORTH_A_HELPER : WORTHWHILE)) this.pursue(counting, helpers);
    } catch {
      // A host may refuse threads, a page's policy may forbid WebAssembly, and edited hardware may be untranslatable.
      // Only speed is lost.
      if (!helpers) this.engines.set(counting, undefined);
      this.helpers = undefined;
    }
    return this.engines.get(counting);
  }

  /** Waits for it, and throws if it cannot be had. */
  demand(counting: boolean): Engine {
    // No place may have been used yet. Half are taken, so that both kinds are tested.
    const { used } = this.subject.machine.reach;
    if (!this.engines.has(counting)) for (let index = 0; index < used.length; index += 2) used[index] = 1;
    while (!this.engines.has(counting)) this.pursue(counting, this.helpers);
    return this.engines.get(counting)!;
  }

  /** Translates, or else orders a translation or looks whether one has come. */
  private pursue(counting: boolean, helpers: Threads | undefined): void {
    const { subject, ordered } = this;
    if (this.engines.has(counting)) return;
    const wish = { counting, traced: subject.machine.reach.used };
    if (!helpers) {
      // What was ordered would put its tables where these now go.
      this.ordered = undefined;
      this.start(counting, translate(subject, wish));
    } else if (!ordered) {
      const order = { design: this.design, wish, free: subject.arena.free };
      this.ordered = { counting, answer: helpers.ask(1, { order }) };
    } else {
      const answer = ordered.answer();
      if (!answer) return;
      if (!answer.delivery) throw new Untranslatable(answer.failure);
      this.ordered = undefined;
      this.start(ordered.counting, unpack(answer.delivery, subject));
    }
  }

  private start(counting: boolean, { module, plan }: Translation): void {
    const { buffer, memory } = this.subject.arena;
    const exits = new ExitServer(plan, buffer);
    const entries = instantiate(module, memory, 0, (action) => exits.act(action, 0));
    this.engines.set(counting, { module, exits, entries, counting });
  }
}
