import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { imageOf, PATIENT, ROOT, scratchFolder } from "../../../checks/kits/machine.testkit.js";
import { INSTRUCTIONS, type Operand } from "../../../hardware/sparc/instructions.js";
import { hex } from "../../../hardware/sparc/memory.js";
import { gnuWords, outputOf } from "../../../hardware/sparc/peers.testkit.js";
import { assembleSparc } from "../../../checks/kits/sparc.testkit.js";
import type { Assembly } from "../assembler.js";
import { ALIASES } from "./synthetics.js";

const EACH_INSTRUCTION = 200;

/** Text with a generated value in each gap. */
function spell(strings: TemplateStringsArray, ...parts: fc.Arbitrary<unknown>[]): fc.Arbitrary<string> {
  return fc.tuple(...parts).map((values) => String.raw(strings, ...values));
}

const between = (min: number, max: number) => fc.integer({ min, max });
const register = fc.oneof(
  { weight: 8, arbitrary: spell`%${fc.constantFrom(..."goli")}${fc.nat(7)}` },
  { weight: 1, arbitrary: fc.oneof(spell`%r${fc.nat(31)}`, fc.constantFrom("%sp", "%fp")) },
);
const word = fc.integer().map(hex);
const immediate = fc.oneof(spell`${between(-4096, 4095)}`, spell`%lo(${word})`);
const second = fc.oneof(register, immediate);
const registers = fc.oneof(register, spell`${register} + ${register}`);
const address = fc.oneof(
  registers,
  immediate,
  spell`${register} + ${immediate}`,
  spell`${register} - ${fc.nat(4096)}`,
  spell`${fc.nat(4095)} + %r${fc.nat(31)}`, // GNU as takes no %sp or %fp here
);
const distance = (bits: number) => between(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1).map((n) => `. + (${4 * n})`);

const OPERAND_TEXTS: Partial<Record<Operand, fc.Arbitrary<string>>> = {
  rd: register,
  rs1: register,
  rd_even: fc.nat(15).map((pair) => `%r${2 * pair}`),
  reg_or_imm: second,
  reg_or_count: fc.oneof(register, spell`${fc.nat(31)}`),
  address,
  "[address]": spell`[${address}]`,
  "[address] asi": spell`[${registers}] ${fc.nat(255)}`,
  trap: fc.oneof(registers, spell`${fc.nat(127)}`, spell`${register} + ${fc.nat(127)}`),
  const22: fc.oneof(spell`${fc.nat(0x3fffff)}`, spell`%hi(${word})`),
  label22: distance(22),
  label30: distance(28),
};

function statement(mnemonic: string, operands: readonly Operand[]): fc.Arbitrary<string> {
  const texts = operands.map((kind) => OPERAND_TEXTS[kind] ?? fc.constant(kind));
  return fc.tuple(...texts).map((values) => `${mnemonic} ${values.join(", ")}`);
}

const one = (names: string) => fc.constantFrom(...names.split(" "));
const special = one("%y %psr %wim %tbr");

/** All but the forms that came with V8. */
const SYNTHETIC_TEXTS = [
  one("nop ret retl save restore"),
  spell`set ${fc.oneof(
    word,
    between(-5000, 5000),
    fc.nat(0x3fffff).map((high) => hex(high << 10)),
  )}, ${register}`,
  spell`${one("mov btst bset bclr btog")} ${second}, ${register}`,
  spell`mov ${special}, ${register}`,
  spell`${one("mov wr")} ${second}, ${special}`,
  spell`cmp ${register}, ${second}`,
  spell`${one("tst clr inc inccc dec deccc not neg")} ${register}`,
  spell`${one("not neg")} ${register}, ${register}`,
  spell`${one("clr clrh clrb")} [${address}]`,
  spell`jmp ${address}`,
  spell`call ${registers}`,
];

/** Each word on which the two differ, with its source line. */
function differences(ours: Assembly, theirs: Int32Array): string[] {
  expect(theirs.length).toBe(ours.words.length);
  return [...ours.words.keys()]
    .filter((at) => ours.words[at] !== theirs[at])
    .slice(0, 20)
    .map((at) => {
      const { source, line } = ours.places[at];
      return `${source.text.split("\n")[line - 1].trim()}: ours ${hex(ours.words[at])}, GNU's ${hex(theirs[at])}`;
    });
}

function compareSamples(statements: readonly fc.Arbitrary<string>[], numRuns: number): void {
  const lines = statements.flatMap((each, seed) => fc.sample(each, { seed, numRuns }));
  const text = lines.join("\n");
  expect(differences(assembleSparc(text), gnuWords(scratchFolder(), text))).toEqual([]);
  console.log(`${lines.length} statements have GNU's encoding`);
}

describe("the SPARC assembler gives the words of GNU as", PATIENT, () => {
  it("for every instruction, with random operands", () => {
    compareSamples(
      INSTRUCTIONS.map(({ mnemonic, operands }) => statement(mnemonic, operands)),
      EACH_INSTRUCTION,
    );
  });

  it("for the synthetic instructions and the other spellings", () => {
    const aliases = [...ALIASES]
      .filter(([alias]) => alias !== "flush")
      .map(([alias, real]) => statement(alias, INSTRUCTIONS.find(({ mnemonic }) => mnemonic === real)!.operands));
    compareSamples([...SYNTHETIC_TEXTS, ...aliases], EACH_INSTRUCTION);
  });

  it.each([
    ["the defaults", []],
    ["the smallest pages", ["page.words=64", "lmem.words=32768", "unired.contexts=1"]],
    ["the largest pages", ["page.words=4096", "lms=8", "preset=unired2"]],
    ...["copying", "credit", "concurrent"].map((name) => [`the ${name} collector`, [`gc.collector=${name}`]]),
  ])("for the firmware, with %s", (_, set) => {
    const { sparc, collector } = imageOf({ files: [join(ROOT, "programs/queens.fl")], goal: "queens(6, N)", set });
    const folder = scratchFolder();
    const main = join(ROOT, "firmware/sparc/main.S");
    const searched = [
      collector.folder!,
      ...["collectors/paper", "sparc", ""].map((name) => join(ROOT, "firmware", name)),
    ];
    const header = [
      ...collector.files.flatMap(({ name }) => (name.endsWith("/collector.inc") ? ["-include", name] : [])),
      ...searched.flatMap((path) => ["-I", path]),
    ];
    const text = outputOf(folder, "cpp", ["-x", "assembler-with-cpp", "-undef", "-P", ...header, main]).toString();
    // What the firmware does not define is ours to give. It defines its ports through a macro, named `port`.
    const own = new Set([...text.matchAll(/^\s*(?:\.equ|port)\s+(\w+)\s*,/gm)].map(([, name]) => name));
    const given = [...sparc.constants].filter(([name]) => !own.has(name) && /^\w+$/.test(name));
    const constants = given.map(([name, value]) => `.equ ${name}, ${value}\n`).join("");
    expect(differences(sparc, gnuWords(folder, constants + text))).toEqual([]);
  });
});
