/**
 * Random GHC programs whose result does not depend on the order of goals, though their guards overlap, wait and fail.
 *
 * Each predicate gets inputs that are partly unbound, and whose variables are bound late or never. Clauses between two
 * `otherwise` give the same result if any input is late, since which is ready first is then a matter of timing.
 */
import fc from "fast-check";

export interface RandomProgram {
  /** Tells the dialect. */
  readonly name: string;
  readonly text: string;
  readonly goal: string;
}

const ARITY = 2;
/** The last two are trees. */
const STRINGS = ['""', '"a"', '"ab"', '"b"', '"abcdefghijklmnopq"', '"abcdefghijklmnopr"'];

class Writer {
  private names = 0;

  constructor(private readonly next: (bound: number) => number) {}

  program(): RandomProgram {
    const ground = this.chance(35);
    const count = 1 + this.next(2);
    const text = Array.from({ length: count }, (_, index) => this.predicate(`p${index}`, ground)).join("\n");
    const later: string[] = [];
    const holes: string[] = [];
    const input = (depth: number): string => {
      if (ground || !this.chance(30)) return this.shape(depth, input);
      if (holes.length > 0 && this.chance(20)) return this.pick(holes);
      const hole = `_L${++this.names}`;
      if (this.chance(80)) later.push(`later(${this.next(6)}, ${hole}, ${input(depth)})`);
      holes.push(hole);
      return hole;
    };
    const calls = Array.from({ length: 1 + this.next(3) }, (_, index) => {
      const inputs = Array.from({ length: ARITY }, () => input(2));
      return `p${this.next(count)}(${inputs.join(", ")}, R${index})${this.chance(20) ? `@${this.pick(["node", "node", "priority", "lower_priority"])}(${this.next(9)})` : ""}`;
    });
    const library = "later(0, X, V) :- X = V.\nlater(N, X, V) :- N > 0 | later(~(N - 1), X, V).\n";
    return {
      name: this.pick(["random.ghc", "random.kl1"]),
      text: `${text}\n${library}`,
      goal: [...calls, ...later].join(", "),
    };
  }

  private predicate(name: string, ground: boolean): string {
    const groups = Array.from({ length: 1 + this.next(3) }, (_, group) => {
      let head = this.head();
      return Array.from({ length: 1 + this.next(4) }, (_, clause) => {
        if (this.chance(50)) head = this.head();
        const variables = [...new Set(head.match(/V\d+/g))];
        const linear = variables.length === head.split("V").length - 1;
        const guard = this.guard(variables, linear);
        const result = ground ? `c(${[group, clause, ...variables].join(", ")})` : `g${group}`;
        const branches = `${this.guard(variables, true)} -> R = ${result} ; otherwise ; true -> R = else(${result})`;
        return `${name}(${head}, R) :- ${guard} | ${ground && this.chance(30) ? `( ${branches} )` : `R = ${result}`}.`;
      }).join("\n");
    });
    if (this.chance(75)) groups.push(`${name}(_, _, R) :- R = none.`);
    return groups.join("\notherwise.\n");
  }

  private head(): string {
    const variables: string[] = [];
    const pattern = (depth: number): string => {
      if (this.chance(35)) return this.shape(depth, pattern);
      if (variables.length === 0 || !this.chance(12)) variables.push(`V${++this.names}`);
      return variables.at(-1)!;
    };
    return Array.from({ length: ARITY }, () => pattern(2)).join(", ");
  }

