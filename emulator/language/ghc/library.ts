/** The source of library.ghc, with its names and constants written out. */
import { LIBRARY, libraryName } from "../origin.js";
import type { Source } from "../source.js";
import { spell } from "../spelling.js";
import { MAX_INTEGER, STRING, VECTOR } from "../term.js";
import { FAN_OUT, TREE } from "../vectors.js";
import { NodeKind, Request } from "./input.js";
import { LIBRARY_TEXT } from "./library-text.js";

const CONSTANTS: Readonly<Record<string, string | number>> = {
  TREE: spell(TREE),
  STRING: spell(STRING),
  NODE: spell(VECTOR),
  FAN: FAN_OUT,
  /** firmware/unired/kl1/vectors.s has code for six levels. */
  MOST_ELEMENTS: FAN_OUT ** 6,
  TOP: MAX_INTEGER,
  READ_BYTE: Request.Byte,
  READ_PUT_BACK: Request.PutBack,
  READ_AT_END: Request.AtEnd,
  READ_TERM: Request.Term,
  PART_VARIABLE: NodeKind.Variable,
  PART_CONS: NodeKind.Cons,
};

export const LIBRARY_SOURCE: Source = {
  name: LIBRARY,
  text: LIBRARY_TEXT.replace(/\$(\w+|=\.\.)|\b[A-Z_]{3,}\b/g, (word, name?: string) =>
    name ? spell(libraryName(name)) : String(CONSTANTS[word] ?? word),
  ),
};
