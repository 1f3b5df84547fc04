import { instructionOf } from "../../../hardware/sparc/instructions.js";
import { hex } from "../../../hardware/sparc/memory.js";
import { OPERANDS } from "./operands.js";

/** The synthetic instructions that read better than what they stand for. */
const IDIOMS: readonly (readonly [RegExp, string])[] = [
  [/^sethi 0x0, %g0$/, "nop"],
  [/^or %g0, /, "mov "],
  [/^subcc (.*), %g0$/, "cmp $1"],
  [/^orcc (%\w+), %g0, %g0$/, "tst $1"],
  [/^jmpl %i7 \+ 8, %g0$/, "ret"],
  [/^jmpl %o7 \+ 8, %g0$/, "retl"],
  [/^jmpl (.*), %g0$/, "jmp $1"],
  [/^(save|restore) %g0, %g0, %g0$/, "$1"],
];

/** Text that assembles to `word` again at `address`: `.word` if no instruction does. `nameOf` gets unsigned addresses. */
export function disassembleSparc(
  word: number,
  address: number,
  nameOf?: (address: number) => string | undefined,
): string {
  const instruction = instructionOf(word);
  if (!instruction) return `.word ${hex(word)}`;
  const operands = instruction.operands.map((kind) => OPERANDS[kind]);
  const shownBits = operands.reduce((bits, operand) => bits | operand.mask(word), instruction.bits);
  if ((word & ~shownBits) !== 0) return `.word ${hex(word)}`;

  const label = (distance: number): string => nameOf?.((address + distance) >>> 0) ?? hex(address + distance);
  const text = `${instruction.mnemonic} ${operands.map((operand) => operand.print(word, label)).join(", ")}`;
  const idiom = IDIOMS.find(([pattern]) => pattern.test(text));
  if (idiom) return text.replace(...idiom);
  return instruction.mnemonic === "sethi" ? text.replace(/0x\w+/, `%hi(${hex(word << 10)})`) : text;
}
