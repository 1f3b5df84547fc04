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

/** Runs the tasks by turns. For each: its median seconds, and the median of its times over the first one's, also in CPU time. */
function byTurns(rounds, tasks) {
  const times = Array.from({ length: rounds }, () => tasks.map(whole));
  return tasks.map((_, at) => {
    const ratios = times.map((round) => round[at].seconds / round[0].seconds);
    const cpu = median(times.map((round) => round[at].cpu / round[0].cpu));
    const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
    return { seconds: median(times.map((round) => round[at].seconds)).toFixed(2), ratio: median(ratios), range, cpu };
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

/**
 * Clocks on 4 IUs, nearly all busy, by the threads. The worst runs end just as the translation comes: with a helper that
 * is ordered after 3 million busy IU-clocks, and without one it is made after 12 million.
 */
const LENGTHS = { 2: [1e6, 1.4e6, 1.8e6], 1: [3.1e6] };

export function warmUp() {
  let worst = 0;
  for (const [threads, lengths] of Object.entries(LENGTHS)) {
    for (const clocks of lengths) {
      const task = { flags: queens(9, 4), clocks, threads: Number(threads) };
      const [off, on] = byTurns(
        3,
        ["awake", "fastest"].map((evaluation) => ({ ...task, evaluation })),
      );
      const times = `${off.seconds} s without translation, and ${on.ratio.toFixed(2)} times that with it (${on.range})`;
      log(
        `${clocks.toLocaleString("en")} clocks on 4 IUs, --threads ${threads}: ${times}; ${on.cpu.toFixed(2)} times the CPU time`,
      );
      worst = Math.max(worst, on.ratio);
    }
  }
  log(`  at worst ${worst.toFixed(2)} times as long; the goal of 1.25 is ${verdict(worst <= 1.25)}`);
}

export function shortRuns() {
  for (const size of [6, 7]) {
    const { busy, wall, cpu } = inProcess("repeats.js", { flags: queens(size, 16), repeats: 64 });
    const [ratio, cpuRatio] = [wall, cpu].map(({ seconds, warm }) => seconds / warm);
    log(
      `64 seeds of ${size}-queens on 16 IUs, of ${(busy / 64e6).toFixed(1)} million busy IU-clocks each, in one worker: ${wall.seconds.toFixed(1)} s`,
    );
    log(
      `  ${ratio.toFixed(2)} times their clocks at the warm rate (${cpuRatio.toFixed(2)} in CPU time); the goal of 1.3 is ${verdict(ratio <= 1.3)}`,
    );
  }
}
