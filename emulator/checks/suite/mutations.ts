/** One-instruction changes to the firmware: the slips that someone who edits it might make. */
import { recogniser } from "../../hardware/micro/decoder.js";
import { NIP_SET, Op, OPCODE_SHIFT, UNIRED_SET } from "../../hardware/micro/isa.js";
import { IMMEDIATE_BIT, instructionOf, rdOf, Shift } from "../../hardware/sparc/instructions.js";
import { disassembleNip, disassembleUnired } from "../../toolchain/assembler/micro/disassembler.js";
import type { Image } from "../../toolchain/image.js";
import { disassembleSparc } from "../../toolchain/assembler/sparc/disassembler.js";
import { type Site, sitesOf } from "./sites.js";

export interface Mutation {
  readonly kind: "dropped" | "opposite branch" | "other register" | "constant + 1";
  /** The word's constants and addresses differ from image to image, so a mutation is a function of it. */
  change(word: number): number;
}

const SPARC_NOP = 0x01000000;
/** r0 cannot be written, so this moves r1 to itself. */
const MICRO_NOP = (Op.AddImmediate << OPCODE_SHIFT) | (1 << 21) | (1 << 16);
const RECOGNISERS = { unired: recogniser(UNIRED_SET), nip: recogniser(NIP_SET) };

/** Adds to a field, which wraps round. */
function bump(kind: Mutation["kind"], shift: number, bits: number, step = 1): Mutation {
  const mask = (2 ** bits - 1) << shift;
  return { kind, change: (word) => (word & ~mask) | ((word + (step << shift)) & mask) };
}

function sparcMutations(word: number): Mutation[] {
  const { operands, timing } = instructionOf(word)!;
  if (word === SPARC_NOP || timing === "trap") return [];
  const mutations: Mutation[] = [{ kind: "dropped", change: () => SPARC_NOP }];
  if (operands.includes("label22")) mutations.push(bump("opposite branch", Shift.Condition, 4, 8));
  // The register after %g0 is scratch, so to put a discarded result there changes nothing.
  const discarded = rdOf(word) === 0 && timing !== "store";
  if (operands.includes("rd") && !discarded) mutations.push(bump("other register", Shift.Rd, 5));
  if (word >= 0) return mutations; // the formats without operands in registers
  mutations.push(bump("other register", Shift.Rs1, 5));
  // An address moves by a word, since a misaligned one would only trap.
  const step = operands.some((operand) => operand.includes("address")) ? 4 : 1;
  return [...mutations, word & IMMEDIATE_BIT ? bump("constant + 1", 0, 13, step) : bump("other register", 0, 5)];
}

function microMutations(processor: "unired" | "nip", word: number): Mutation[] {
  const { instruction, fields } = RECOGNISERS[processor](word)!;
  const mutations: Mutation[] = [{ kind: "dropped", change: () => MICRO_NOP }];
  if (instruction.op >= Op.FirstBranch && instruction.op <= Op.LastBranch) {
    mutations.push(bump("opposite branch", OPCODE_SHIFT, 6, (instruction.op - Op.FirstBranch) % 2 === 0 ? 1 : -1));
  }
  for (const { kind, shift, bits } of fields) {
    if (kind === "source" || kind === "result" || kind === "update")
      mutations.push(bump("other register", shift, bits));
    if (kind === "signed" || kind === "unsigned") mutations.push(bump("constant + 1", shift, bits));
  }
  // A word that is no instruction traps as soon as it runs, which would make a mutant too easy to catch.
  return mutations.filter(({ change }) => RECOGNISERS[processor](change(word)) && change(word) !== word);
}

/** None for a `nop` or a trap. */
export function mutationsOf({ processor, word }: Site): Mutation[] {
  return processor === "sparc" ? sparcMutations(word) : microMutations(processor, word);
}

export function describeMutant({ processor, word, pc }: Site, { change }: Mutation): string {
  const disassemble = { sparc: disassembleSparc, unired: disassembleUnired, nip: disassembleNip }[processor];
  return `${disassemble(word, pc)} -> ${disassemble(change(word), pc)}`;
}

/** A copy of the image with the change made, if the image has that instruction. */
export function mutated(image: Image, name: string, { change }: Mutation): Image {
  const site = sitesOf(image).find((each) => each.name === name);
  if (!site) return image;
  const assembly = image[site.processor];
  const index = (site.pc - assembly.origin) / (site.processor === "sparc" ? 4 : 1);
  return { ...image, [site.processor]: { ...assembly, words: assembly.words.with(index, change(site.word)) } };
}
