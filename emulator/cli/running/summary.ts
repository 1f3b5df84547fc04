/** The few lines that follow a run. */
import { blockingText, type Statistics } from "../../run/statistics.js";
import { count, counted } from "../../run/text.js";
import { departureNotes } from "../../studies/departures.js";

const CLOCKS_PER_MILLISECOND = 10_000;

function share(part: number, whole: number): string {
  return `${whole === 0 ? 0 : Math.round((100 * part) / whole)}%`;
}

const PRESETS = {
  paper: "preset paper: it models the paper's allocation, and is no estimate of the real machine's speed",
  unired2: "preset unired2: compiled code, with indexing and last calls",
};

export function summarise(statistics: Statistics): string[] {
  const { config, clocks, reductions, suspensions, goals, alloc, gc, ius, networks, cache } = statistics;
  const busy = ius.reduce((sum, { busyClocks }) => sum + busyClocks, 0);
  const allocated = alloc.sro.words + alloc.unsro.words;
  const time = `${(clocks / CLOCKS_PER_MILLISECOND).toFixed(2)} ms at 10 MHz`;
  return [
    `${counted(clocks, "clock")} (${time}) on ${counted(ius.length, "IU")}, ${share(busy, clocks * ius.length)} busy`,
    `${counted(reductions, "reduction")}, ${counted(suspensions, "suspension")}, ${counted(goals.sent, "goal")} sent`,
    `${counted(allocated, "word")} allocated, ${share(alloc.sro.words, allocated)} of them SRO`,
    `reclaimed: ${count(gc.realtime.words)} by page counts, ` +
      `${count(gc.local.words)} in ${counted(gc.local.runs, "local collection")}, ` +
      `${count(gc.global.words)} in ${count(gc.global.runs)} global`,
    ...blockingText(networks),
    ...(cache ? [`cache: ${count(cache.hits)} of ${counted(cache.hits + cache.misses, "remote read")} hit`] : []),
    PRESETS[config.preset],
    ...departureNotes([{ settings: config }]),
  ];
}

export function warnOfFailures(failures: number, first: readonly string[]): string[] {
  if (failures === 0 || first.length === 0) return []; // a GHC program's failure is an error, reported as that
  const heading = `warning: ${counted(failures, "goal")} failed${failures > first.length ? ", first" : ""}:`;
  return [heading, ...first.map((goal) => `  ${goal}`)];
}
