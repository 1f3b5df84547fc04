/** A goal of a translated program, as its author would have written it. */
import { libraryName, originOf } from "../origin.js";
import { callable, hasFunctor, structure, type Term } from "../term.js";

const PREFIX = libraryName("");

/** The goals of the library that serve a stream: what to call each, and which argument to show. */
const STREAMS: ReadonlyMap<string, readonly [string, number]> = new Map([
  ["message", ["stdout", 0]],
  ["stdout", ["stdout", 1]],
  ["input", ["stdin", 0]],
  ["stdin", ["stdin", 1]],
  ["request", ["klicio", 0]],
  ["klicio", ["klicio", 0]],
  ["input_ends", ["merge", 0]],
]);

/** The library's own steps, by the built-in predicate that they work for. */
const STEPS: ReadonlyMap<string, string> = new Map(
  Object.entries({ bytes: "new_string", length: "the length of a list", structure: "a new structure", named: "gett" }),
);

/** `fromGhc` says that a primitive stands for a goal of a GHC clause. */
export function presentGoal(name: string, args: readonly Term[], fromGhc: boolean): Term {
  const origin = originOf(name);
  if (origin?.part === "guard") return callable(`guard of ${origin.name}/${origin.arity}`, args);
  if (origin?.part === "priority") return callable("priority", args.slice(0, 1));
  if (origin) return callable(origin.part === "clauses" ? origin.name : origin.part, args.slice(0, origin.shown));
  if (!name.startsWith(PREFIX)) return (fromGhc && presentPrimitive(name, args)) || callable(name, args);
  const own = name.slice(PREFIX.length);
  const stream = STREAMS.get(own);
  return stream ? callable(stream[0], [args[stream[1]]]) : callable(STEPS.get(own) ?? own, args);
}

/** Why a goal of the library has failed. Nothing for any other. */
export function explainLibraryFailure(name: string): string | undefined {
  if (!name.startsWith(PREFIX)) return undefined;
  const own = name.slice(PREFIX.length);
  if (own === "gett") return "cannot read a term";
  return STREAMS.has(own) ? "is not supported" : "has an argument of the wrong type or out of range";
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
