/** A goal of a translated program, as its author would have written it. */
import { libraryName, originOf } from "../origin.js";
import { callable, structure, type Term } from "../term.js";

const LIBRARY: ReadonlyMap<string, string> = new Map([
  [libraryName("message"), "stdout"],
  [libraryName("request"), "klicio"],
  [libraryName("klicio"), "klicio"],
]);

/** `fromGhc` says that a primitive stands for a goal of a GHC clause. */
export function presentGoal(name: string, args: readonly Term[], fromGhc: boolean): Term {
  const origin = originOf(name);
  if (origin?.part === "guard") return callable(`guard of ${origin.name}/${origin.arity}`, args);
  if (origin) return callable(origin.part === "conditional" ? "conditional" : origin.name, args.slice(0, origin.shown));
  if (LIBRARY.has(name)) return callable(LIBRARY.get(name)!, args.slice(0, 1));
  if (name === libraryName("stdout")) return callable("stdout", args.slice(1));
  return (fromGhc && presentPrimitive(name, args)) || callable(name, args);
}

function presentPrimitive(name: string, args: readonly Term[]): Term | undefined {
  const [first, x, y, result] = args;
  if (name === "unify") return structure("=", [x, y]);
  if (name === "compute" && first.kind === "atom") return structure(":=", [result, structure(first.name, [x, y])]);
  if (name === "write" && first.kind === "structure" && first.name === libraryName("put")) {
    return structure("putt", first.args);
  }
  if (name !== "call_at" || !("name" in first)) return undefined;
  return structure("@", [presentGoal(first.name, "args" in first ? first.args : [], false), structure("node", [x])]);
}
