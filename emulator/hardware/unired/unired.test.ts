import { describe, expect, it } from "vitest";
import { DATA, openPage, ORIGIN, Rig, type RigOptions, take } from "../../checks/kits/board.testkit.js";
import { NOBODY } from "../command-bus.js";
import { Bus } from "../lmem.js";
import { Area, Counter, Nip, Port, Sparc } from "../signals.js";
import { atomWord, pointerWord, Tag, Word } from "../word.js";

/** The clocks before the first instruction reaches the execute stage. */
const FILL = 2;
const ref = (address: number, iu = 0) => pointerWord(Tag.Ref, iu, address);
const SYMBOLS = {
  LOCAL: ref(DATA),
  REMOTE: ref(DATA, 1),
  CONTEXT: Port.Context,
  READ: Nip.Read,
  DONE: Sparc.Done,
  FRAMES: Area.Frames,
  REDUCTIONS: Counter.Reductions,
};

/** Instructions are separated by `|` or by lines. */
function load(text: string, options: RigOptions = {}) {
  const rig = new Rig({ unired: text.replaceAll("|", "\n"), symbols: SYMBOLS, ...options });
  return { rig, ...rig.ius[0] };
}

const clocksOf = (text: string, contexts = 1) => load(text, { contexts }).rig.until();

describe("UNIRED's pipeline", () => {
  it("executes an instruction a clock, forwarding results", () => {
    const { rig, unired } = load("seti r1, 3 | add r1, r1, r1 | add r2, r1, r1 | next");
    expect([rig.until(), unired.instructions, rig.register(2)]).toEqual([FILL + 4, 4, 12]);
  });

  it.each([
    ["holds the use of a load for a clock", "addi r2, r1, 1 | nop", 1],
    ["holds nothing if an instruction lies between a load and its use", "nop | addi r2, r1, 1", 0],
  ])("%s", (_, text, held) => {
    const { rig, lmem } = load(`ld r1, [r0 + DATA] | ${text} | next`);
    lmem.write(DATA, 41);
    expect([rig.until(), rig.register(2)]).toEqual([FILL + 4 + held, 42]);
  });

  it("does not hold one context for another's load", () => {
    expect(clocksOf("ld r1, [r0 + DATA] | addi r1, r1, 1 | next", 2)).toBe(FILL + 2 * 3);
  });

  it("keeps a later write to the register of a load", () => {
    const { rig } = load("ld r1, [r0 + DATA] | seti r1, 7 | next");
    rig.until();
    expect(rig.register(1)).toBe(7);
  });

  it("loses two clocks to a taken branch, and discards what it fetched", () => {
    expect(clocksOf("bz r0, 1f | trap | trap | 1: next")).toBe(FILL + 2 + 2);
    expect(clocksOf("bnz r0, 1f | 1: next")).toBe(FILL + 2);
  });

  it.each([3, 4])("fills those clocks from other contexts when there are %i", (contexts) => {
    const loop = "seti r1, 10 | 1: addi r1, r1, -1 | bnz r1, 1b | next";
    expect(clocksOf(loop, contexts)).toBe(FILL + contexts * 22);
  });

  it("loses a fetch to a load from the same bank", () => {
    const clocks = (bank: number) => clocksOf(`ld r1, [r0 + 512 + ${bank}] | nop | nop | nop | next`);
    expect([clocks(3), clocks(15)]).toEqual([FILL + 6, FILL + 5]);
  });

  it("stalls while another unit has the bus", () => {
    const { rig, lmem, unired } = load("seti r1, 9 | st r1, [r0 + DATA] | nop | next");
    rig.tick(FILL + 2);
    for (let clock = 0; clock < 5; clock++) {
      lmem.tick(0);
      lmem.claim(Bus.Write, 0);
      unired.tick();
    }
    expect([unired.instructions, lmem.read(DATA)]).toEqual([2, 0]);
    expect([rig.until(), lmem.read(DATA)]).toEqual([2, 9]);
  });
});

