import { format } from "prettier";
import { expect, it } from "vitest";
import {
  CACHE_INSTRUCTIONS,
  CLASSES,
  COMMON_INSTRUCTIONS,
  type FieldFormat,
  FIELDS,
  type Instruction,
  NIP_INSTRUCTIONS,
  NIP_SET,
  OPCODE_SHIFT,
  UNIRED_INSTRUCTIONS,
  COLLECTOR_PRIMITIVES,
  UNIRED_SET,
  Vector,
} from "../../../hardware/micro/isa.js";
import { Tag, Word } from "../../../hardware/word.js";
import { ALIASES, operandSyntax } from "./assembler.js";

const KINDS: Record<FieldFormat["kind"], string> = {
  result: "A register that is written",
  source: "A register that is read",
  update: "A register that is read and written",
  signed: "A signed constant",
  unsigned: "An unsigned constant",
  relative: "A code address, held as its signed distance from this instruction",
  absolute: "A word address",
  tag: "A tag, such as `TAG_LIST`, held as its minor and major bits",
  class: "The name of a class",
};

const TAGS = {
  Integer: Tag.Integer,
  Frame: Tag.Frame,
  Ref: Tag.Ref,
  List: Tag.List,
  Struct: Tag.Struct,
  Link: Tag.Link,
  Hook: Tag.Hook,
  Entry: Tag.Entry,
  Atom: Tag.Atom,
  Functor: Tag.Functor,
  Unbound: Tag.Unbound,
};

const code = (text: string) => `\`${text}\``;
const written = (name: string, operands: readonly string[]) => code(`${name} ${operands.join(", ")}`.trimEnd());

