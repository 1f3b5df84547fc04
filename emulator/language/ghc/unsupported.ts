/** The parts of KL1 that are not translated. They are named, and are errors only where the query can reach them. */
import { MOST_CHOICE_NESTING } from "../limits.js";
import { printTerm } from "../printer.js";
import { type Place, SourceError } from "../source.js";
import { partsOf, type Syntax } from "../syntax.js";
import { FLOAT, hasFunctor } from "../term.js";

export class Unsupported extends SourceError {}

export function unsupported(place: Place, what: string): Unsupported {
  return new Unsupported(place, `${what} is not supported`);
}

/** KL1's other built-in predicates. A call of one is no slip of the pen. */
export const OTHER_BUILT_INS: ReadonlySet<string> = new Set(
  "=.. unbound float display_console complement $:= <= += -= *= /= => =>> <<=".split(" "),
);

const STREAMS = ["stdin", "stdout", "stderr"];
const FILE_REQUESTS = ["read_open", "write_open", "append_open", "update_open"];

export function checkNesting(depth: number, place: Place): void {
  if (depth <= MOST_CHOICE_NESTING) return;
  throw new SourceError(
    place,
    `conditionals, disjunctions and pragmas can be nested at most ${MOST_CHOICE_NESTING} deep`,
  );
}

export function checkTerms(clause: Syntax): void {
  for (const { term, place, args } of partsOf(clause)) {
    if (hasFunctor(term, FLOAT, 1) || hasFunctor(term, "$~", 1))
      throw unsupported(place, "a floating-point number (float)");
    if (hasFunctor(term, "#", 1) || hasFunctor(term, "#", 2)) throw unsupported(place, "the # notation");
    if (!hasFunctor(term, ":", 2) || args[0].term.kind !== "atom") continue;
    if (args[0].term.name === "inline" && args[1].term.kind !== "atom") throw unsupported(place, "inline C");
  }
}

function refuseRequest({ term, place }: Syntax, server: string): Unsupported {
  return unsupported(place, `the request ${printTerm(term, { quoted: true, ghc: true, maxLength: 40 })} to ${server}`);
}

/** Follows the list through the equations of its clause. */
export function checkRequests(requests: Syntax, server: string, clause: Syntax): void {
  const equations = [...partsOf(clause)].filter(({ term }) => hasFunctor(term, "=", 2));
  const values = new Map(equations.map(({ args }) => [args[0].term, args[1]]));
  const valueOf = (syntax: Syntax): Syntax => values.get(syntax.term) ?? syntax;
  const seen = new Set<Syntax>();
  for (let cell = valueOf(requests); cell.term.kind === "cons" && !seen.has(cell); cell = valueOf(cell.args[1])) {
    seen.add(cell);
    const request = valueOf(cell.args[0]);
    if (request.term.kind === "variable" || STREAMS.some((name) => hasFunctor(request.term, name, 1))) continue;
    throw refuseRequest(request, server);
  }
}

/** For a program that makes its list of requests somewhere else than where it hands it over. */
export function fileRequestIn(body: Syntax): Unsupported | undefined {
  const opens = ({ term, args }: Syntax): boolean =>
    term.kind === "cons" && FILE_REQUESTS.some((name) => hasFunctor(args[0].term, name, 2));
  const cell = [...partsOf(body)].find(opens);
  return cell && refuseRequest(cell.args[0], "open a file");
}