  /** A variable that is matched with a pattern is used nowhere else, or the translation would rule the clause out sooner. */
  private guard(inHead: readonly string[], linear: boolean): string {
    const variables = [...inHead];
    const tests: string[] = [];
    if (linear && variables.length > 0 && this.chance(25)) {
      const [subject] = variables.splice(this.next(variables.length), 1);
      const part = (): string => variables[variables.push(`W${++this.names}`) - 1];
      const string = this.pick(STRINGS);
      const onString = [
        `string(${subject}, ${this.pick(["_", "1", "17"])}, 8)`,
        `string_element(${subject}, ${this.pick(["0", "1", "16"])}, ${this.pick(["_", "0'b", "0'q"])})`,
        `string_less_than(${subject}, ${string})`,
        `string_not_less_than(${string}, ${subject})`,
      ];
      const pattern = this.chance(70) && this.shape(1, part);
      tests.push(pattern ? this.pick([`${subject} = ${pattern}`, `${pattern} = ${subject}`]) : this.pick(onString));
    }
    for (let count = variables.length > 0 ? this.next(3) : 0; count > 0; count--) {
      tests.push(this.chance(15) ? `(${this.test(variables)} ; ${this.test(variables)})` : this.test(variables));
    }
    return tests.join(", ") || "true";
  }

  private test(variables: readonly string[]): string {
    const [x, y] = [this.pick(variables), this.pick(variables)];
    const operand = (): string => (this.chance(50) ? y : String(this.next(3)));
    const comparison = this.pick(["<", ">", "=<", ">=", "=:=", "=\\="]);
    const value = `T${++this.names}`;
    const result = (): string => (this.chance(30) ? y : this.shape(1, () => this.pick(["_", y])));
    return this.pick([
      `${x} ${this.pick(["*", "/", "mod", "<<", ">>"])} ${this.pick(["1", "2", "3", "4"])} ${comparison} ${operand()}`,
      `${x} ${this.pick(["@<", "@=<", "@>", "@>="])} ${this.chance(60) ? y : this.shape(2, () => y)}`,
      `compare(${x}, ${y}, ${value}), ${value} ${comparison} 0`,
      `hash(${x}, ${value}), ${value} >= 0`,
      `functor(${x}, ${this.pick(["f", "'.'", "_", y])}, ${this.pick(["_", "0", "1", y])})`,
      `arg(${operand()}, ${x}, ${result()})`,
      `vector(${x}, ${value}), ${value} ${comparison} 2`,
      `vector_element(${x}, ${this.pick([operand(), "16"])}, ${result()})`,
      `vector_element(${x}, 1, ${value}), ${value} ${comparison} ${operand()}`,
      `${x} ${comparison} ${operand()}`,
      `${operand()} ${comparison} ${x}`,
      `${x} ${comparison} 1`,
      `${x} ${this.pick(["+", "*", "-", "xor"])} ${operand()} ${comparison} 2`,
      `${y} =\\= 0, ${x} mod ${y} ${comparison} 0`,
      `${value} := ${x} + 1, ${value} ${comparison} ${operand()}`,
      `add(${x}, 1, ${y})`,
      `${this.pick(["wait", "integer", "atom", "atomic"])}(${x})`,
      `${x} \\= ${this.chance(50) ? y : this.shape(1, () => this.pick([y, "_", "a"]))}`,
    ]);
  }

  private shape(depth: number, part: (depth: number) => string): string {
    if (depth === 0 || this.chance(65)) return this.pick(["0", "1", "2", "1", "2", "-1", "a", "[]"]);
    if (this.chance(15)) return this.pick([...STRINGS, "{}"]);
    if (this.chance(8)) return `{${"1, ".repeat(16)}${part(depth - 1)}}`;
    const [first, kind] = [part(depth - 1), this.next(3)];
    return kind === 0 ? `f(${first})` : kind === 1 ? `[${first}|${part(depth - 1)}]` : `{${first}, ${part(depth - 1)}}`;
  }

  private chance(percent: number): boolean {
    return this.next(100) < percent;
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.next(items.length)];
  }
}

export function randomPrograms(seed: number, count: number): RandomProgram[] {
  const numbers = fc.noBias(fc.infiniteStream(fc.nat()));
  const [stream] = fc.sample(numbers, { seed, numRuns: 1 });
  const writer = new Writer((bound) => stream.next().value % bound);
  return Array.from({ length: count }, () => writer.program());
}
