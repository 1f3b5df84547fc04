/** A Slurm job array that runs a sweep's shards. */
import { join, resolve } from "node:path";
import { PACKAGE_ROOT } from "../files.js";

function quoted(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** By default an array has at most 1,001 tasks, from 0. Shards count from 1. */
export const USUAL_MOST_SHARDS = 1000;

export function slurmScript(
  specification: string,
  folder: string,
  shards: number,
  threads: number,
  flags: readonly string[],
): string {
  const main = join(PACKAGE_ROOT, "dist/emulator/cli/main.js");
  const command = [process.execPath, main, "sweep", resolve(specification), "--out", resolve(folder), ...flags].map(
    quoted,
  );
  // Slurm reads its own lines without a shell, and takes % for a pattern.
  const log = `${join(resolve(folder).replaceAll("%", "%%"), "shard-")}%a.log`;
  return `#!/bin/sh
# Submit with sbatch. Every node must see these paths. The shard that ends last merges the results.
#SBATCH --job-name=pie64
#SBATCH --array=1-${shards}
#SBATCH --cpus-per-task=${threads}
${/["\\\n]/.test(log) ? "" : `#SBATCH --output="${log}"\n`}exec ${command.join(" ")} \\
  --shard "$SLURM_ARRAY_TASK_ID/${shards}" --jobs "\${SLURM_CPUS_PER_TASK:-${threads}}"
`;
}
