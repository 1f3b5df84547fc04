/** What KL1 programs cost, in clocks on one IU. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PROGRAMS_FOLDER } from "../kits/cases.testkit.js";
import { imageOf, PATIENT, runMachine, scratchFile } from "../kits/machine.testkit.js";

function statisticsOf(file: string, goal: string, preset = "unired2") {
  const { exit, statistics, message } = runMachine({ files: [file], goal, preset, ius: "1" }, { verify: false });
  expect(exit, message).toBe(0);
  return statistics;
}

describe("on one IU", PATIENT, () => {
  it.each(["puzzle", "life", "paths", "knight"])(
    "%s.kl1 takes at most 150 clocks a reduction under unired2",
    (name) => {
      const { clocks, reductions } = statisticsOf(join(PROGRAMS_FOLDER, `${name}.kl1`), "main");
      expect(clocks / reductions).toBeLessThanOrEqual(150);
    },
  );

  it.each(["paper", "unired2"])("otherwise costs at most a quarter more than a pattern, under %s", (preset) => {
    const file = scratchFile("p.kl1", OTHERWISE);
    const [fast, slow] = ["fast(200)", "slow(200)"].map((goal) => statisticsOf(file, goal, preset).clocks);
    expect(slow).toBeLessThanOrEqual(1.25 * fast);
  });

  it("a merger's cost for each message hardly grows with the inputs that a loop has added", () => {
    const file = scratchFile("p.kl1", MERGER);
    const [few, many] = [50, 800].map((inputs) => statisticsOf(file, `main(${inputs})`).clocks / inputs);
    expect(many).toBeLessThan(2 * few);
  });
});

it("a program gets only the firmware and the library that it needs", () => {
  const labelsOf = (text: string) => {
    const { unired, compilation } = imageOf({ files: [scratchFile("p.kl1", text)], goal: "main" });
    return [...unired.labels.keys(), ...compilation.routines.map(({ name }) => name)];
  };
  const optional = ["probe_vector", "primitive_read", "await_turn", "arithmetic_error", "ghc$merge", "ghc$stdin"];
  const among = (labels: string[]) => optional.filter((label) => labels.includes(label));
  expect(among(labelsOf("main :- klicio:klicio([stdout(normal([putt(a), nl]))])."))).toEqual([]);
  expect(among(labelsOf("main :- klicio:klicio([stdin(normal(S))]), merge([getc(_)], S)@lower_priority."))).toEqual(
    optional,
  );
});

const OTHERWISE = `
fast(N) :- make(200, L), walk(L, 0, N).
slow(N) :- make(200, L), stroll(L, 0, N).
make(0, L) :- L = [].
make(K, L) :- K > 0 | L = [tile(red, round, K)|T], make(~(K - 1), T).
walk([], A, N) :- N = A.
walk([tile(blue, square, _)|T], A, N) :- walk(T, A, N).
walk([tile(red, _, _)|T], A, N) :- walk(T, ~(A + 1), N).
stroll([], A, N) :- N = A.
stroll([tile(blue, square, _)|T], A, N) :- stroll(T, A, N).
otherwise.
stroll([_|T], A, N) :- stroll(T, ~(A + 1), N).`;

const MERGER = `
main(N) :- merge(In, Out), add(N, In, _), count(Out, 0, N).
add(0, In, Go) :- In = [], Go = go.
add(N, In, Go) :- N > 0 | In = {Own, More}, send(Go, Own), add(~(N - 1), More, Go).
send(go, Out) :- Out = [message].
count([], Count, N) :- N = Count.
count([_|Out], Count, N) :- count(Out, ~(Count + 1), N).`;
