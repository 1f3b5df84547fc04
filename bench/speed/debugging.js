/** What `why` and `--trace-goals` cost, on one thread: in CPU time beside the debugger's run, and in memory. */
import { log } from "node:console";
import { file, inProcess } from "./measures.js";

const program = (name, goal, more) => ({ files: [file(`../../programs/${name}`)], goal, ...more });
const RUNS = {
  "queens, paper, 64 IUs": program("queens.fl", "queens(7, N)"),
  "queens, unired2, 4 IUs": program("queens.fl", "queens(8, N)", { preset: "unired2", ius: "4" }),
  // The shortest reductions that there are, so the replay weighs most.
  "nreverse, unired2, 1 IU": program("nreverse.fl", "nreverse_test(900, N)", { preset: "unired2", ius: "1" }),
};
/** Its memory is small, so that all of it is in use early. */
const STEADY = program("queens.fl", "queens(11, N)", { preset: "unired2", ius: "1", lms: "64" });
const STEADY_CLOCKS = 2_000_000;

export function debugging() {
  for (const [name, flags] of Object.entries(RUNS)) {
    const { cpu, asking } = inProcess("whole.js", { flags, commands: ["continue"], ask: "why N", threads: 1 });
    log(`${name}: why takes ${(asking / cpu).toFixed(2)} times the ${cpu.toFixed(1)} s of the run so far`);
  }
  const peaks = [1, 4, 16].map((times) => {
    const { megabytes, events } = inProcess("whole.js", {
      flags: STEADY,
      clocks: times * STEADY_CLOCKS,
      trace: true,
      threads: 1,
    });
    return `${Math.round(megabytes)} MB after ${events} events`;
  });
  log(`queens on 1 IU of 64 pages, traced: a peak of ${peaks.join(", ")}`);
}
