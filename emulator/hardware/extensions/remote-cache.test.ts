import { describe, expect, it } from "vitest";
import { DATA, openPage, Rig, take, vectorFor } from "../../checks/kits/board.testkit.js";
import { Area, Nip } from "../signals.js";
import { integerWord, pointerWord, Tag } from "../word.js";
import { Cached } from "./remote-cache.js";

const LINE = 512;
const far = (tag: Tag, offset = 0) => pointerWord(tag, 1, LINE + offset);
const SEVEN = integerWord(7);

function cached(unired: string, pointer: number): Rig {
  const rig = new Rig({
    unired: `sethi r1, ${pointer >>> 16}\n ori r1, r1, ${pointer & 0xffff}\n${unired}\n next`,
    cache: 16,
  });
  rig.ius[0].cache!.keep(pointer, SEVEN);
  return rig;
}

describe("UNIRED with a cache", () => {
  it.each([
    ["ld r2, [r1]", Tag.List],
    ["ld r2, [r1]", Tag.Struct],
    ["mov r2, r1\n deref r2", Tag.Ref],
    ["mov r2, r1\n expect r2, integer, 1f\n1:", Tag.Ref],
  ])("hits in the clocks of a local read: %s", (code, tag) => {
    const [remote, local] = [far(tag), pointerWord(tag, 0, DATA)].map((pointer) => cached(code, pointer));
    local.ius[0].lmem.write(DATA, SEVEN);
    expect([remote.until(), remote.register(2)]).toEqual([local.until(), SEVEN]);
  });

  it("asks the NIP to fill the line on a miss", () => {
    const rig = cached("ld r2, [r1 + 1]", far(Tag.List)).tick(10);
    expect(take(rig.ius[0].commands.daanMaster)).toEqual([Nip.Read, far(Tag.List, 1), 0, 1, 0]);
  });

  it.each([Tag.Frame, Tag.Link, Tag.Hook, Tag.Entry])(
    "neither looks up nor keeps what tag %i leads to, which is overwritten, moved or freed by its page's count",
    (tag) => {
      const rig = cached("ld r2, [r1]", far(tag)).tick(10);
      expect(take(rig.ius[0].commands.daanMaster)).toEqual([Nip.Read, far(tag), 0, 0, 0]);
    },
  );

  it("reads as it would without one while the host has turned it off", () => {
    const rig = cached("ld r2, [r1]", far(Tag.List));
    rig.ius[0].cache!.turn(false);
    expect(take(rig.tick(10).ius[0].commands.daanMaster)).toEqual([Nip.Read, far(Tag.List), 0, 0, 0]);
  });

  it("drops a word that it overwrites", () => {
    const rig = cached("st r0, [r1]", far(Tag.Struct)).tick(10);
    expect(rig.ius[0].cache!.lookUp(far(Tag.Struct))).toBe(Cached.Miss);
  });
});

describe("a cache", () => {
  it("keeps no unbound variable, and nothing while it is off", () => {
    const cache = new Rig({ cache: 16 }).ius[0].cache!;
    cache.keep(far(Tag.Ref), Tag.Unbound);
    cache.keep(far(Tag.Ref, 1), pointerWord(Tag.Hook, 2, 600));
    cache.turn(false);
    cache.keep(far(Tag.Ref, 2), SEVEN);
    cache.turn(true);
    expect(cache.contents()).toEqual([]);
  });

  it("forgets a line that another displaces", () => {
    const cache = new Rig({ cache: 16 }).ius[0].cache!;
    cache.keep(far(Tag.List), SEVEN);
    cache.keep(far(Tag.List, 17), SEVEN);
    expect([0, 16, 17].map((offset) => cache.lookUp(far(Tag.List, offset)))).toEqual([Cached.Miss, Cached.Miss, SEVEN]);
  });
});

describe("a line", () => {
  const each = (name: string) => [0, 1, 2, 3].map((word) => `${name} [r1 + ${word}]`).join("\n");
  const nip = `${vectorFor(Nip.Read)} connect r1\n start slave\n send r1\n ${each("fill")}\n release\n next
    slave: recv r1\n ${each("stream")}\n next`;

  /** Which words of a line of IU 0 reach IU 1, when IU 0's UNIRED has run so far. */
  function fetched(unired: string, top: number, prepare: (rig: Rig) => void = () => {}): boolean[] {
    const rig = new Rig({ nip, unired, cache: 16 });
    const [owner, reader] = rig.ius;
    for (let word = 0; word < 4; word++) owner.lmem.write(LINE + word, SEVEN);
    openPage(owner, Area.Heap, LINE + top, LINE + 64);
    prepare(rig.tick(20));
    reader.commands.command(Nip.Read, pointerWord(Tag.List, 0, LINE + 1), 0, 0, -1);
    rig.tick(40);
    return reader.cache!.contents()[0].words.map((word) => word === SEVEN);
  }
  const allocate = "seti r1, 2\n alloc r2, 1, r1, r1\n";

  it("has no word above the open page's top", () => {
    expect(fetched("next", 3)).toEqual([true, true, true, false]);
  });

  it("has none that a reduction has allocated, until that has ended", () => {
    expect(fetched(`${allocate} 1: jmp 1b`, 2)).toEqual([true, true, false, false]);
    expect(fetched(`${allocate} next`, 2)).toEqual([true, true, true, true]);
  });

  it("crosses the network at a word a clock", () => {
    const rig = new Rig({ nip, cache: 16 });
    const [owner, reader] = rig.ius;
    for (let word = 0; word < 4; word++) owner.lmem.write(LINE + word, SEVEN);
    reader.commands.command(Nip.Read, pointerWord(Tag.List, 0, LINE), 0, 0, -1);
    const held = () => reader.cache!.contents()[0]?.words.filter((word) => word !== undefined).length ?? 0;
    rig.until(() => held() > 0);
    expect([held(), (rig.tick(), held()), (rig.tick(2), held())]).toEqual([1, 2, 4]);
  });
});
