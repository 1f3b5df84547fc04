/** The assembler's targets for UNIRED and the NIP: operands, pseudo-instructions and far branches. */
import {
  CLASSES,
  type FieldFormat,
  FIELDS,
  type Instruction,
  type InstructionSet,
  NIP_SET,
  Op,
  OPCODE_SHIFT,
  type Operand,
  packTag,
  UNIRED_SET,
  unpackTag,
} from "../../../hardware/micro/isa.js";
import type { Statement, Target } from "../assembler.js";

export interface Alias {
  readonly operands: readonly string[];
  /** The instruction that it stands for, in terms of those operands. */
  readonly means: readonly [string, ...string[]];
}

export const ALIASES: Readonly<Record<string, Alias>> = {
  nop: { operands: [], means: ["bne", "r0", "r0", "."] },
  mov: { operands: ["d", "a"], means: ["or", "d", "a", "r0"] },
  bz: { operands: ["a", "near"], means: ["beq", "a", "r0", "near"] },
  bnz: { operands: ["a", "near"], means: ["bne", "a", "r0", "near"] },
  ret: { operands: [], means: ["jr", "r31"] },
};

const REGISTER = /^r(\d+)$/;
const MEMORY = /^\[\s*(\w+)\s*([+-].*)?\]$/;

function fits(field: FieldFormat, value: number): boolean {
  const signed = field.kind === "signed" || field.kind === "relative";
  const least = signed ? -(2 ** (field.bits - 1)) : 0;
  return value >= least && value < least + 2 ** field.bits;
}

export function operandSyntax(operand: Operand): string {
  return typeof operand === "string" ? operand : `[${operand.join(" + ")}]`;
}

class MicroTarget implements Target {
  readonly comment = ";";
  readonly unitsPerWord = 1;
  private readonly byName: ReadonlyMap<string, Instruction>;

  constructor(private readonly set: InstructionSet) {
    this.byName = new Map(set.instructions.map((instruction) => [instruction.name, instruction]));
  }

  encode(statement: Statement): readonly number[] {
    const { mnemonic, operands } = statement;
    if (mnemonic === "const") return this.constant(statement);
    if (!Object.hasOwn(ALIASES, mnemonic)) return this.instruction(statement, mnemonic, operands);
    const alias = ALIASES[mnemonic];
    if (operands.length !== alias.operands.length) {
      statement.fail(`${mnemonic} takes ${alias.operands.join(", ") || "no operands"}`);
    }
    const [name, ...pattern] = alias.means;
    const filled = pattern.map((text) => operands[alias.operands.indexOf(text)] ?? text);
    return this.instruction(statement, name, filled);
  }

  /** `const d, value` loads any word, in one instruction if it can. */
  private constant(statement: Statement): number[] {
    if (statement.operands.length !== 2) statement.fail("const takes d, value");
    const [register, text] = statement.operands;
    const value = statement.value(text) | 0;
    if (statement.minWords < 2 && fits(FIELDS.wide, value)) {
      return this.instruction(statement, "seti", [register, String(value)]);
    }
    return [
      ...this.instruction(statement, "sethi", [register, String(value >>> 16)]),
      ...this.instruction(statement, "ori", [register, register, String(value & 0xffff)]),
    ];
  }

  private instruction(statement: Statement, name: string, given: readonly string[]): number[] {
    const instruction = this.byName.get(name) ?? statement.fail(`${name} is not a ${this.set.name} instruction`);
    const { op, operands } = instruction;
    // A command's last operands may be left out, and are then zero.
    const optional = op === Op.Post || op === Op.Ask ? 3 : 0;
    if (given.length > operands.length || given.length < operands.length - optional) {
      statement.fail(`${name} takes ${operands.map(operandSyntax).join(", ") || "no operands"}`);
    }
    if ((op >= Op.FirstBranch && op <= Op.LastBranch) || op === Op.Expect) {
      const target = given[given.length - 1];
      if (statement.minWords > 1 || !fits(FIELDS.near, statement.value(target) - statement.address)) {
        // `expect` has no opposite, so it is the path that goes on which skips the jump.
        const skip = op === Op.Expect ? this.instruction(statement, "jmp", [". + 3"]) : [];
        const test = op === Op.Expect ? op : Op.FirstBranch + ((op - Op.FirstBranch) ^ 1);
        const near = this.word(statement, test, operands, [...given.slice(0, -1), ". + 2"]);
        return [near, ...skip, ...this.instruction(statement, "jmp", [target])];
      }
    }
    return [this.word(statement, op, operands, given)];
  }

  private word(statement: Statement, op: Op, operands: readonly Operand[], given: readonly string[]): number {
    let word = op << OPCODE_SHIFT;
    given.forEach((text, index) => {
      const operand = operands[index];
      if (typeof operand === "string") {
        word |= this.field(statement, FIELDS[operand], text);
        return;
      }
      const [, base, displacement] = MEMORY.exec(text) ?? [];
      if (base === undefined || (displacement !== undefined && operand.length === 1)) {
        statement.fail(`expected ${operandSyntax(operand)}, found ${text}`);
      }
      word |= this.field(statement, FIELDS[operand[0]], base);
      if (displacement !== undefined) word |= this.field(statement, FIELDS[operand[1]!], `0 ${displacement}`);
    });
    return word;
  }

  private field(statement: Statement, field: FieldFormat, text: string): number {
    const value = this.fieldValue(statement, field, text);
    if (!fits(field, value)) statement.fail(`${value} does not fit this operand's ${field.bits} bits`);
    return (value & (2 ** field.bits - 1)) << field.shift;
  }

  private fieldValue(statement: Statement, field: FieldFormat, text: string): number {
    switch (field.kind) {
      case "source":
      case "result":
      case "update": {
        const register = Number(REGISTER.exec(text)?.[1] ?? Infinity);
        if (register >= this.set.registers)
          statement.fail(`expected a register, r0 to r${this.set.registers - 1}, found ${text}`);
        if (register === 0 && field.kind !== "source") statement.fail("r0 is always zero and cannot be written");
        return register;
      }
      case "class": {
        const index = CLASSES.findIndex(({ name }) => name === text);
        return index >= 0 ? index : statement.fail(`${text} is none of ${CLASSES.map(({ name }) => name).join(", ")}`);
      }
      case "tag": {
        const tag = statement.value(text);
        return unpackTag(packTag(tag)) === tag ? packTag(tag) : statement.fail(`${tag} is not a tag`);
      }
      case "relative":
        return statement.value(text) - statement.address;
      default:
        return statement.value(text);
    }
  }
}

export const uniredTarget: Target = new MicroTarget(UNIRED_SET);
export const nipTarget: Target = new MicroTarget(NIP_SET);
