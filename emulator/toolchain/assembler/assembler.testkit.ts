import { SourceError } from "../../language/source.js";
import { assemble, type Assembly, type Target } from "./assembler.js";

export const FAR = 0x7fff;

/** `jump` is its distance in one word, or `FAR` and the distance. `even` takes even values only. */
export const toyTarget: Target = {
  comment: ";",
  unitsPerWord: 1,
  encode(statement) {
    const { mnemonic, operands, value } = statement;
    if (mnemonic === "count") return [operands.length];
    if (mnemonic === "even") return value(operands[0]) % 2 === 0 ? [value(operands[0])] : statement.fail("odd");
    if (mnemonic !== "jump") return statement.fail(`unknown instruction ${mnemonic}`);
    const distance = value(operands[0]) - statement.address;
    return Math.abs(distance) < 8 && statement.minWords < 2 ? [distance] : [FAR, distance];
  },
};

export function build(text: string, files: Record<string, string> = {}, target = toyTarget): Assembly {
  return assemble(target, [{ name: "dir/main.s", text }], {
    origin: 100,
    symbols: new Map([["GIVEN", 7]]),
    include: (name) => (name in files ? { name, text: files[name] } : undefined),
  });
}

export function wordsOf(text: string, files: Record<string, string> = {}): number[] {
  return [...build(text, files).words];
}

/** `file:line:column: reason` of the error that assembling must end in. */
export function errorOf(text: string, files: Record<string, string> = {}): string {
  try {
    build(text, files);
  } catch (error) {
    if (error instanceof SourceError) return error.message.split("\n")[0].replace("dir/main.s:", "");
    throw error;
  }
  throw new Error("it assembled");
}
