import { type Goal, predicateKey, PRIMITIVES } from "./clause.js";
import { printTerm } from "./printer.js";
import type { Sentence, Syntax } from "./reader.js";
import { type Place, SourceError } from "./source.js";
import { spell } from "./spelling.js";
import { atom, hasFunctor, integer, isCompound, type Term, variable, type Variable } from "./term.js";

/** The `compute` operation behind each binary operator of an expression. */
export const EXPRESSION_OPERATORS: ReadonlyMap<string, string> = new Map([
  ...["+", "-", "*", "/", "mod", "<<", ">>", "and", "or", "xor"].map((name) => [name, name] as const),
  ["/\\", "and"],
  ["\\/", "or"],
]);

const SHOWN_LENGTH = 40;

/** Drops, in place, each `#` that is not around a variable: any other pattern waits for a value anyway. */
export function normaliseHead(patterns: Term[]): Term[] {
  const pending = [patterns];
  for (let args = pending.pop(); args; args = pending.pop()) {
    for (let index = 0; index < args.length; index++) {
      let pattern = args[index];
      while (isCompound(pattern) && hasFunctor(pattern, "#", 1) && pattern.args[0].kind !== "variable") {
        pattern = pattern.args[0];
      }
      args[index] = pattern;
      if (isCompound(pattern)) pending.push(pattern.args);
    }
  }
  return patterns;
}

/**
 * Flattens the body of a sentence and expands its shorthands.
 * `defined` has the keys of the predicates that take precedence over primitives of the same name.
 */
export function normaliseBody(body: Syntax, sentence: Sentence, defined: ReadonlySet<string>): Goal[] {
  const normaliser = new BodyNormaliser(sentence.variables, defined);
  const pending = [body];
  for (let syntax = pending.pop(); syntax; syntax = pending.pop()) {
    if (hasFunctor(syntax.term, ",", 2)) pending.push(syntax.args[1], syntax.args[0]);
    else normaliser.add(syntax);
  }
  return normaliser.goals;
}

class BodyNormaliser {
  readonly goals: Goal[] = [];
  private temporaries = 0;

  constructor(
    private readonly named: ReadonlyMap<string, Variable>,
    private readonly defined: ReadonlySet<string>,
  ) {}

  add({ term, place, args: parts }: Syntax): void {
    if (term.kind === "variable") return this.addPrimitive("call", [term], place);
    if (term.kind === "integer") throw new SourceError(place, "an integer cannot be a goal");
    if (term.kind === "cons") throw new SourceError(place, "a list cannot be a goal");
    const args = term.kind === "structure" ? term.args : [];
    const key = predicateKey(term.name, args.length);
    if (key === "true/0") return;
    if (key === "=/2") return this.addPrimitive("unify", [variable(), args[0], args[1]], place);
    if (key === "is/2" || key === ":=/2") return this.addEvaluation(args[0], parts[1], place);
    this.goals.push({ name: term.name, args, primitive: PRIMITIVES.has(key) && !this.defined.has(key), place });
  }

  /** Emits an expression's operations in postorder, the last of them into `result`. */
  private addEvaluation(result: Term, expression: Syntax, place: Place): void {
    if (isOperand(expression.term)) {
      return this.addPrimitive("compute", [atom("+"), expression.term, integer(0), result], place);
    }
    const values: Term[] = [];
    const pending: (Syntax | string)[] = [expression];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (typeof next === "string") {
        const [left, right] = values.splice(-2);
        const value = pending.length === 0 ? result : this.temporary();
        this.addPrimitive("compute", [atom(next), left, right, value], place);
        values.push(value);
      } else if (isOperand(next.term)) {
        values.push(next.term);
      } else if (hasFunctor(next.term, "-", 1)) {
        values.push(integer(0));
        pending.push("-", next.args[0]);
      } else {
        pending.push(operationOf(next), next.args[1], next.args[0]);
      }
    }
  }

  /** Its name is unique in the sentence, so that the normalised clause can be printed and read back. */
  private temporary(): Variable {
    let name: string;
    do name = `_T${++this.temporaries}`;
    while (this.named.has(name));
    return variable(name);
  }

  private addPrimitive(name: string, args: Term[], place: Place): void {
    this.goals.push({ name, args, primitive: true, place });
  }
}

function isOperand(term: Term): boolean {
  return term.kind === "integer" || term.kind === "variable";
}

function operationOf({ term, place }: Syntax): string {
  if (term.kind !== "structure") {
    const shown = printTerm(term, { quoted: true, maxLength: SHOWN_LENGTH });
    throw new SourceError(place, `expected an integer, a variable or an arithmetic operation, found \`${shown}\``);
  }
  const operation = term.args.length === 2 ? EXPRESSION_OPERATORS.get(term.name) : undefined;
  if (operation) return operation;
  const known = [...EXPRESSION_OPERATORS.keys()].join(" ");
  const key = predicateKey(spell(term.name), term.args.length);
  throw new SourceError(place, `${key} is not an arithmetic operation; there are ${known} and unary minus`);
}
