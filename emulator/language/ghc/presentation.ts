/** A goal of a translated program, as its author would have written it. */
import { libraryName, originOf } from "../origin.js";
import { callable, hasFunctor, structure, type Term } from "../term.js";

const PREFIX = libraryName("");

const UNKNOWN = "is not supported";
/** Stands for the machine's figure. */
const MOST_ARITY = "MOST_ARITY";

/** The library's own steps: what to call each, which of its arguments to show, and what its failure means. */
const STEPS: ReadonlyMap<string, readonly [name: string, shown: readonly number[], failure: string]> = new Map([
  ["message", ["stdout", [0], UNKNOWN]],
  ["stdout", ["stdout", [1], "needs a list of messages"]],
  ["input", ["stdin", [0], UNKNOWN]],
  ["stdin", ["stdin", [1], "needs a list of messages"]],
  ["ueda_output", ["outstream", [0], UNKNOWN]],
  ["ueda_outstream", ["outstream", [1], "needs a list of messages"]],
  ["ueda_instream", ["instream", [1], "needs a list of messages"]],
  ["random", ["random_numbers", [5, 4], "is a list that only its generator may bind"]],
  ["request", ["klicio", [0], UNKNOWN]],
  ["klicio", ["klicio", [0], "needs a list of requests"]],
  ["gett", ["gett", [0], "cannot read a term"]],
  ["input_ends", ["merge", [0], "needs a list or a vector as an input"]],
  ["bytes", ["new_string", [2, 1], "needs a list of integers from 0 to 255"]],
  ["length", ["list", [0], "is the end of a list for new_vector/2 or =../2, and is not []"]],
  [
    "structure",
    ["new_functor", [3, 0, 1], `needs an atom, and at most ${MOST_ARITY} arguments (page.words sets that limit)`],
  ],
]);

/** `fromGhc` says that a primitive stands for a goal of a GHC clause. */
export function presentGoal(name: string, args: readonly Term[], fromGhc: boolean): Term {
  const origin = originOf(name);
  if (origin?.part === "guard") return callable(`guard of ${origin.name}/${origin.arity}`, args);
  if (origin?.part === "priority") return callable("priority", args.slice(0, 1));
  if (origin) return callable(origin.part === "clauses" ? origin.name : origin.part, args.slice(0, origin.shown));
  if (!name.startsWith(PREFIX)) return (fromGhc && presentPrimitive(name, args)) || callable(name, args);
  const own = name.slice(PREFIX.length);
  const step = STEPS.get(own);
  return step
    ? callable(
        step[0],
        step[1].map((index) => args[index]),
      )
    : callable(own, args);
}

/** Why a goal of the library has failed. Nothing for any other. */
export function explainLibraryFailure(name: string, mostArity: number): string | undefined {
  if (!name.startsWith(PREFIX)) return undefined;
  return (
    STEPS.get(name.slice(PREFIX.length))?.[2].replace(MOST_ARITY, String(mostArity)) ??
    "has an argument of the wrong type or out of range"
  );
}

function presentPrimitive(name: string, args: readonly Term[]): Term | undefined {
  const [first, x, y, result] = args;
  if (name === "unify") return structure("=", [x, y]);
  if (name === "compute" && first.kind === "atom") return structure(":=", [result, structure(first.name, [x, y])]);
  if (name === "write" && first.kind === "structure") {
    if (hasFunctor(first, libraryName("put"), 1)) return structure("putt", first.args);
    if (!hasFunctor(first, libraryName("out"), 4)) return undefined;
    const [, , form, term] = first.args;
    const forms: Record<string, string> = { term: "putt", text: "fwrite", character: "putc" };
    return structure((form.kind === "atom" && forms[form.name]) || "print", [term]);
  }
  if (name !== "call_at" || !("name" in first)) return undefined;
  return structure("@", [presentGoal(first.name, "args" in first ? first.args : [], false), structure("node", [x])]);
}
