/** Decides when a machine is translated, and whether a helper does that while the machine goes on. */
import { instantiate } from "./arena.js";
import { Untranslatable } from "./definitions.js";
import { ExitServer } from "./exits.js";
import type { Shared, SharedTranslations } from "./sharing.js";
import type { Answer, Threads } from "./threads/helpers.js";
import { pack, unpack } from "./threads/replica.js";
import {
  type MachineSpec,
  type TranslatedCode,
  type Target,
  translate,
  type Translation,
  type TranslationOptions,
} from "./translation.js";

/** The busy IU-clocks after which a run can afford to stop and translate: that then adds at most a quarter to its time. */
const WORTHWHILE = 12_000_000;
/** Those after which it can afford to start a helper for that, and those after which it stops waiting, as on a loaded host. */
const WORTH_A_HELPER = 3_000_000;
const HELPER_OVERDUE = 18_000_000;
/** Before these, too little of the SPARC's code has been traced. */
const LEAST_TRACED = 300_000;

/** There is one translation for the machine with its tallies, which is `counting`, and one for it without. */
export class Tiering {
  private readonly codes = new Map<boolean, TranslatedCode | undefined>();
  private pending: { readonly counting: boolean; readonly answer: () => Answer | undefined } | undefined;
  /** The busy IU-clocks that have been run on the plain path: without the tallies, and with them. */
  private readonly plainWork = [0, 0];
  private readonly shared: Shared | undefined;
  private readonly worthwhile: number;

  constructor(
    private readonly target: Target,
    private readonly spec: MachineSpec,
    /** They are dropped if they fail it. */
    public helpers: Threads | undefined,
    translations?: SharedTranslations,
  ) {
    this.shared = translations?.of(spec);
    this.worthwhile = Math.max(LEAST_TRACED, WORTHWHILE / (translations?.expected ?? 1));
    if (!this.shared) return;
    const { used } = target.machine.lookahead;
    used.set(this.shared.traced ?? []);
    this.shared.traced = used;
    this.plainWork[0] = this.shared.plainWork;
  }

  ranPlainly(counting: boolean, busyClocks: number): void {
    this.plainWork[Number(counting)] += busyClocks;
    if (this.shared) this.shared.plainWork = this.plainWork[0];
  }

  /** The code, if it is there by now. */
  poll(counting: boolean): TranslatedCode | undefined {
    const plainWork = this.plainWork[Number(counting)];
    const helpers = plainWork > HELPER_OVERDUE ? undefined : this.helpers;
    const isDue = plainWork >= (helpers ? WORTH_A_HELPER : this.worthwhile) || (!counting && this.shared?.translation);
    try {
      if (isDue) this.advance(counting, helpers);
    } catch {
      // A host may refuse threads, a page's policy may forbid WebAssembly, and edited hardware may be untranslatable.
      // Only speed is lost.
      if (!helpers) this.codes.set(counting, undefined);
      this.helpers = undefined;
    }
    return this.codes.get(counting);
  }

  /** Waits for it, and throws if it cannot be had. */
  require(counting: boolean): TranslatedCode {
    while (!this.codes.has(counting)) this.advance(counting, this.helpers);
    return this.codes.get(counting)!;
  }

  /** Translates, or else orders a translation or looks whether one has come. */
  private advance(counting: boolean, helpers: Threads | undefined): void {
    const { target, pending } = this;
    if (this.codes.has(counting)) return;
    const options = { counting, traced: target.machine.lookahead.used };
    if (!helpers) {
      // The pending one would put its tables where these now go.
      this.pending = undefined;
      this.start(counting, this.translateHere(options));
    } else if (!pending) {
      // A copy, since a view would take all of the machine's memory to the helper.
      const job = { spec: this.spec, options: { counting, traced: options.traced.slice() }, free: target.arena.free };
      this.pending = { counting, answer: helpers.ask(1, { job }) };
    } else {
      const answer = pending.answer();
      if (!answer) return;
      if (!answer.result) throw new Untranslatable(answer.failure);
      this.pending = undefined;
      this.start(pending.counting, unpack(answer.result, target));
    }
  }

  private translateHere(options: TranslationOptions): Translation {
    const { target, shared } = this;
    const { free } = target.arena;
    if (!shared || options.counting) return translate(target, options);
    if (shared.translation?.free === free) return unpack(shared.translation, target);
    const translation = translate(target, options);
    shared.translation = { ...pack(translation, target, free), free };
    return translation;
  }

  private start(counting: boolean, { module, plan }: Translation): void {
    const { buffer, memory } = this.target.arena;
    const exits = new ExitServer(plan, buffer);
    const entries = instantiate(module, memory, 0, (action) => exits.act(action, 0));
    this.codes.set(counting, { module, exits, entries, counting });
  }
}
