/** The replay's terms as they were at some clock. */
import { presentGoal } from "../../language/ghc/presentation.js";
import { printTerm } from "../../language/printer.js";
import { type Term, variable } from "../../language/term.js";
import type { Image } from "../../toolchain/image.js";
import type { ReplayedGoal } from "./replay.js";
import { eldest, Logged } from "./variables.js";

const TERM_LENGTH = 1000;

export class TermsAt {
  /** It shows what was done before `clock`. An unbound variable is named by `prefix` and its number. */
  constructor(
    private readonly image: Image,
    readonly clock: number,
    private readonly prefix = "_G",
  ) {}

  /** Its value, or else the eldest of the unbound variables that it is one with. */
  value(term: Term): Term {
    if (!(term instanceof Logged)) return term;
    return term.value && term.boundAt!.clock < this.clock ? term.value : eldest(term, this.clock);
  }

  /** Its value, or else a variable with the name to print. */
  shown(term: Term): Term {
    const value = this.value(term);
    return value instanceof Logged ? variable(this.prefix + value.number) : value;
  }

  text(term: Term, maxLength = TERM_LENGTH): string {
    const { ghc, kl1 } = this.image;
    return printTerm(term, { quoted: true, ghc, kl1, maxLength, resolve: (each) => this.shown(each) });
  }

  /** As its author would have written it. */
  goal({ name, args }: Pick<ReplayedGoal, "name" | "args">): Term {
    const values = args.map((each) => this.value(each));
    return presentGoal(name, values, this.image.ghc);
  }
}
