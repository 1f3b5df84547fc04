import { describe, expect, it } from "vitest";
import { PATIENT, scratchFolder } from "../../checks/kits/machine.testkit.js";
import { instructionOf, INSTRUCTIONS } from "./instructions.js";
import { hex } from "./memory.js";
import { bigEndianWords, callPeer, gnuLink, outputOf } from "./peers.testkit.js";
import { COMPARED_BYTES, COMPARED_FROM, describeWord, randomProgram } from "./random-code.testkit.js";
import { SPARC_MEMORY_BASE } from "./memory.js";
import { Rig, windowHandlers } from "../../checks/kits/sparc.testkit.js";
import { Trap } from "./traps.js";

const PROGRAMS = 300;
const WINDOWS = 8;
const RAM_BYTES = COMPARED_FROM + COMPARED_BYTES;
/** The program lies this far into both memories, and its RAM that far, so all addresses are the same. */
const [PROGRAM_AT, RAM_AT] = [0x2000, 0x6000];

const EXIT = "clr %o0; mov 1, %g1; ta 0x10";

/** Under Linux, which QEMU stands in for, the program writes its results out and exits. */
function linkForQemu(folder: string, program: string): void {
  const text = `
    .section .program, "awx"
    table: ba,a begin
    finish: mov 1, %o0; set data + ${COMPARED_FROM}, %o1; set ${COMPARED_BYTES}, %o2; mov 4, %g1; ta 0x10; ${EXIT}
    .org ${PROGRAM_AT}
    ${program}
    .org ${RAM_AT}
    data: .skip ${RAM_BYTES}`;
  gnuLink(folder, text, ".program");
}

/** On our SPARC it runs in user mode, under handlers that do what Linux does about windows. */
function forUs(program: string, handlers = windowHandlers(WINDOWS)): string {
  return `
    table: ba,a boot
    ${handlers}
    boot: set table, %g1; wr %g1, %tbr; wr 2, %wim; wr 0x20, %psr; ba,a begin
    finish: done: nop
    .skip table + ${PROGRAM_AT} - .
    ${program}
    .skip table + ${RAM_AT - 4} - .`;
}

/** Our SPARC's RAM at the end. Counts the instructions of the random part, and notes what each was. */
function runOurs(program: string, executed: Map<string, number>): Int32Array {
  const rig = new Rig(forUs(program), { windows: WINDOWS, dataWords: RAM_BYTES / 4 });
  const [body, end, done] = ["body", "end", "done"].map((label) => rig.address(label));
  const { sparc } = rig;
  const counts = new Int32Array(rig.words.length);
  for (let clock = 0; sparc.pc !== done; clock++) {
    if (clock > 1_000_000) throw new Error("the program does not end");
    const { pc, instructions } = sparc;
    sparc.tick();
    if (sparc.instructions > instructions && pc >= body && pc < end) counts[(pc - SPARC_MEMORY_BASE) / 4]++;
  }
  rig.words.forEach((word, at) => {
    const name = counts[at] > 0 && instructionOf(word)!.mnemonic;
    if (name) executed.set(name, (executed.get(name) ?? 0) + counts[at]);
  });
  return (rig.state.arrays.get("sparc.data") as Int32Array).subarray(COMPARED_FROM / 4);
}

describe("our SPARC and QEMU's", PATIENT, () => {
  it("give random programs the same registers, condition codes and memory, every few instructions", () => {
    const folder = scratchFolder();
    const executed = new Map<string, number>();
    for (let seed = 1; seed <= PROGRAMS; seed++) {
      const program = randomProgram(seed);
      linkForQemu(folder, program);
      const theirs = bigEndianWords(outputOf(folder, "qemu-sparc", ["program"]));
      const ours = runOurs(program, executed);
      expect(theirs.length).toBe(ours.length);
      const at = ours.findIndex((word, index) => word !== theirs[index]);
      if (at >= 0) expect.fail(`seed ${seed}: ${describeWord(at)} is ${hex(ours[at])}, and ${hex(theirs[at])} on QEMU`);
    }
    const total = [...executed.values()].reduce((sum, count) => sum + count);
    console.log(`${total} instructions of ${executed.size} kinds in ${PROGRAMS} programs agree with QEMU`);
    expect(total).toBeGreaterThan(1_000_000);
    const missed = INSTRUCTIONS.filter(
      ({ mnemonic, summary }) => !executed.has(mnemonic) && !summary.includes("privileged"),
    );
    expect(missed.map(({ mnemonic }) => mnemonic)).toEqual(["ta", "unimp"]); // which always trap
  });

  const ANY_TRAP = `
    .skip table + 16 - .
    .rept 255
    rd %tbr, %g5; ba,a done; nop; nop
    .endr`;

  it.each([
    ["nop", Trap.None],
    ["unimp 0", Trap.IllegalInstruction],
    [".word 0xc2190000 ! ldd into an odd register", Trap.IllegalInstruction],
    ...["rd %psr, %l0", "rd %wim, %l0", "rd %tbr, %l0", "wr %l0, %psr", "wr %l0, %wim", "wr %l0, %tbr", "rett %g4"]
      .concat("lda [%g4] 10, %l0", "sta %l0, [%g4] 10", "swapa [%g4] 10, %l0")
      .map((text) => [text, Trap.PrivilegedInstruction] as const),
    ...["ld [%g4 + 2], %l0", "lduh [%g4 + 1], %l0", "ldsh [%g4 + 1], %l0", "ldd [%g4 + 4], %l0", "sth %l0, [%g4 + 1]"]
      .concat("st %l0, [%g4 + 1]", "std %l0, [%g4 + 4]", "swap [%g4 + 2], %l0", "jmp %g4 + 2; nop")
      .map((text) => [text, Trap.NotAligned] as const),
    ["taddcctv %g4, 1, %l0", Trap.TagOverflow],
    ["taddcctv %g4, %g4, %l0", Trap.TagOverflow],
    ["tsubcctv %g4, 2, %l0", Trap.TagOverflow],
    ["ta 0x55", Trap.Software + 0x55],
    ["mov 0x50, %l0; cmp %l0, 1; tg %l0 + 7", Trap.Software + 0x57],
    ["cmp %g0, 1; tg 0x55", Trap.None],
    ["ba,a finish; unimp 0", Trap.None],
  ] as const)("take the same trap at %s", (text, trap) => {
    const program = `begin: set data, %g4\n${text}\nba,a finish`;
    const folder = scratchFolder();
    linkForQemu(folder, program);
    const { status, signal, stderr } = callPeer(folder, "qemu-sparc", ["program"]);
    const [, unhandled] = /Unhandled trap: (0x\w+)/.exec(stderr.toString()) ?? [];
    const signals: Record<string, Trap> = { SIGILL: Trap.IllegalInstruction, SIGBUS: Trap.NotAligned };
    const theirs = signal ? signals[signal] : Number(status === 0 ? Trap.None : unhandled);
    const ours = (new Rig(forUs(program, ANY_TRAP)).run().get("g5")[0] >> 4) & 255;
    const signalled = trap === Trap.PrivilegedInstruction ? Trap.IllegalInstruction : trap; // both are SIGILL
    expect({ ours, theirs }, stderr.toString()).toEqual({ ours: trap, theirs: signalled });
  });
});
