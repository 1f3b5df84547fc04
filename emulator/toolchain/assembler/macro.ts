import { type Line, Mistake } from "./line.js";
import { isSymbol, splitOperands, unquoted } from "./syntax.js";

const MAX_LINE_LENGTH = 100_000;
const PARAMETER = /^([A-Za-z_]\w*)(:req|:vararg)?(?:\s*=\s*(.*))?$/s;
const KEYWORD_ARGUMENT = /^([A-Za-z_]\w*)\s*=(?!=)\s*(.*)$/s;
const REFERENCE = /\\(\w+|@|\(\))/g;

interface Parameter {
  readonly name: string;
  readonly qualifier: string | undefined;
  readonly fallback: string;
}

/** What `.macro` defines. */
export class Macro {
  readonly name: string;
  private readonly parameters: Parameter[] = [];

  constructor(
    header: string,
    private readonly body: readonly Line[],
  ) {
    const [, name, parameters] = /^([^\s,]*)[\s,]*(.*)$/s.exec(header)!;
    if (!isSymbol(name)) throw new Mistake(".macro needs a name");
    this.name = name;
    for (const text of splitOperands(parameters)) {
      const match = PARAMETER.exec(text);
      if (!match) throw new Mistake(`"${text}" is not a macro parameter`, text);
      if (this.parameters.some((other) => other.name === match[1])) {
        throw new Mistake(`two parameters are called ${match[1]}`);
      }
      this.parameters.push({ name: match[1], qualifier: match[2], fallback: unquoted(match[3] ?? "") });
    }
  }

  /** The body with the arguments of the use at `line` put in. `serial` is the value of `\@`. */
  expand(operands: readonly string[], serial: number, line: Line): Line[] {
    const values = this.bind(operands).set("@", String(serial)).set("()", "");
    const use = { name: this.name, line };
    return this.body.map(({ text, place }) => {
      let growth = 0;
      const expanded = text.replace(REFERENCE, (whole, name: string) => {
        const value = values.get(name) ?? whole;
        growth += value.length;
        if (growth > MAX_LINE_LENGTH) throw new Mistake(`macro ${this.name} makes too long a line`);
        return value;
      });
      return { text: expanded.trim(), place, use };
    });
  }

  private bind(operands: readonly string[]): Map<string, string> {
    const values = new Map<string, string>();
    let next = 0;
    for (const [index, operand] of operands.entries()) {
      const keyword = KEYWORD_ARGUMENT.exec(operand);
      const parameter = keyword ? this.parameters.find(({ name }) => name === keyword[1]) : this.parameters[next++];
      if (!parameter) {
        const complaint = keyword ? `has no parameter ${keyword[1]}` : "is given too many arguments";
        throw new Mistake(`macro ${this.name} ${complaint}`, operand);
      }
      if (values.has(parameter.name)) throw new Mistake(`argument ${parameter.name} is given twice`, operand);
      if (!keyword && parameter.qualifier === ":vararg") {
        values.set(parameter.name, operands.slice(index).join(", "));
        break;
      }
      values.set(parameter.name, unquoted(keyword ? keyword[2] : operand));
    }
    for (const { name, qualifier, fallback } of this.parameters) {
      if (values.get(name)) continue;
      if (qualifier === ":req") throw new Mistake(`macro ${this.name} needs argument ${name}`);
      values.set(name, fallback);
    }
    return values;
  }
}