function table(head: string[], rows: (string | number)[][]): string {
  return [head, head.map(() => "-"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function instructionTable(instructions: readonly Instruction[]): string {
  const rows = instructions.map(({ name, operands, op, meaning }) => [
    written(name, operands.map(operandSyntax)),
    op,
    meaning,
  ]);
  return table(["Instruction", "Opcode", "Effect"], rows);
}

function membersOf(has: (word: number) => boolean): string {
  const tags = Object.entries(TAGS).filter(([, tag]) => has(tag));
  if (tags.length > 0) return tags.map(([name]) => name).join(", ");
  return `the ${has(Word.Mark) ? "mark" : "flag"} bit`;
}

const FIELD_ROWS = [...new Set(Object.values(KINDS))].map((holds) => [
  holds,
  Object.entries(FIELDS)
    .filter(([, { kind }]) => KINDS[kind] === holds)
    .map(([name, { shift, bits }]) => `${code(name)} ${shift + bits - 1}–${shift}`)
    .join(", "),
]);
const CLASS_LIST = CLASSES.map(({ name, has }) => {
  const members = membersOf(has);
  return members.toLowerCase() === name ? code(name) : `${code(name)} (${members})`;
}).join(", ");
const ALIAS_LIST = Object.entries(ALIASES)
  .map(([alias, { operands, means }]) => `- ${written(alias, operands)} is ${written(means[0], means.slice(1))}.`)
  .join("\n");

const VECTOR_ROWS = [
  [Vector.NoRoom, "`new`", "The open heap page is too full", "The words in `r1`, the objects in `r2`"],
  [Vector.Unify, "`bind`, `bindp`", "`s` is no Ref to a local word that is Unbound", "The two terms in `r1` and `r2`"],
  [Vector.SliceEnd, "`execute`", "The count in `r29` reaches 0", "No return address"],
];

const PAGE = `# UNIRED and NIP instructions

Generated from the instruction tables by \`npx vitest run -u emulator/toolchain/assembler/micro/reference.test.ts\`.

UNIRED and the NIP share a tagged datapath, a format and a core of instructions. Both sets are chosen.
[architecture.md](../design/architecture.md) gives the word layout and the timing, and [assembler.md](assembler.md) the syntax
of labels, expressions and macros.

## Registers and addresses

Each UNIRED context has ${UNIRED_SET.registers} registers and each NIP ${NIP_SET.registers}. \`r0\` is zero and cannot be written.
There are no condition codes and no delay slots.

A register holds an address as a pointer does, in bits 31 to ${Word.LocationShift}. The displacement in \`[a + int]\` counts
words, and may be left out. A base that is no pointer addresses the IU's own LMEM, so \`[r0 + 5]\` is word 5. The NIP
ignores a base's IU field. On UNIRED, \`cas\`, \`fadd\` and \`mark\` on a word of another IU are a hardware fault.

\`\`\`
; UNIRED: r2 = the number of cells in the list in r1, as an integer word.
length: mov     r2, r0
1:      deref   r1
        bnot    r1, list, 2f
        addi    r2, r2, 1 << WORD_INTEGER_SHIFT
        ld      r1, [r1 + 1]
        jmp     1b
2:      ret
\`\`\`

## Format

An instruction is one word: the opcode in bits 31 to ${OPCODE_SHIFT}, and a field for each operand. Other bits are ignored.
A word executes as \`trap\` if its opcode, a register or its class does not exist on that processor, or if it writes \`r0\`.

${table(["Holds", "Fields and their bits"], FIELD_ROWS)}

## Classes

\`bis\` and \`bnot\` test a word's low six bits for one of these, numbered from 0:

${CLASS_LIST}.

## On both processors

${instructionTable(COMMON_INSTRUCTIONS)}

## On UNIRED

${instructionTable(UNIRED_INSTRUCTIONS)}

\`deref\` changes only a Ref. It stops at the first word that is no Ref, or at the Ref to a variable that is open. A Ref
into another IU goes to the NIP's Dereference command, whose reply becomes the result.

\`expect\`, \`new\`, \`bind\`, \`bindp\` and \`execute\` serve the \`unired2\` preset. Each does its common case in one pass
through the pipeline, with at most one word of LMEM. In the other cases the last four call a vector near the start of the
code, with the return address in \`r31\`:

${table(["Offset", "Called by", "When", "With"], VECTOR_ROWS)}

\`r29\` holds the address of the last \`execute\`'s target in bits ${Word.AddressBits - 1} to 0, and above them a count that each \`execute\`
takes one off. The value that \`bind\` is given must be no Ref, or it could make a loop of variables.

## UNIRED's primitives for the global collector

They are the paper's Mark and Backward and the steps of Morris's two phases, which \`firmware/collectors/paper/mark.s\` and
\`compact.s\` put together. Each makes at most one access to LMEM in an issue, and all addresses are local. A word is
_live_ if it has a collector bit. A call leaves its return address in \`r31\`.

${instructionTable(COLLECTOR_PRIMITIVES)}

## On the NIP

${instructionTable(NIP_INSTRUCTIONS)}

A master's \`next\` puts the command's operands in \`r1\` to \`r3\` and jumps to address 1 + command − \`NIP_FIRST\`. A slave
that executes \`connect\`, \`connectleast\`, \`release\` or \`reply\` causes a hardware fault.

### For the cache of remote words

These are an [extension](../design/scalable.md), and a fault without it.

${instructionTable(CACHE_INSTRUCTIONS)}

## What the assembler adds

${ALIAS_LIST}
- \`const d, value\` loads any word: with \`seti\` if the value fits, or else with \`sethi\` and \`ori\`.
- A conditional branch whose target is out of reach becomes the opposite branch over a \`jmp\`, and
  such an \`expect\` takes three words. \`fork\` and the collector's primitives have no far form.
- The last registers of \`post\` and \`ask\` may be left out, and are then \`r0\`.
`;

it("docs/reference/instructions.md matches the instruction tables", async () => {
  await expect(await format(PAGE, { parser: "markdown" })).toMatchFileSnapshot(
    "../../../../docs/reference/instructions.md",
  );
});
