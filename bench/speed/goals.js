/** The parts of the benchmark that judge whole runs by the wall clock, each against its goal. */
import { log } from "node:console";
import { file, inProcess, median } from "./measures.js";

const queens = (size, ius) => ({
  files: [file("../../programs/queens.fl")],
  goal: `queens(${size}, N)`,
  ius: `${ius}`,
});
const whole = (task) => inProcess("whole.js", task);
const verdict = (met) => (met ? "met" : "MISSED");

/** Runs the tasks by turns. For each: its median seconds, and the median of its times over the first one's. */
function byTurns(rounds, tasks) {
  const times = Array.from({ length: rounds }, () => tasks.map((task) => whole(task).seconds));
  return tasks.map((_, at) => {
    const ratios = times.map((round) => round[at] / round[0]);
    const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
    return { seconds: median(times.map((round) => round[at])).toFixed(2), ratio: median(ratios), range };
  });
}

export function threads() {
  const [two, one] = byTurns(
    5,
    [2, 1].map((threads) => ({ flags: queens(9, 64), threads })),
  );
  log(`9-queens on 64 IUs: ${one.seconds} s on one thread, ${two.seconds} s on two`);
  log(`  ${one.ratio.toFixed(2)} times as fast (${one.range}); the goal of 1.5 is ${verdict(one.ratio >= 1.5)}`);
}

export function wholeRuns() {
  for (const ius of [1, 4, 64]) {
    const runs = Array.from({ length: 3 }, () => whole({ flags: queens(9, ius), beside: true }))
      .map((run) => ({ ...run, ratio: run.busy / run.seconds / run.yardstick }))
      .sort((one, other) => one.ratio - other.ratio);
    const { seconds, busy, clocks, yardstick, ratio } = runs[1];
    const range = `${runs[0].ratio.toFixed(3)} to ${runs[2].ratio.toFixed(3)}`;
    const speeds = `${(busy / seconds / 1e6).toFixed(1)} M/s beside avr8js's ${(yardstick / 1e6).toFixed(1)}`;
    log(
      `9-queens on ${ius} IUs: ${seconds.toFixed(1)} s, ${speeds}, ${((seconds * 1e7) / clocks).toFixed(1)} times the real machine's time`,
    );
    log(
      `  ${ratio.toFixed(3)} of avr8js (${range}); the goal of 0.3 is ${verdict(ratio >= 0.3)}; 0.5 takes ${(0.5 / ratio).toFixed(2)} times the speed`,
    );
  }
}

/** On code of each processor, on a phase and on a word. None is ever hit. */
const BREAKPOINTS = [
  "break mark_root",
  "break sparc:collect_globally",
  "break remote_mark",
  "break gc global",
  "watch 0:0",
];

export function watching() {
  const ways = {
    "--profile": { profile: true },
    "continue past breakpoints": { commands: [...BREAKPOINTS, "continue"] },
  };
  for (const ius of [1, 64]) {
    const [plain, ...others] = byTurns(
      5,
      [{}, ...Object.values(ways)].map((way) => ({ flags: queens(8, ius), ...way })),
    );
    log(`8-queens on ${ius} IUs: ${plain.seconds} s`);
    Object.keys(ways).forEach((name, at) => {
      const { ratio, range } = others[at];
      log(`  ${name}: ${ratio.toFixed(2)} times as long (${range}); the goal of 1.3 is ${verdict(ratio <= 1.3)}`);
    });
  }
}

/** By the number of IUs. The worst end just as the translation comes, and longer ones gain. */
const LENGTHS = { 1: [1e5, 1e6, 2e6, 4e6, 6e6, 1e7], 4: [1e5, 3e5, 6e5, 1e6, 1.5e6, 3e6], 64: [1e5, 2e5] };

export function warmUp() {
  let [worst, noise] = [0, 0];
  for (const [ius, lengths] of Object.entries(LENGTHS)) {
    for (const clocks of lengths) {
      const [off, on, offAgain] = byTurns(
        7,
        ["awake", "fastest", "awake"].map((evaluation) => ({ flags: queens(9, ius), clocks, evaluation })),
      );
      const times = `${off.seconds} s without translation, and ${on.ratio.toFixed(2)} times that with it (${on.range})`;
      log(`${clocks.toLocaleString("en")} clocks on ${ius} IUs: ${times}`);
      worst = Math.max(worst, on.ratio);
      noise = Math.max(noise, offAgain.ratio);
    }
  }
  log(`  at worst ${worst.toFixed(2)} times as long; the goal of 1 is ${verdict(worst <= 1)}`);
  log(`  the same measure gives ${noise.toFixed(2)} for a run without translation against itself`);
}
