/** What the observed run of `pie64 explain` costs beside a plain one, on one thread: in CPU time, and in memory. */
import { log } from "node:console";
import { file, inProcess } from "./measures.js";

const program = (name, goal, more) => ({ files: [file(`../../programs/${name}`)], goal, ...more });
const RUNS = {
  "queens, paper, 64 IUs": [program("queens.fl", "queens(11, N)"), 300_000],
  "knight, unired2, 64 IUs": [program("knight.kl1", "tours(3, 7, N)", { preset: "unired2" }), 1_400_000],
  // The shortest reductions that there are, so the replay weighs most.
  "nreverse, unired2, 1 IU": [program("nreverse.fl", "nreverse_test(3000, _L)", { preset: "unired2", ius: "1" }), 20e6],
};
/** Its memory is small, so that all of it is in use early. */
const STEADY = program("nreverse.fl", "nreverse_test(3000, _L)", { preset: "unired2", ius: "4", lms: "64" });
const STEADY_CLOCKS = 3_000_000;

const measure = (flags, clocks, explain) => inProcess("whole.js", { flags, clocks, explain, threads: 1 });

export function explaining() {
  for (const [name, [flags, clocks]] of Object.entries(RUNS)) {
    const [plain, observed] = [false, true].map((explain) => measure(flags, clocks, explain).cpu);
    log(`${name}: explaining takes ${(observed / plain).toFixed(2)} times the ${plain.toFixed(1)} s of a plain run`);
  }
  const [short, long] = [1, 10].map((times) => measure(STEADY, times * STEADY_CLOCKS, true));
  const peak = ({ megabytes, clocks }) => `${Math.round(megabytes)} MB after ${clocks} clocks`;
  log(`nreverse on 4 IUs of 64 pages, explained: a peak of ${peak(short)}, and of ${peak(long)}`);
}
