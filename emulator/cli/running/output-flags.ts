/** Reads and checks the flags that say what a run shows and writes, before the run starts. */
import { count } from "../../run/text.js";
import type { ClockRange } from "../../run/witnesses.js";
import { checkOutput, replacedFile } from "../../node/destination.js";
import { UsageError } from "../../node/files.js";
import { parseValue } from "../../node/settings.js";

export interface OutputFlags {
  readonly verify?: boolean;
  readonly verifyEnds?: boolean;
  readonly maxClocks?: string;
  readonly stats?: string;
  readonly interval?: string;
  readonly region?: string;
  readonly profile?: boolean;
  readonly profileJson?: string;
  readonly save?: string;
  readonly vcd?: string;
  readonly html?: string;
  readonly trace?: string;
  readonly traceGoals?: string;
  readonly traceOnly?: string;
  readonly traceIus?: string;
  readonly traceClocks?: string;
  readonly logLevel?: string;
  readonly threads?: string;
}

function wholeNumber(text: string): number | undefined {
  const value = parseValue(text.trim());
  return typeof value === "number" && Number.isSafeInteger(value) && value >= 0 ? value : undefined;
}

/** `start` is the clock at which the run stands. */
export function clockLimit({ maxClocks }: OutputFlags, start: number): number {
  if (maxClocks === undefined) return Infinity;
  const limit = wholeNumber(maxClocks);
  if (limit === undefined) {
    throw new UsageError(`--max-clocks must be a whole number of clocks, not ${JSON.stringify(maxClocks)}`);
  }
  if (limit >= start) return limit;
  throw new UsageError(`--max-clocks counts from clock 0, and the snapshot is at clock ${count(start)} already`);
}

export function intervalClocks({ interval, stats }: OutputFlags): number | undefined {
  if (interval === undefined) return undefined;
  if (stats === undefined) throw new UsageError("--interval needs --stats");
  const clocks = wholeNumber(interval);
  if (clocks) return clocks;
  throw new UsageError(`--interval must be a whole number of clocks from 1, not ${JSON.stringify(interval)}`);
}

export function threadLimit({ threads }: OutputFlags): number | undefined {
  const limit = threads === undefined ? undefined : wholeNumber(threads);
  if (threads === undefined || limit) return limit;
  throw new UsageError(`--threads must be a whole number from 1, not ${JSON.stringify(threads)}`);
}

export function tracedIus({ traceIus }: OutputFlags, ius: number): number[] {
  const all = Array.from({ length: ius }, (_, iu) => iu);
  if (traceIus === undefined) return all;
  const ranges = traceIus.split(",").map((part) => {
    const [, first, last = first] = /^\s*(\d+)\s*(?:(?:-|\.\.)\s*(\d+)\s*)?$/.exec(part) ?? [];
    if (Number(first) <= Number(last) && Number(last) < ius) return [Number(first), Number(last)];
    throw new UsageError(`--trace-ius takes IUs from 0 to ${ius - 1}, as in 0,4-7; not ${JSON.stringify(traceIus)}`);
  });
  return all.filter((iu) => ranges.some(([first, last]) => iu >= first && iu <= last));
}

export function tracedClocks({ traceClocks = ".." }: OutputFlags): ClockRange {
  const ends = traceClocks.split(/\.\.|-/);
  const [from, to] = ends.map((end, side) => (end.trim() === "" ? [0, Infinity][side] : wholeNumber(end)));
  if (ends.length === 2 && from !== undefined && to !== undefined && from < to) return { from, to };
  throw new UsageError(`--trace-clocks takes FROM..TO, with FROM below TO; not ${JSON.stringify(traceClocks)}`);
}

/** Only `--save` may replace `snapshot`, the file that the run was resumed from. */
export function checkOutputs(flags: OutputFlags, inputs: readonly string[], snapshot?: string): void {
  const { stats, profileJson, save, vcd, trace, html } = flags;
  if ((flags.traceIus ?? flags.traceClocks) !== undefined && (vcd ?? trace) === undefined) {
    throw new UsageError("--trace-ius and --trace-clocks need --vcd or --trace");
  }
  const { traceGoals, traceOnly } = flags;
  if (traceOnly !== undefined && traceGoals === undefined) throw new UsageError("--trace-only needs --trace-goals");
  const outputs = { stats, "profile-json": profileJson, save, vcd, trace, html, "trace-goals": traceGoals };
  const taken = new Map<string, string>();
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    checkOutput(path, snapshot === undefined || flag === "save" ? inputs : [...inputs, snapshot]);
    const real = replacedFile(path);
    if (real === undefined) continue;
    if (taken.has(real)) throw new UsageError(`--${taken.get(real)} and --${flag} both name ${path}`);
    taken.set(real, flag);
  }
}
