import { type Clause, type Goal, predicateKey, type Program } from "./clause.js";
import { ARGUMENT_PRIORITY, isOperator, SIDE_PRIORITY } from "./operators.js";
import { printTerm } from "./printer.js";
import { isSymbol } from "./spelling.js";
import { type Atom, callable, structure, type Term } from "./term.js";

/** The program's own clauses, normalised, as FLENG source that loads to the same clauses. */
export function printProgram(program: Program): string {
  return [...program.predicates.values()]
    .filter((predicate) => !predicate.system)
    .map(({ name, clauses }) => clauses.map((clause) => printClause(name, clause, program)).join(""))
    .join("\n");
}

function printClause(name: string, clause: Clause, program: Program): string {
  const head = printPart(callable(name, clause.head));
  const goals = clause.body.map((goal) => `\n    ${printGoal(goal, program)}`);
  const text = goals.length === 0 ? head : `${head} :-${goals.join(",")}`;
  return isSymbol(text.slice(-1)) ? `${text} .\n` : `${text}.\n`;
}

function printGoal({ name, args, primitive }: Goal, program: Program): string {
  const shadowed = primitive && program.predicates.has(predicateKey(name, args.length));
  if (!shadowed) return printPart(callable(name, args));
  // The name would reach the program's own predicate, so this goal came from a shorthand and needs one again.
  if (name === "call") return printPart(args[0]);
  if (name === "unify") return `${printPart(args[1], SIDE_PRIORITY)} = ${printPart(args[2], SIDE_PRIORITY)}`;
  const [operation, left, right, result] = args;
  return `${printPart(result, SIDE_PRIORITY)} is ${printPart(structure((operation as Atom).name, [left, right]))}`;
}

function printPart(term: Term, priority = ARGUMENT_PRIORITY): string {
  const text = printTerm(term, { quoted: true, priority });
  return term.kind === "atom" && isOperator(term.name) ? `(${text})` : text;
}
