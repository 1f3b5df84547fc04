/** KL1's argument pairs: `goal-S` has two more arguments, the values of S before and after it. */
import { SourceError } from "../source.js";
import { chain, consSyntax, joined, leafSyntax, nodeSyntax, partsOf, rewrite, type Syntax } from "../syntax.js";
import { hasFunctor, type Term, variable, type Variable } from "../term.js";
import { checkNesting } from "./unsupported.js";

const UPDATES = ["+=", "-=", "*=", "/="];
const OPERATORS = ["-", "+", "<=", "=>", "<==", ...UPDATES];

/** Each pair's value at some point of a clause. One that is missing is still the variable that names it. */
type Values = Map<Variable, Variable>;

function binaryName({ term, args }: Syntax): string {
  return term.kind === "structure" && args.length === 2 ? term.name : "";
}

function usesPairs(syntax: Syntax): boolean {
  return [...partsOf(syntax)].some((part) => OPERATORS.includes(binaryName(part)));
}

function pairOf({ term, place }: Syntax): Variable {
  if (term.kind !== "variable") throw new SourceError(place, "an argument pair must be named by a variable");
  return term;
}

/** Its name keeps it out of the warnings about variables that are used once. */
function versionOf({ name }: Variable): Variable {
  return variable(`_${name}`);
}

function valueIn(syntax: Syntax, values: ReadonlyMap<Term, Term>): Syntax {
  return rewrite(syntax, (part) =>
    values.has(part.term) && !part.quoted ? leafSyntax(values.get(part.term)!, part.place) : part,
  );
}

/** Takes `goal-S+X` apart, into the goal and the operations in their order. */
function suffixesOf(whole: Syntax): [goal: Syntax, suffixes: Syntax[]] {
  const suffixes: Syntax[] = [];
  let goal = whole;
  for (; ["-", "+"].includes(binaryName(goal)); goal = goal.args[0]) suffixes.unshift(goal);
  if (suffixes.length > 0 && goal.term.kind !== "atom" && goal.term.kind !== "structure") {
    throw new SourceError(goal.place, "arguments can be added only to an atom or a structure");
  }
  return [goal, suffixes];
}

function withArguments(goal: Syntax, more: readonly Syntax[]): Syntax {
  return more.length > 0 && "name" in goal.term
    ? nodeSyntax(goal.term.name, [...goal.args, ...more], goal.place)
    : goal;
}

class Threader {
  constructor(
    readonly values: Values,
    private readonly depth = 0,
  ) {}

  goals(conjunction: Syntax): Syntax {
    checkNesting(this.depth, conjunction.place);
    const goals = chain(conjunction, ",").map((goal) => this.goal(goal));
    return joined(goals, ",");
  }

  /** A guard and a body that leave each pair's last value in its variable of `ends`. */
  clause(guard: Syntax | undefined, body: Syntax, ends: () => Values): () => [Syntax | undefined, Syntax] {
    const tests = guard && this.goals(guard);
    const before = new Map(this.values);
    const goals = [this.goals(body)];
    return () => {
      const renamed = new Map<Term, Term>();
      for (const [pair, end] of ends()) {
        const last = this.values.get(pair) ?? pair;
        const sides = [end, last].map((each) => leafSyntax(each, body.place));
        if (last === (before.get(pair) ?? pair)) goals.push(nodeSyntax("=", sides, body.place));
        else renamed.set(last, end);
      }
      return [tests, valueIn(joined(goals, ","), renamed)];
    };
  }

  /** The values of a pair before and after a goal. */
  private step(name: Syntax): Syntax[] {
    const pair = pairOf(name);
    const before = this.values.get(pair) ?? pair;
    this.values.set(pair, versionOf(pair));
    return [before, this.values.get(pair)!].map((each) => leafSyntax(each, name.place));
  }

  private goal(whole: Syntax): Syntax {
    const { place, args } = whole;
    const name = binaryName(whole);
    const node = (operator: string, ...operands: Syntax[]): Syntax => nodeSyntax(operator, operands, place);
    const inner = new Threader(this.values, this.depth + 1);
    if (name === ";" || name === "->") return this.choice(whole);
    if (name === ":") return node(name, valueIn(args[0], this.values), inner.goals(args[1]));
    if (name === "@") {
      const pragma = valueIn(args[1], this.values);
      return node(name, inner.goals(args[0]), pragma);
    }
    if (name === "-" || name === "+" || !OPERATORS.includes(name)) {
      const [goal, suffixes] = suffixesOf(whole);
      const plain = valueIn(goal, this.values);
      const added = (suffix: Syntax): Syntax[] =>
        binaryName(suffix) === "-" ? this.step(suffix.args[1]) : [valueIn(suffix.args[1], this.values)];
      return withArguments(plain, suffixes.flatMap(added));
    }
    const [pair, written] = name === "=>" ? args.toReversed() : args;
    const operand = valueIn(written, this.values);
    const [before, after] = this.step(pair);
    if (name === "<=") return node("=", before, consSyntax(operand, after));
    if (name === "=>") return node("=", after, consSyntax(operand, before));
    return name === "<==" ? node("=", after, operand) : node(":=", after, node(name[0], before, operand));
  }

  /** A conditional, or a disjunction in a guard. All branches end a pair in the same variable. */
  private choice(whole: Syntax): Syntax {
    const ends: Values = new Map();
    const branches = chain(whole, ";").map((branch): (() => Syntax) => {
      if (branch.term.kind === "atom" && ["otherwise", "alternatively"].includes(branch.term.name)) return () => branch;
      const [guard, body] = binaryName(branch) === "->" ? branch.args : [undefined, branch];
      const inner = new Threader(new Map(this.values), this.depth + 1);
      const finish = inner.clause(guard, body, () => ends);
      for (const [pair, value] of inner.values) if (value !== this.values.get(pair)) ends.set(pair, versionOf(pair));
      return () => {
        const [tests, goals] = finish();
        return tests ? nodeSyntax("->", [tests, goals], branch.place) : goals;
      };
    });
    const finished = branches.map((finish) => finish());
    for (const [pair, end] of ends) this.values.set(pair, end);
    return joined(finished, ";");
  }
}

export function expandQuery(body: Syntax): Syntax {
  return new Threader(new Map()).goals(body);
}

export function expandClause(whole: Syntax): Syntax {
  if (!usesPairs(whole) || hasFunctor(whole.term, "?-", 1)) return whole;
  const { place } = whole;
  const [written, rest] = binaryName(whole) === ":-" ? whole.args : [whole, nodeSyntax("true", [], place)];
  const [guard, body] = binaryName(rest) === "|" ? rest.args : [undefined, rest];
  const [plain, suffixes] = suffixesOf(written);
  const [starts, ends]: Values[] = [new Map(), new Map()];
  const added = suffixes.flatMap((suffix) => {
    const [, operand] = suffix.args;
    if (binaryName(suffix) === "+") return [operand];
    const pair = pairOf(operand);
    if (ends.has(pair)) throw new SourceError(operand.place, `the head has the argument pair ${pair.name} twice`);
    starts.set(pair, versionOf(pair));
    ends.set(pair, versionOf(pair));
    return [operand, leafSyntax(ends.get(pair)!, operand.place)];
  });
  const head = valueIn(withArguments(plain, added), starts);
  const [tests, goals] = new Threader(starts).clause(guard, body, () => ends)();
  return nodeSyntax(":-", [head, tests ? nodeSyntax("|", [tests, goals], place) : goals], place);
}