describe("UNIRED's contexts", () => {
  it("switch on a remote load, and resume with the reply", () => {
    const { rig, commands, unired } = load(
      `in r1, CONTEXT | bnz r1, other | const r2, REMOTE | ld r3, [r2 + 1] | addi r4, r3, 1 | next
       other: seti r4, 5 | 1: addi r4, r4, -1 | addi r5, r5, 2 | bnz r4, 1b | next`,
      { contexts: 2 },
    );
    rig.tick(60);
    expect([rig.register(4), rig.register(5, 1), unired.idle, unired.tick()]).toEqual([0, 10, false, false]);
    expect(take(commands.daanMaster)).toEqual([Nip.Read, ref(DATA + 1, 1), 0, 0, 0]);
    commands.reply(0, 41);
    rig.until();
    expect(rig.register(4)).toBe(42);
  });

  it("wait for a remote store, whose reply changes no register", () => {
    const { rig, commands } = load("const r1, REMOTE | seti r2, 8 | st r2, [r1] | addi r3, r2, 1 | next");
    expect(rig.tick(20).register(3)).toBe(0);
    expect(take(commands.daanMaster)).toEqual([Nip.Write, ref(DATA, 1), 8, 0, 0]);
    commands.reply(0, 77);
    rig.until();
    expect([0, 2, 3].map((index) => rig.register(index))).toEqual([0, 8, 9]);
  });

  it("all stall on a full NIP buffer, until it has room", () => {
    const { rig, commands } = load(
      "in r1, CONTEXT | bnz r1, 1f | post READ | post READ | next | 1: addi r2, r2, 1 | jmp 1b",
      { contexts: 2, buffers: 1 },
    );
    const counted = rig.tick(20).register(2, 1);
    expect(rig.tick(20).register(2, 1)).toBe(counted);
    take(commands.daanMaster);
    expect(rig.tick(20).register(2, 1)).toBeGreaterThan(counted);
    expect(take(commands.daanMaster)).toEqual([Nip.Read, 0, 0, 0, NOBODY]);
  });

  it("ask the SPARC, and each get their own answer", () => {
    const { rig, commands } = load("in r1, CONTEXT | seti r2, 6 | ask r3, DONE, r2, r1, r2 | next", { contexts: 2 });
    rig.tick(20);
    const asked = new Set([take(commands.inbox), take(commands.inbox)]);
    expect(asked).toEqual(new Set([0, 1].map((context) => [Sparc.Done, 6, context, 6, context])));
    commands.reply(1, 11);
    rig.tick();
    commands.reply(0, 10);
    rig.until();
    expect([rig.register(3, 0), rig.register(3, 1)]).toEqual([10, 11]);
  });

  it("take a task from the queue, with its argument in r1", () => {
    const { rig, commands, unired } = load("next | task: addi r2, r1, 1 | next");
    rig.until();
    commands.task(rig.labels.get("task")!, 4);
    rig.until();
    expect([rig.register(2), unired.tasks]).toEqual([5, 1]);
  });

  it("fork while one is free", () => {
    const { rig, commands } = load(
      `next
       parent: fork r2, r1, child | fork r3, r1, child | next
       child: addi r4, r1, 1 | next`,
      { contexts: 2 },
    );
    rig.until();
    commands.task(rig.labels.get("parent")!, 30);
    rig.until();
    expect([rig.register(2), rig.register(3), rig.register(4), rig.register(4, 1)]).toEqual([1, 0, 0, 31]);
  });
});

describe("deref", () => {
  /** Dereferences a pointer to the first of these variables. */
  function follow(...contents: number[]) {
    const loaded = load("seti r1, LOCAL | deref r1 | mov r2, r1 | next");
    contents.forEach((content, index) => loaded.lmem.write(DATA + 16 * index, content));
    return loaded;
  }

  it("is issued again for each bound variable, at four clocks each", () => {
    const short = follow(atomWord(3)).rig;
    const long = follow(ref(DATA + 16), ref(DATA + 32), atomWord(3)).rig;
    expect([short.until(), long.until()]).toEqual([FILL + 5, FILL + 5 + 2 * 4]);
    expect([short.register(2), long.register(2)]).toEqual([atomWord(3), atomWord(3)]);
  });

  it.each([Tag.Unbound, pointerWord(Tag.Hook, 0, 700)])("stops at the pointer to a variable that holds %i", (open) => {
    const { rig } = follow(ref(DATA + 16), open);
    rig.until();
    expect(rig.register(2)).toBe(ref(DATA + 16));
  });

  it("passes any other word without a hold", () => {
    expect(clocksOf("seti r1, 16 | deref r1 | mov r2, r1 | next")).toBe(FILL + 4);
  });

  it("hands a chain that leaves the IU to the NIP", () => {
    const { rig, commands } = follow(ref(DATA, 2));
    rig.tick(20);
    expect(take(commands.daanMaster)).toEqual([Nip.Dereference, ref(DATA, 2), 0, 0, 0]);
    commands.reply(0, atomWord(3));
    rig.until();
    expect(rig.register(2)).toBe(atomWord(3));
  });
});

describe("UNIRED", () => {
  it("returns from a call", () => {
    const { rig } = load("call twice | call twice | next | twice: addi r1, r1, 2 | ret");
    rig.until();
    expect(rig.register(1)).toBe(4);
  });

  it("updates words atomically, giving the old value", () => {
    const { rig, lmem } = load(`seti r1, LOCAL | seti r2, 16 | fadd r3, [r1], r2 | mark r4, [r1]
      cas r5, [r1], r2, r0 | cas r6, [r1], r5, r1 | next`);
    rig.until();
    expect([3, 4, 5, 6].map((index) => rig.register(index))).toEqual([0, 16, 16 | Word.Mark, 16 | Word.Mark]);
    expect(lmem.read(DATA)).toBe(ref(DATA));
  });

  it("gives each context its own block while there is room, and tallies for all", () => {
    const board = load("seti r1, 4 | alloc r2, FRAMES, r1, r1 | tally REDUCTIONS | next", { contexts: 3 });
    openPage(board, Area.Frames, 600, 610);
    board.rig.until();
    const links = [600, 604].map((address) => pointerWord(Tag.Link, 0, address));
    expect(new Set([0, 1, 2].map((context) => board.rig.register(2, context)))).toEqual(new Set([...links, 0]));
    expect(board.controls.counters[Counter.Reductions]).toBe(3);
  });

  it.each([
    ["trap", "executes a trap"],
    ["nop", "executes a trap"],
    [".word 0xffffffff", "no instruction"],
    ["jmp 1", "jumps to 1, outside the code"],
    [`st r0, [r0 + ${ORIGIN}] | next`, "writes code"],
    ["const r1, REMOTE | mark r2, [r1] | next", "updates a word of another IU"],
  ])("faults on the program %s", (text, message) => expect(() => clocksOf(text)).toThrow(message));

  it("faults on a reply for a context that does not wait", () => {
    expect(() => load("next").unired.resume(0, 1)).toThrow("does not wait");
  });
});
