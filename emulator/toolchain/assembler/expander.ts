import { type Line, Mistake, placed } from "./line.js";
import { Macro } from "./macro.js";
import type { Constant, Label, Position, Symbols } from "./symbols.js";
import { expectOperands, splitOperands, unquoted } from "./syntax.js";

/** A statement that takes up words. */
export interface Code extends Position {
  readonly kind: "code";
  readonly mnemonic: string;
  readonly operands: readonly string[];
  /** Undefined until the statement has been encoded without a mistake. */
  words: readonly number[] | undefined;
  /** Whether `words` holds wherever the statement and the labels end up. */
  settled: boolean;
}

export interface Gap extends Position {
  readonly kind: ".skip" | ".align";
  readonly expression: string;
  size: number;
}

export type Item = Label | Constant | Code | Gap;

const MAX_DEPTH = 100;
const MAX_EXPANDED_LINES = 2_000_000;

const LABEL = /([\w.$]+):\s*/y;
const MNEMONIC_END = /[\s[]/;
/** In a macro's body a label may still hold backslashes. */
const LABELS_AND_DIRECTIVE = /^((?:[^\s:]+:\s*)*)(\.\w+)(?!\S)/;
const CONDITIONALS = new Set([".if", ".ifdef", ".ifndef", ".ifb", ".ifnb"]);

interface Condition {
  readonly line: Line;
  active: boolean;
  /** No later branch may be taken: one was, or the whole conditional is being skipped. */
  decided: boolean;
  inElse: boolean;
}

/** Lines being read: a file, a macro's output or one round of `.rept`. A conditional cannot leave its block. */
interface Block {
  readonly lines: readonly Line[];
  readonly depth: number;
  readonly conditions: Condition[];
  next: number;
}

/** Carries out macros, repetition and conditionals, once, and leaves the items that layout passes over. */
export class Expander {
  readonly items: Item[] = [];
  private readonly macros = new Map<string, Macro>();
  private macroUses = 0;
  private expandedLines = 0;

  constructor(private readonly symbols: Symbols) {}

  expand(lines: readonly Line[], depth = 0): void {
    const block: Block = { lines, depth, conditions: [], next: 0 };
    while (block.next < lines.length) {
      let line = lines[block.next++];
      try {
        const active = block.conditions.at(-1)?.active ?? true;
        line = this.takeLabels(line, active);
        if (line.text === "") continue;
        const end = line.text.search(MNEMONIC_END);
        const mnemonic = end < 0 ? line.text : line.text.slice(0, end);
        const rest = end < 0 ? "" : line.text.slice(end).trimStart();
        if (mnemonic[0] === "." && this.conditional(mnemonic, rest, line, block.conditions)) continue;
        if (!active || (mnemonic[0] === "." && this.directive(mnemonic, rest, line, block))) continue;
        this.statement(mnemonic, splitOperands(rest), line, depth);
      } catch (thrown) {
        throw placed(thrown, line);
      }
    }
    if (block.conditions.length > 0) throw placed(new Mistake(".endif is missing"), block.conditions[0].line);
  }

  /** Returns what follows the labels. */
  private takeLabels(line: Line, define: boolean): Line {
    let at = 0;
    for (;;) {
      LABEL.lastIndex = at;
      const match = LABEL.exec(line.text);
      if (!match) break;
      at += match[0].length;
      if (!define) continue;
      const label: Label = { kind: "label", line, index: this.items.length, address: 0 };
      this.symbols.defineLabel(match[1], label);
      this.items.push(label);
    }
    if (at === 0) return line;
    const { source, line: row, column } = line.place;
    return { text: line.text.slice(at), place: { source, line: row, column: column + at }, use: line.use };
  }

  private statement(mnemonic: string, operands: string[], line: Line, depth: number): void {
    const macro = this.macros.get(mnemonic);
    if (macro) return this.nested(macro.expand(operands, this.macroUses++, line), depth);
    const index = this.items.length;
    this.items.push({ kind: "code", line, index, address: 0, mnemonic, operands, words: undefined, settled: false });
  }

  private nested(lines: readonly Line[], depth: number): void {
    if (depth >= MAX_DEPTH) throw new Mistake(`macros and .rept nest more than ${MAX_DEPTH} deep`);
    this.expandedLines += Math.max(1, lines.length);
    if (this.expandedLines > MAX_EXPANDED_LINES) {
      throw new Mistake(`macros and .rept make more than ${MAX_EXPANDED_LINES} lines`);
    }
    this.expand(lines, depth + 1);
  }

  /** Returns whether `name` belongs to a conditional. */
  private conditional(name: string, rest: string, line: Line, conditions: Condition[]): boolean {
    const open = conditions.at(-1);
    if (CONDITIONALS.has(name)) {
      const skipped = open?.active === false;
      const active = !skipped && this.holds(name, rest);
      conditions.push({ line, active, decided: skipped || active, inElse: false });
      return true;
    }
    if (name !== ".else" && name !== ".elseif" && name !== ".endif") return false;
    if (!open) throw new Mistake(`${name} without .if`);
    if (name !== ".elseif") expectOperands(name, splitOperands(rest), 0);
    if (name === ".endif") {
      conditions.pop();
      return true;
    }
    if (open.inElse) throw new Mistake(`${name} after .else`);
    open.inElse = name === ".else";
    open.active = !open.decided && (open.inElse || this.holds(".if", rest));
    open.decided ||= open.active;
    return true;
  }

  private holds(conditional: string, operand: string): boolean {
    if (conditional === ".if") return this.symbols.valueNow(operand) !== 0;
    if (conditional === ".ifb" || conditional === ".ifnb") return (operand === "") === (conditional === ".ifb");
    return this.symbols.has(operand) === (conditional === ".ifdef");
  }

  /** Returns whether `name` is a directive that is dealt with here. */
  private directive(name: string, rest: string, line: Line, block: Block): boolean {
    const index = this.items.length;
    switch (name) {
      case ".equ":
      case ".set":
        this.constant(name, splitOperands(rest), line);
        return true;
      case ".skip":
      case ".align":
        expectOperands(name, splitOperands(rest), 1);
        this.items.push({ kind: name, line, index, address: 0, expression: rest, size: 0 });
        return true;
      case ".macro": {
        const macro = new Macro(rest, takeBody(block, name, ".endm"));
        if (this.macros.has(macro.name)) throw new Mistake(`macro ${macro.name} is already defined`, macro.name);
        this.macros.set(macro.name, macro);
        return true;
      }
      case ".purgem":
        if (!this.macros.delete(rest)) throw new Mistake(`there is no macro ${rest}`, rest);
        return true;
      case ".rept": {
        const count = this.symbols.valueNow(rest);
        if (count < 0) throw new Mistake(`cannot repeat ${count} times`, rest);
        const body = takeBody(block, name, ".endr");
        for (let round = 0; round < count; round++) this.nested(body, block.depth);
        return true;
      }
      case ".endm":
        throw new Mistake(".endm without .macro");
      case ".endr":
        throw new Mistake(".endr without .rept");
      case ".error":
        throw new Mistake(unquoted(rest) || ".error was reached");
      default:
        return name === ".text" || name === ".global" || name === ".globl";
    }
  }

  private constant(directive: string, operands: readonly string[], line: Line): void {
    expectOperands(directive, operands, 2);
    const constant: Constant = {
      kind: "constant",
      line,
      index: this.items.length,
      address: 0,
      expression: operands[1],
      variable: directive === ".set",
      value: 0,
      state: "stale",
    };
    this.symbols.defineConstant(operands[0], constant);
    this.items.push(constant);
  }
}

/** Takes the lines up to the matching `closer` out of the block. */
function takeBody(block: Block, opener: string, closer: string): Line[] {
  const body: Line[] = [];
  let open = 1;
  while (block.next < block.lines.length) {
    const line = block.lines[block.next++];
    const [, labels, directive] = LABELS_AND_DIRECTIVE.exec(line.text) ?? [];
    if (directive === opener) open++;
    if (directive === closer && --open === 0) {
      if (labels) body.push({ ...line, text: labels.trimEnd() });
      return body;
    }
    body.push(line);
  }
  throw new Mistake(`${closer} is missing`);
}
