import { type Goal, isPrimitive, predicateKey } from "./clause.js";
import { computeArguments, evaluateInto } from "./expression.js";
import type { Sentence } from "./reader.js";
import { type Place, SourceError } from "./source.js";
import type { Syntax } from "./syntax.js";
import { hasFunctor, isCompound, type Term, variable, type Variable } from "./term.js";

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
    this.goals.push({ name: term.name, args, primitive: isPrimitive(key) && !this.defined.has(key), place });
  }

  private addEvaluation(result: Term, expression: Syntax, place: Place): void {
    for (const operation of evaluateInto(result, expression, () => this.temporary())) {
      this.addPrimitive("compute", computeArguments(operation), place);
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
