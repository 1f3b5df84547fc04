import { type Clause, type Goal, type Predicate, predicateKey, PRIMITIVES, type Program } from "./clause.js";
import { listGuard } from "./ghc/listed-guard.js";
import { countOccurrences } from "./occurrences.js";
import { ARGUMENT_PRIORITY, isOperator, SIDE_PRIORITY } from "./operators.js";
import { followsGhc, isGenerated } from "./origin.js";
import { printTerm } from "./printer.js";
import { isSymbol } from "./spelling.js";
import { type Atom, callable, structure, type Term, variable, type Variable } from "./term.js";

/** The program's own clauses, normalised, as FLENG source that loads to the same clauses. */
export function printProgram(program: Program): string {
  return [...program.predicates.values()]
    .filter(({ name, system }) => !system || isGenerated(name))
    .map((predicate) => predicate.clauses.map((clause) => new ClausePrinter(program, clause).print(predicate)).join(""))
    .join("\n");
}

class ClausePrinter {
  private readonly ghc: boolean;
  private readonly renamed = new Map<Variable, Variable>();

  constructor(
    private readonly program: Program,
    private readonly clause: Clause,
  ) {
    this.ghc = followsGhc(program);
    if (this.ghc) this.nameVariables();
  }

  print({ name }: Predicate): string {
    const head = this.call(name, this.clause.head);
    const guard = listGuard(this.clause);
    const parts = [...(guard ? [this.part(guard)] : []), ...this.clause.body.map((goal) => this.goal(goal))];
    const goals = parts.map((part) => `\n    ${part}`);
    const text = goals.length === 0 ? head : `${head} :-${goals.join(",")}`;
    return isSymbol(text.slice(-1)) ? `${text} .\n` : `${text}.\n`;
  }

  /** A translation has many variables of one name, and some that it uses once. */
  private nameVariables(): void {
    const { head, body } = this.clause;
    const guard = listGuard(this.clause);
    const taken = new Set(["_"]);
    const lastNumber = new Map<string, number>();
    for (const [each, count] of countOccurrences([
      ...head,
      ...(guard ? [guard] : []),
      ...body.flatMap(({ args }) => args),
    ])) {
      let name = each.name;
      while (count > 1 && taken.has(name)) {
        lastNumber.set(each.name, (lastNumber.get(each.name) ?? 1) + 1);
        name = `${each.name}${lastNumber.get(each.name)}`;
      }
      if (count > 1) taken.add(name);
      this.renamed.set(each, variable(count > 1 ? name : "_"));
    }
  }

  /** A translation needs the primitives under their own names, so a predicate that has one of those gives way. */
  private call(name: string, args: readonly Term[]): string {
    const givesWay = this.ghc && PRIMITIVES.has(predicateKey(name, args.length));
    return this.part(callable(givesWay ? `user:${name}` : name, args));
  }

  private goal({ name, args, primitive }: Goal): string {
    if (!primitive) return this.call(name, args);
    if (this.ghc || !this.program.predicates.has(predicateKey(name, args.length)))
      return this.part(callable(name, args));
    // The name would reach the program's own predicate, so this goal came from a shorthand and needs one again.
    if (name === "call") return this.part(args[0]);
    if (name === "unify") return `${this.part(args[1], SIDE_PRIORITY)} = ${this.part(args[2], SIDE_PRIORITY)}`;
    const [operation, left, right, result] = args;
    return `${this.part(result, SIDE_PRIORITY)} is ${this.part(structure((operation as Atom).name, [left, right]))}`;
  }

  private part(term: Term, priority = ARGUMENT_PRIORITY): string {
    const text = printTerm(term, { quoted: true, priority, resolve: (each) => this.renamed.get(each) ?? each });
    return term.kind === "atom" && isOperator(term.name) ? `(${text})` : text;
  }
}
