import { describe, expect, it } from "vitest";
import { STALL_NAMES } from "./stalls.js";
import { DATA, ORIGIN, Rig } from "../checks/kits/board.testkit.js";
import { Bus } from "../hardware/lmem.js";
import { MicroProgram } from "../hardware/micro/decoder.js";
import { UNIRED_SET } from "../hardware/micro/isa.js";
import { Nip, Sparc } from "../hardware/signals.js";
import { pointerWord, Tag } from "../hardware/word.js";
import { assemble } from "../toolchain/assembler/assembler.js";
import { uniredTarget } from "../toolchain/assembler/micro/assembler.js";
import { PipelineProbe } from "../engine/observation/pipeline-probe.js";

const symbols = { DATA, ASK: Sparc.Compute, READ: Nip.Read };

/**
 * What the execute stage does in each clock from the third on, by the index of the instruction: `1` for one that is
 * executed, `bus 1` for a stall that it causes. `rival` acts before UNIRED in each clock, as the other processors do.
 */
function account(text, clocks, { contexts = 1, rival } = {}) {
  const [iu] = new Rig({ unired: text, symbols, contexts }).ius;
  const options = { origin: ORIGIN, symbols: new Map(Object.entries(symbols)), include: () => undefined };
  const program = new MicroProgram(UNIRED_SET, ORIGIN, assemble(uniredTarget, [{ name: "", text }], options).words);
  const seen = Array(clocks + 2).fill("idle");
  let clock = 0;
  const probe = new PipelineProbe(iu, iu.unired, program, {
    executed: (pc) => (seen[clock] = `${pc - ORIGIN}`),
    stalled: (cause, pc) => (seen[clock] = `${STALL_NAMES[cause]} ${pc - ORIGIN}`),
  });
  for (; clock < seen.length; clock++) {
    iu.lmem.tick(0);
    iu.commands.tick(iu.unired);
    rival?.(iu, clock - 2);
    probe.before();
    if (iu.unired.tick()) probe.after();
    else probe.slept();
  }
  return seen.slice(2).join(", ");
}

const LOAD = "addr r1, DATA\nld r2, [r1]\nseti r3, 1\nnext";

describe("the pipeline probe", () => {
  it("finds no stall in straight code, and calls a UNIRED without tasks idle", () => {
    expect(account(LOAD, 7)).toBe("0, 1, 2, 3, idle, idle, idle");
  });

  it("blames an interlock on the instruction that waits", () => {
    expect(account("ld r2, [r0 + DATA]\nadd r3, r2, r2\nnext", 4)).toBe("0, interlock 1, 1, 2");
  });

  it("blames two clocks on a taken branch, and none if other contexts fill them", () => {
    const text = "jmp 1f\ntrap\n1: next";
    expect(account(text, 4)).toBe("0, branch 0, branch 0, 2");
    expect(account(text, 6, { contexts: 3 })).toBe("0, 0, 0, 2, 2, 2");
  });

  it("tells a lost bus from a lost bank", () => {
    const claiming = (bus, address) => ({ rival: ({ lmem }, clock) => clock === 2 && lmem.claim(bus, address) });
    expect(account(LOAD, 5, claiming(Bus.Read, DATA - 1))).toBe("0, 1, bus 1, 2, 3");
    expect(account(LOAD, 5, claiming(Bus.Write, DATA))).toBe("0, 1, bank 1, 2, 3");
  });

  it("shows a fetch that lost its bank when the bubble reaches the execute stage", () => {
    const rival = ({ lmem }, clock) => clock === 0 && lmem.claim(Bus.Write, ORIGIN + 2);
    expect(account(LOAD, 5, { rival })).toBe("0, 1, fetchBank 2, 2, 3");
  });

  it("blames deref for following a chain", () => {
    const rival = ({ lmem }) => {
      lmem.words[DATA] = pointerWord(Tag.Ref, 0, DATA - 1);
      lmem.words[DATA - 1] = Tag.Unbound;
    };
    const text = `seti r1, ${pointerWord(Tag.Ref, 0, DATA)}\nderef r1\nnext`;
    expect(account(text, 7, { rival })).toBe("0, 1, dereference 1, dereference 1, dereference 1, 1, 2");
  });

  it.each([
    ["ASK", "sparcReply"],
    ["READ", "nipReply"],
  ])("says whose reply the command %s waits for, until the pipeline is full again", (command, cause) => {
    const rival = ({ commands }, clock) => clock === 3 && commands.reply(0, 5);
    const waits = Array(5).fill(`${cause} 0`).join(", ");
    expect(account(`ask r1, ${command}, r0, r0, r0\nnext`, 7, { rival })).toBe(`0, ${waits}, 1`);
  });

  it.each([
    ["ASK", "inboxFull"],
    ["READ", "nipFull"],
  ])("says which queue the command %s finds full", (command, cause) => {
    const text = `post ${command}, r0, r0, r0\n`.repeat(3) + "next";
    expect(account(text, 5)).toBe(`0, 1, 2, ${cause} 2, ${cause} 2`);
  });

  it("tells a taken command bus from a full queue", () => {
    const rival = ({ commands }, clock) => clock === 1 && commands.command(Nip.Read, 0, 0, 0, -1);
    expect(account("post ASK, r0, r0, r0\nnext", 3, { rival })).toBe("0, commandBus 0, 1");
  });
});
