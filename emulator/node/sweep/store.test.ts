import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { built, PATIENT, ROOT, scratchFolder } from "../../checks/kits/machine.testkit.js";

const { readPlan } = built<typeof import("./plan.js")>("node/sweep/plan.js");
const { collect } = built<typeof import("./pool.js")>("node/sweep/pool.js");
const { Store } = built<typeof import("./store.js")>("node/sweep/store.js");

describe("a plan", PATIENT, () => {
  it("runs and stores the program and the firmware as they were when it was made", async () => {
    const folder = scratchFolder();
    const at = (name: string) => join(folder, name);
    cpSync(join(ROOT, "firmware"), at("fw"), { recursive: true });
    writeFileSync(at("p.fl"), "p(X) :- X = old.");
    const programs = [{ files: ["p.fl"], goal: "p(X)" }];
    writeFileSync(at("s.json"), JSON.stringify({ programs, firmware: "fw", settings: { ius: 1 } }));
    const plan = readPlan(at("s.json"));
    const firmware = readFileSync(at("fw/nip/main.s"));
    writeFileSync(at("p.fl"), "p(X) :- X = new.");
    writeFileSync(at("fw/nip/main.s"), "nonsense");
    const [result] = (await collect(plan.jobs, 1, plan.inputs))!;
    new Store(at("out"), plan).write(0, result);
    const stored = () => new Store(at("out"), readPlan(at("s.json"))).read(0)?.answers;
    writeFileSync(at("p.fl"), "p(X) :- X = old.");
    expect(stored()).toBeUndefined();
    writeFileSync(at("fw/nip/main.s"), firmware);
    expect([stored(), readdirSync(at("out/points")).length]).toEqual([["X = old"], 1]);
  });
});
