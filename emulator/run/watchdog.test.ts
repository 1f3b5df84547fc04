import { describe, expect, it } from "vitest";
import { pie64 } from "../checks/kits/command.testkit.js";
import { editedFirmware, PATIENT, runMachine, scratchFile } from "../checks/kits/machine.testkit.js";
import { workload, WORKLOAD_ANSWER, workloadArguments } from "../checks/kits/workload.testkit.js";

const SMALL = ["lmem.words=32768", "page.words=64"];

function hang(file: string, pattern: RegExp, replacement: string, flags = workload()): string | undefined {
  const { exit, message } = runMachine({ ...flags, firmware: editedFirmware(file, pattern, replacement) });
  expect(exit, message).toBe(1);
  return message;
}

describe("the watchdog", PATIENT, () => {
  it("ends the command with exit 1, and names a SPARC that spins", async () => {
    const firmware = editedFirmware("sparc/local-gc.S", /^collect_locally:/m, "$& b,a .\n");
    const { exit, out, err } = await pie64(...workloadArguments(), "--firmware", firmware);
    expect({ exit, out }).toEqual({ exit: 1, out: "" });
    expect(err).toMatch(/fault at clock [\d,]+: the machine has hung: no goal has been reduced for [\d,]+ clocks/);
    expect(err).toMatch(/IU 0's SPARC keeps running, in collect_locally \(sparc\/local-gc\.S:\d+\)/);
  });

  it("names a context that spins in a collection", () => {
    const message = hang("collectors/paper/compact.s", /^compact_phase_two:/m, "$& jmp .\n", workload(1));
    expect(message).toMatch(/IU 0's UNIRED context \d keeps running, in compact_phase_two/);
  });

  it("says who waits for whom when circuits deadlock", () => {
    const message = hang("nip/variables.s", /^slave_dereference:/m, "$& recv a1\n");
    expect(message).toMatch(/no instruction has been executed/);
    const [, master, slave] = /IU (\d)'s DAAN master waits for a word from IU (\d), in dereference/.exec(message!)!;
    expect(message).toContain(`IU ${slave}'s DAAN slave waits for a word from IU ${master}, in slave_dereference`);
    expect(message).toMatch(new RegExp(`IU ${master}'s UNIRED context \\d waits for a reply`));
  });

  it("stops collections that follow each other without end", () => {
    const files = [scratchFile("grow.fl", "grow(L) :- grow([a,b,c|L]).")];
    const flags = { files, goal: "grow([])", ius: "1", lms: "6", set: SMALL };
    const message = hang("sparc/global-gc.S", /^out_of_memory:/m, "$& b schedule; clr paused\n", flags);
    expect(message).toMatch(/the machine has hung: no goal has been reduced/);
  });

  it("stops a run that only collects, though goals start between its forced collections", () => {
    const flags = { files: [scratchFile("p.fl", "p.")], goal: "p", ius: "1", gcEvery: "50000", set: SMALL };
    const message = hang("unired/goals.s", /^\.Lenter_code:/m, "$& jmp goal_given_back\n", flags);
    expect(message).toMatch(/the machine has hung: .* for \d+ global collections .* only collects/);
  });

  it("waits while each forced collection lets only one primitive finish", () => {
    const text = "p(0, S) :- S = 0.\np(#N, S) :- M is N - 1, p(M, T), S is T + 1.";
    const flags = { files: [scratchFile("p.fl", text)], goal: "p(150, S)", ius: "1", gcEvery: "1", set: SMALL };
    expect(runMachine(flags, { verify: false }).out).toBe("S = 150\n");
  });

  it("stops a placed goal that tries to leave for ever", () => {
    const goal = "call_at(p, 1), call_at(p, 1), call_at(p, 1)";
    const flags = { files: [scratchFile("place.fl", "p.")], goal, ius: "2", set: SMALL };
    const message = hang("sparc/schedule.S", /^on_place:/m, "$& b .Lput_back; dec running\n", flags);
    expect(message).toMatch(/the machine has hung: no goal has been reduced/);
  });

  it.each([
    ["reduces for ever", "loop :- loop.", "loop"],
    ["calls for ever, without a reduction", "", "G = call(G), call(G)"],
  ])("leaves a program alone that %s", (_, text, goal) => {
    const flags = { files: [scratchFile("loop.fl", text)], goal, ius: "1", set: SMALL };
    expect(runMachine(flags, { maxClocks: 2_000_000 }).status).toBe("clock-limit");
  });

  it("waits for the slowest host and the slowest SPARC", () => {
    const flags = workload(1);
    const set = [...flags.set!, "host.latency=100000", "sparc.clocks.alu=100"];
    expect(runMachine({ ...flags, gcEvery: "5000000", set }).out).toBe(WORKLOAD_ANSWER);
  });
});
