/**
 * Random user-mode SPARC programs that end and never fault.
 *
 * %g7 points at the middle of a scratch area and %g6 at a log, and %sp and %fp are left to `save` and `restore`.
 * Every few instructions, `checkpoint` appends all registers, Y and the condition codes to the log.
 */
import fc from "fast-check";
import { CONDITIONS } from "./conditions.js";
import { INSTRUCTIONS } from "./instructions.js";

const SCRATCH_BYTES = 256;
const STACK_BYTES = 4096;
const FRAME_BYTES = 96;
const CHECKPOINT_WORDS = 38;
const BLOCKS = 50;
const ROUNDS = 4;
/** More than the windows, so that they overflow. */
const MOST_DEPTH = 12;

/** RAM holds the stack, and then what is compared: the log, the scratch area and a round counter. */
export const COMPARED_FROM = STACK_BYTES;
const LOG_WORDS = CHECKPOINT_WORDS * (BLOCKS + 1) * ROUNDS;
export const COMPARED_BYTES = 4 * LOG_WORDS + SCRATCH_BYTES + 8;

const FREE = [1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 31];
const PAIRS = [0, 2, 4, 8, 10, 12, 16, 18, 20, 22, 24, 26, 28];
const EDGES = [0, 1, -1, 2, 3, 4, 31, 32, 0x7fffffff, -0x80000000, 0x7ffffffc, 0x80, 0x8000, 0xffff];

const named = (numbers: number[]) => fc.constantFrom(...numbers.map((n) => `%r${n}`));
const temporary = named(FREE);
const target = named([0, ...FREE]);
const source = fc.nat(31).map((n) => `%r${n}`);
const value = fc.oneof(fc.integer(), fc.constantFrom(...EDGES));
const second = fc.oneof(source, fc.integer({ min: -4096, max: 4095 }), fc.integer({ min: -2, max: 2 }));
const condition = fc.constantFrom(...CONDITIONS);
const annul = fc.constantFrom("", ",a");

function form<T extends unknown[]>(parts: { [K in keyof T]: fc.Arbitrary<T[K]> }, text: (...values: T) => string) {
  return fc.tuple<T>(...parts).map((values) => text(...values));
}

function mnemonics(second: string): fc.Arbitrary<string> {
  const plain = INSTRUCTIONS.filter(({ operands }) => operands.join() === `rs1,${second},rd`);
  return fc.constantFrom(...plain.map(({ mnemonic }) => mnemonic).filter((name) => !/tv$|^save|^restore/.test(name)));
}

const WIDTHS = { ldsb: 1, ldub: 1, stb: 1, ldstub: 1, ldsh: 2, lduh: 2, sth: 2, ld: 4, st: 4, swap: 4, ldd: 8, std: 8 };

/** A load or store, and an offset that is aligned for it. */
const transfer = form(
  [fc.constantFrom(...Object.entries(WIDTHS)), fc.nat(SCRATCH_BYTES - 1), target, named(PAIRS)],
  ([name, width], byte, single, pair) => {
    const [register, place] = [width === 8 ? pair : single, `[%g7 + ${(byte & -width) - SCRATCH_BYTES / 2}]`];
    return name.startsWith("st") ? `${name} ${register}, ${place}` : `${name} ${place}, ${register}`;
  },
);

/** One instruction, fit for a delay slot. */
const single = fc.oneof(
  { weight: 12, arbitrary: form([mnemonics("reg_or_imm"), source, second, target], (m, ...rest) => `${m} ${rest}`) },
  {
    weight: 2,
    arbitrary: form(
      [mnemonics("reg_or_count"), source, fc.oneof(source, fc.nat(31)), target],
      (m, ...rest) => `${m} ${rest}`,
    ),
  },
  { weight: 5, arbitrary: transfer },
  {
    weight: 2,
    arbitrary: fc.oneof(
      form([fc.nat(0x3fffff), target], (high, rd) => `sethi ${high}, ${rd}`),
      form([source, second], (a, b) => `wr ${a}, ${b}, %y`),
      form([target], (rd) => `rd %y, ${rd}`),
    ),
  },
);

const jumps = fc.oneof(
  form([condition, annul, single, single], (c, a, slot, skipped) => `b${c}${a} 1f; ${slot}; ${skipped}; 1:`),
  form([condition, annul, single, single], (c, a, slot, skipped) => {
    return `ba,a 2f; 1: ${skipped}; ba,a 3f; 2: b${c}${a} 1b; ${slot}; 3:`;
  }),
  // A branch in a delay slot: one instruction runs at the first target.
  form([annul, single, single], (a, first, skipped) => `ba 1f; ba${a} 2f; ${skipped}; 1: ${first}; ${skipped}; 2:`),
  form([single, single], (slot, skipped) => `call 1f; ${slot}; ${skipped}; 1:`),
  form([temporary, target, single, single], (t, rd, slot, skipped) => {
    return `sethi %hi(1f), ${t}; jmpl ${t} + %lo(1f), ${rd}; ${slot}; ${skipped}; 1:`;
  }),
);

