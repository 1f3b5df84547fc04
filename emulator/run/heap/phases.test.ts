/** One-line bugs are planted in the release's firmware, which never changes, and in the shipped one. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64 } from "../../checks/kits/command.testkit.js";
import { editedFirmware, PATIENT, ROOT, runMachine } from "../../checks/kits/machine.testkit.js";
import { workload, WORKLOAD_ANSWER, workloadArguments } from "../../checks/kits/workload.testkit.js";

const RELEASED = join(ROOT, "emulator/checks/released/6b62f0f/firmware");
const [MARK, COMPACT, NIP, LOCAL] = ["unired/mark.s", "unired/compact.s", "nip/collect.s", "sparc/local-gc.S"];
const HOOKS_NOT_FOLLOWED = [/(bis +child, hook, )\S+/, "$1.Lcell_done"] as const;

const planted = (file, pattern, replacement, verify = true) =>
  runMachine({ ...workload(), firmware: editedFirmware(file, pattern, replacement, RELEASED) }, { verify });

describe("the checks of each phase", PATIENT, () => {
  it.each([1, 4, 64])("pass the release's firmware on %i IUs", (ius) => {
    const { out, statistics } = runMachine({ ...workload(ius), gcEvery: "3000", firmware: RELEASED });
    expect([out, statistics.gc.global.runs > 1]).toEqual([WORKLOAD_ANSWER, true]);
  });

  it.each([
    ["marking: a reachable word is not marked", MARK, ...HOOKS_NOT_FOLLOWED],
    ["marking: a pointer is left reversed", MARK, /st +t1, \[parent\]/, ""],
    ["marking: a remote pointer has no Remote-Mark entry", MARK, /post +NIP_REMOTE_MARK.*/, ""],
    ["marking: SYSTEM_MARKED_WORDS does not count", MARK, /fadd .*/, ""],
    [
      "marking: the Remote-Mark entry .* has the wrong target",
      NIP,
      /st +target, \[found \+ ENTRY_TARGET\]/,
      "$&\n st zero, [found]\n jmp 2f\n2:",
    ],
    ["phase one: a pointer that leads down lacks", COMPACT, /(?<=\.Lpoints_at_itself\n) +thread +here/, ""],
    ["phase one: a Morris chain is left threaded", COMPACT, /bis +word, flagged, \.Ldown_target/, ""],
    ["phase one: the Remote-Mark entry .* lacks its target's new address", COMPACT, /(?<=\[t1\]\n) +thread +here/, ""],
    ["phase two: a remote pointer is not restored", COMPACT, /post +NIP_RESTORE, new, word/, ""],
    ["phase two: IU . has counted .* fewer as reclaimed", "sparc/global-gc.S", /tally +COUNTER_GLOBAL_WORDS.*/, ""],
    ["a local collection on IU .: a pointer is left reversed", LOCAL, /st +t0, \[t1\]/, ""],
    ["a local collection on IU .: a goalframe has changed", LOCAL, /st +t0, \[to\]/, ""],
    [
      "a local collection on IU .: page .* is free, and not in the list",
      "sparc/pages.S",
      /st +t1, \[4 \* SYSTEM_FREE_LIST\]/,
      "",
    ],
  ])("stop after %s", (message, file, pattern, replacement) => {
    expect(planted(file, pattern, replacement).message).toMatch(new RegExp(`verification failed after ${message}`));
  });

  it("name the word, its old address, the path to it and the way to its last write", () => {
    const { message } = runMachine({
      ...workload(1),
      firmware: editedFirmware("collectors/paper/mark.s", ...HOOKS_NOT_FOLLOWED),
    });
    const [, clock, word] = /^fault at clock (\d+): .* after marking: .*\n {2}word +(\S+) \(\2 before/.exec(message!)!;
    expect(message).toMatch(/\n {2}expected +0x\w+ +(.*), marked\n {2}found +0x\w+ +\1\n/);
    expect(message).toMatch(
      /\n {2}path +IU 0's \w+ goals -> link \S+ -> goalframe of \S+ \S+ -> variable \S+ -> hook /,
    );
    expect(message).toContain(`last-write ${word} ${clock}`);
  });

  it.each([
    ["marking", MARK, /bnot +child, marked, mark_next_cell/, "jmp .Lcell_done", "(mark_next_cell|backward)"],
    ["phase one", COMPACT, /lea +here, \[here - GROUP\]/, "", "scan_down"],
    ["a local collection on IU 0", LOCAL, /add +from, size, from/, "nop", "slide_next"],
  ])("find a loop in %s well before the watchdog", (stage, file, pattern, replacement, routine) => {
    const { message, statistics } = planted(file, pattern, replacement);
    expect(message).toMatch(new RegExp(`failed during ${stage}: it has hung.*\n.* keeps running, in ${routine}`));
    const firmware = editedFirmware(file, pattern, replacement, RELEASED);
    const unchecked = runMachine({ ...workload(), firmware }, { verify: "ends", maxClocks: 2 * statistics.clocks });
    expect(unchecked.status).toBe("clock-limit");
  });

  it("say in which phase the hardware found a fault", () => {
    expect(planted(COMPACT, /mov +new, a0/, "trap").message).toMatch(/trap.*\nThis happened during phase one/);
  });

  it("are suggested by a fault without them", async () => {
    const flags = [...workloadArguments(), "--firmware", editedFirmware(COMPACT, /mov +new, a0/, "trap", RELEASED)];
    const [plain, verified] = [await pie64(...flags), await pie64(...flags, "--verify-ends")];
    expect([plain.exit, verified.exit]).toEqual([1, 1]);
    expect([plain.err.includes("with --verify"), verified.err.includes("with --verify")]).toEqual([true, false]);
  });
});
