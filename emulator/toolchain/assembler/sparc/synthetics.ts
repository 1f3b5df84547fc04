/** The SPARC's synthetic instructions, but for `set`, whose length depends on its value. */
import { isRegister, splitAddress } from "./operands.js";

export interface Synthetic {
  /** The mnemonic, then a capital letter for each operand. */
  readonly form: string;
  readonly meaning: string;
  readonly when?: (operands: readonly string[]) => boolean;
}

const isSpecial = (text: string): boolean => /^%(y|psr|wim|tbr)$/.test(text);

/** The first that fits is taken. */
export const SYNTHETICS: readonly Synthetic[] = [
  { form: "nop", meaning: "sethi 0, %g0" },
  { form: "mov S, R", meaning: "rd S, R", when: ([from]) => isSpecial(from) },
  { form: "mov X, S", meaning: "wr %g0, X, S", when: ([, to]) => isSpecial(to) },
  { form: "mov X, R", meaning: "or %g0, X, R" },
  { form: "wr X, S", meaning: "wr %g0, X, S" },
  { form: "cmp R, X", meaning: "subcc R, X, %g0" },
  { form: "tst R", meaning: "orcc R, %g0, %g0" },
  { form: "clr R", meaning: "or %g0, %g0, R", when: ([operand]) => isRegister(operand) },
  { form: "clr M", meaning: "st %g0, M" },
  { form: "clrh M", meaning: "sth %g0, M" },
  { form: "clrb M", meaning: "stb %g0, M" },
  { form: "inc R", meaning: "add R, 1, R" },
  { form: "inc X, R", meaning: "add R, X, R" },
  { form: "inccc R", meaning: "addcc R, 1, R" },
  { form: "inccc X, R", meaning: "addcc R, X, R" },
  { form: "dec R", meaning: "sub R, 1, R" },
  { form: "dec X, R", meaning: "sub R, X, R" },
  { form: "deccc R", meaning: "subcc R, 1, R" },
  { form: "deccc X, R", meaning: "subcc R, X, R" },
  { form: "not R", meaning: "xnor R, %g0, R" },
  { form: "not Q, R", meaning: "xnor Q, %g0, R" },
  { form: "neg R", meaning: "sub %g0, R, R" },
  { form: "neg Q, R", meaning: "sub %g0, Q, R" },
  { form: "btst Q, R", meaning: "andcc Q, R, %g0", when: ([mask]) => isRegister(mask) },
  { form: "btst X, R", meaning: "andcc R, X, %g0" },
  { form: "bset X, R", meaning: "or R, X, R" },
  { form: "bclr X, R", meaning: "andn R, X, R" },
  { form: "btog X, R", meaning: "xor R, X, R" },
  { form: "jmp A", meaning: "jmpl A, %g0" },
  { form: "call A", meaning: "jmpl A, %o7", when: ([target]) => splitAddress(target) !== undefined },
  { form: "ret", meaning: "jmpl %i7 + 8, %g0" },
  { form: "retl", meaning: "jmpl %o7 + 8, %g0" },
  { form: "save", meaning: "save %g0, %g0, %g0" },
  { form: "restore", meaning: "restore %g0, %g0, %g0" },
  { form: "unimp", meaning: "unimp 0" },
];

const CONDITION_ALIASES = Object.entries({ "": "a", z: "e", nz: "ne", geu: "cc", lu: "cs" });

/** Other spellings of real instructions. */
export const ALIASES: ReadonlyMap<string, string> = new Map([
  ...CONDITION_ALIASES.flatMap(([alias, real]): [string, string][] => [
    [`b${alias}`, `b${real}`],
    [`b${alias},a`, `b${real},a`],
    [`t${alias}`, `t${real}`],
  ]),
  ...Object.entries({ stub: "stb", stsb: "stb", stuh: "sth", stsh: "sth", flush: "iflush" }),
]);

export interface Written {
  readonly mnemonic: string;
  readonly operands: readonly string[];
}

function parse(text: string): Written {
  const [mnemonic, ...operands] = text.replace(" ", ", ").split(", ");
  return { mnemonic, operands };
}

const RULES = new Map<string, { form: Written; meaning: Written; when: Synthetic["when"] }[]>();
for (const synthetic of SYNTHETICS) {
  const form = parse(synthetic.form);
  const rule = { form, meaning: parse(synthetic.meaning), when: synthetic.when };
  RULES.set(form.mnemonic, [...(RULES.get(form.mnemonic) ?? []), rule]);
}

export function isSynthetic(mnemonic: string): boolean {
  return RULES.has(mnemonic);
}

/** The real instruction that a statement stands for; a real one stands for itself. */
export function realInstruction(mnemonic: string, operands: readonly string[]): Written {
  const rule = RULES.get(mnemonic)?.find(
    ({ form, when }) => form.operands.length === operands.length && (when?.(operands) ?? true),
  );
  if (!rule) return { mnemonic: ALIASES.get(mnemonic) ?? mnemonic, operands };
  return {
    mnemonic: rule.meaning.mnemonic,
    operands: rule.meaning.operands.map((text) => operands[rule.form.operands.indexOf(text)] ?? text),
  };
}