const sequences = fc.oneof(
  form([transfer, temporary], (text, t) => {
    const [place, offset] = /\[%g7 \+ (.*)\]/.exec(text)!;
    return `mov ${offset}, ${t}; ${text.replace(place, `[%g7 + ${t}]`)}`;
  }),
  // Operands that cannot make a tagged instruction trap.
  form([fc.constantFrom("add", "sub"), source, temporary, fc.nat(2047), target], (name, a, t, n, rd) => {
    return `sra ${a}, 1, ${t}; andn ${t}, 3, ${t}; t${name}cctv ${t}, ${4 * n - 4096}, ${rd}`;
  }),
  form([condition], (c) => (c === "a" ? "iflush %g7" : `b${c} 1f; nop; t${c} 5; 1:`)),
  form([source, second, temporary], (a, b, t) => `wr ${a}, %y; ${`mulscc ${t}, ${b}, ${t};`.repeat(4)}`),
);

const item = fc.oneof(
  { weight: 8, arbitrary: single },
  { weight: 2, arbitrary: form([value, temporary], (n, rd) => `set ${n}, ${rd}`) },
  { weight: 3, arbitrary: jumps },
  { weight: 1, arbitrary: sequences },
);

const block = fc.record({
  items: fc.array(item, { minLength: 8, maxLength: 8 }),
  /** Runs of saves and of restores cross all the windows. */
  windows: fc.oneof(fc.constant(0), fc.integer({ min: -5, max: 5 })),
  restore: form([source, second, target], (...operands) => `restore ${operands}`),
});

const CHECKPOINT = "std %o6, [%g6 + 56]; call checkpoint; nop";

/** A new window's outs and locals hold whatever a trap handler left there, so they are given values. */
const SAVE = `save %sp, -${FRAME_BYTES}, %sp; call fill_window; nop`;

const ROUTINES = `
  checkpoint:
  ${[...PAIRS, 6, 30].map((n) => `std %r${n}, [%g6 + ${4 * n}]`).join("; ")}
  ${["neg", "e", "vs", "cs"].map((flag, n) => `b${flag},a 1f; st %g7, [%g6 + ${128 + 4 * n}]; 1:`).join("\n")}
  st %g1, [%g6 + 148]; rd %y, %g1; st %g1, [%g6 + 144]; ld [%g6 + 148], %g1
  retl; add %g6, ${4 * CHECKPOINT_WORDS}, %g6
  fill_window:
  ${FREE.filter((n) => n >= 8 && n < 24 && n !== 15)
    .map((n) => `xor %r${24 + (n % 6)}, ${n * 77}, %r${n}`)
    .join("; ")}
  retl; nop`;

/** Not `set`, whose length for a label is not the same in both assemblers. */
function pointAt(offset: number, rd: string): string {
  return `sethi %hi(data + ${offset}), ${rd}; or ${rd}, %lo(data + ${offset}), ${rd}`;
}

/** Text that runs from `begin` and ends at `finish`, with its RAM at `data`. The random part is `body` to `end`. */
export function randomProgram(seed: number): string {
  const blocks = fc.sample(fc.noBias(block), { seed, numRuns: BLOCKS });
  const values = fc.sample(fc.noBias(value), { seed, numRuns: FREE.length });
  let depth = 0;
  const body = blocks.map(({ items, windows, restore }) => {
    const steps = Math.max(-depth, Math.min(MOST_DEPTH - depth, windows));
    depth += steps;
    return [...items, ...Array(Math.abs(steps)).fill(steps > 0 ? SAVE : restore), CHECKPOINT].join("\n");
  });
  const counter = `[%g7 + ${SCRATCH_BYTES / 2}]`;
  return `
    begin:
    ${pointAt(STACK_BYTES - FRAME_BYTES, "%sp")}
    save %sp, -${FRAME_BYTES}, %sp ! QEMU starts in a window that is marked invalid
    ${pointAt(COMPARED_FROM, "%g6")}; ${pointAt(COMPARED_FROM + 4 * LOG_WORDS + SCRATCH_BYTES / 2, "%g7")}
    ${FREE.map((n, index) => `set ${values[index]}, %r${n}`).join("; ")}
    wr %g0, %y; tst %g0
    body:
    ${body.join("\n")}
    ${"restore\n".repeat(depth)}
    ${CHECKPOINT}
    end:
    ld ${counter}, %g1; inc %g1; cmp %g1, ${ROUNDS}; bl body; st %g1, ${counter}
    ba,a finish
    ${ROUTINES}`;
}

/** Where a compared word lies, for a message. */
export function describeWord(index: number): string {
  if (index >= LOG_WORDS) return `scratch word ${index - LOG_WORDS}`;
  const field = index % CHECKPOINT_WORDS;
  const name = field < 32 ? `%r${field}` : ["N", "Z", "V", "C", "%y", "%g1"][field - 32];
  return `${name} at checkpoint ${Math.floor(index / CHECKPOINT_WORDS)}`;
}
