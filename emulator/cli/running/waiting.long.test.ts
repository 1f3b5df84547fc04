import { expect, it } from "vitest";
import { built, PATIENT } from "../../checks/kits/machine.testkit.js";

const { Run } = built<typeof import("../../run/run.js")>("run/run.js");
const { InputPending } = built<typeof import("../../run/streams.js")>("run/streams.js");
const { hashState } = built<typeof import("../../run/state-copy.js")>("run/state-copy.js");
const { runThreads } = built<typeof import("../../node/threads.js")>("node/threads.js");
const { compile, builderOfProgram } = built<typeof import("../../library/program.js")>("library/program.js");

const COUNT = `
main :- klicio:klicio([stdin(normal([gett(T)|In]))]), read(T, In).
read(end_of_file, In) :- In = [].
otherwise.
read(_, In) :- In = [gett(T)|More], read(T, More).`;
const INPUT = "one(1). two([b]). three.\n";

it.for(["awake", "translated"] as const)(
  "a clock that has waited for input ends as any other, when %s",
  PATIENT,
  (evaluation) => {
    const settings = { ius: 2, "lmem.words": 65_536, "gc.every": 3000 };
    const { image } = builderOfProgram(compile({ name: "p.kl1", text: COUNT }, { settings }), "test");
    const [hurried, waiting] = [false, true].map((waits) => {
      const bytes = [...Buffer.from(INPUT)];
      let [ready, stops] = [!waits, 0];
      const input = () => {
        if (!ready) throw new InputPending();
        ready = !waits;
        return Uint8Array.from(bytes.splice(0, 3));
      };
      const run = new Run(image, {
        print() {},
        input,
        evaluation: waits ? evaluation : "awake",
        threads: runThreads(2),
      });
      for (; !run.advance(Infinity); ready = true) stops++;
      return { stops, hash: hashState(run.machine) };
    });
    expect(waiting).toEqual({ stops: Math.ceil(INPUT.length / 3) + 1, hash: hurried.hash });
  },
);
