import { describe, expect, it } from "vitest";
import { DATA, openPage, Rig, type RigOptions, STAGES, take, vectorFor } from "../checks/kits/board.testkit.js";
import { NOBODY } from "./command-bus.js";
import { Bus } from "./lmem.js";
import { Area, Nip, Port, Sparc } from "./signals.js";
import { pointerWord, Tag } from "./word.js";

const at = (iu: number, address = DATA) => pointerWord(Tag.Ref, iu, address);
const SYMBOLS = { DONE: Sparc.Done, CELLS: Area.Cells };

/** The microprogram of one command. Instructions are separated by `|` or by lines. */
function load(command: Nip, text: string, options: RigOptions = {}) {
  const rig = new Rig({ nip: vectorFor(command) + text.replaceAll("|", "\n"), symbols: SYMBOLS, ...options });
  const post = (iu: number, a = 0, b = 0, c = 0) => rig.ius[iu].commands.command(command, a, b, c, NOBODY);
  const report = (iu = 0) => take(rig.ius[iu].commands.inbox).slice(1, 4);
  const untilReport = () => rig.until(() => !rig.ius[0].commands.inbox.empty);
  return { rig, post, report, untilReport };
}

describe("a master NIP", () => {
  it("sleeps until a command comes, and runs its routine with the operands in r1 to r3", () => {
    const { rig, post, report } = load(Nip.Bind, "post DONE, r3, r2, r1 | next");
    expect(rig.ius[0].masters.map((master) => master.tick())).toEqual([false, false]);
    post(0, 1, 2, 3);
    rig.tick(3);
    expect(report()).toEqual([3, 2, 1]);
    expect(rig.ius[0].masters.map(({ instructions }) => instructions)).toEqual([0, 2]);
  });

  it("executes an instruction a clock, taken branches too", () => {
    const { post, untilReport } = load(Nip.Read, "1: addi r1, r1, -1 | bnz r1, 1b | post DONE | next");
    post(0, 10);
    const [dispatch, loop, posting, delivery] = [1, 20, 1, 1];
    expect(untilReport()).toBe(dispatch + loop + posting + delivery);
  });

  it("repeats an instruction that loses its bus", () => {
    const { rig, post } = load(Nip.Write, "st r2, [r1] | next");
    const { lmem, masters } = rig.ius[0];
    post(0, at(0), 9);
    rig.tick();
    lmem.tick(0);
    lmem.claim(Bus.Write, 0);
    expect([masters[1].tick(), lmem.read(DATA)]).toEqual([true, 0]);
    rig.tick();
    expect([lmem.read(DATA), masters[1].instructions]).toEqual([9, 2]);
  });

  it("waits for room in the SPARC's inbox", () => {
    const { rig, post, report } = load(Nip.Read, "post DONE, r1 | post DONE, r2 | post DONE, r3 | next");
    post(0, 1, 2, 3);
    expect(rig.tick(20).ius[0].masters[1].idle).toBe(false);
    expect(report()[0]).toBe(1);
    expect(rig.tick(2).ius[0].masters[1].idle).toBe(true);
    expect([report()[0], report()[0]]).toEqual([2, 3]);
  });
});

describe("a pair of NIPs", () => {
  const exchange = (ending: string, serve: string) =>
    `connect r1 | start serve | send r1 | recv r4 | release | ${ending} | next
     serve: recv r1 | ${serve} | send r2 | next`;

  it("serves UNIRED's remote load", () => {
    const unired = `const r1, ${at(2)}\nld r2, [r1]\nnext`;
    const { rig } = load(Nip.Read, exchange("reply r4", "ld r2, [r1]"), { unired });
    rig.ius[2].lmem.write(DATA, -123);
    rig.until();
    expect([rig.register(2), rig.daan.statistics().connections, rig.pan.statistics().connections]).toEqual([
      -123, 1, 0,
    ]);
  });

  it.each([0, 1])("reads a word of IU %i in four crossings of the network and nine clocks more", (iu) => {
    const { post, untilReport } = load(Nip.Read, exchange("post DONE, r4", "ld r2, [r1]"));
    post(0, at(iu));
    expect(untilReport()).toBe(4 * STAGES + 9);
  });

  it("lets one of two masters win a compare-and-swap", () => {
    const { rig, post, report } = load(Nip.Bind, exchange("post DONE, r4", "cas r2, [r1], r0, r1"));
    post(0, at(2));
    post(1, at(2));
    rig.tick(80);
    expect(new Set([report(0)[0], report(1)[0]])).toEqual(new Set([0, at(2)]));
    expect(rig.daan.quiet).toBe(true);
  });

  it("allocates in the least loaded IU", () => {
    const { rig, post, report, untilReport } = load(
      Nip.SendGoal,
      `connectleast | start serve | recv r4 | release | post DONE, r4 | next
       serve: seti r1, 2 | alloc r2, CELLS, r1, r1 | send r2 | next`,
    );
    [5, 9, 1].forEach((value, iu) => rig.ius[iu].controls.write(Port.PanLoad, value));
    for (const board of rig.ius) openPage(board, Area.Cells, 600, 610);
    rig.tick(STAGES);
    post(0);
    untilReport();
    expect(report()[0]).toBe(pointerWord(Tag.Link, 2, 600));
  });

  it.each([1, 8])("streams words in order to a slower slave through a window of %i", (window) => {
    const { rig, post, untilReport } = load(
      Nip.Write,
      `connect r1 | start serve | send r1
       1: addi r2, r2, -1 | send r2 | bnz r2, 1b
       recv r4 | release | post DONE | next
       serve: recv r1
       2: recv r2 | st r2, [r1] | lea r1, [r1 + 1] | nop | nop | nop | bnz r2, 2b
       send r0 | next`,
      { window },
    );
    post(0, at(1), 20);
    untilReport();
    expect([...rig.ius[1].lmem.words.subarray(DATA, DATA + 20)]).toEqual([...Array(20).keys()].reverse());
  });

  it.each([
    ["a slave that opens a circuit", "connect r1 | start 1f | recv r1 | 1: connect r0", "is a slave"],
    ["a start outside the microprogram", "connect r1 | start 999 | recv r1", "jumps to 999"],
    ["a send without a circuit", "send r1", "without a circuit"],
    ["a reply to a posted command", "reply r1", "does not wait"],
    ["running off the end", "nop", "executes a trap"],
  ])("faults on %s", (_, text, message) => {
    const { rig, post } = load(Nip.Read, text);
    post(0, at(1));
    expect(() => rig.tick(40)).toThrow(message);
  });
});
