/** What a container or a cluster allows this process. Only Linux tells. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

type Reader = (path: string) => string;

/** Empty if it cannot be read. */
function readOrNothing(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** As by `ulimit -v`. Node aborts if a new thread finds too little. */
export function addressSpaceIsLimited(): boolean {
  return /^Max address space +\d/m.test(readOrNothing("/proc/self/limits"));
}

/** In processors: the least of the process's cgroups and their ancestors, in version 1 or 2. */
export function cpuQuota(read: Reader = readOrNothing): number {
  let least = Infinity;
  for (const [, controllers, group] of read("/proc/self/cgroup").matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)) {
    if (controllers !== "" && !controllers.split(",").includes("cpu")) continue;
    // A container may see its own group as the root, where this ends.
    for (let path = group, last = ""; path !== last; [last, path] = [path, posix.dirname(path)]) {
      const file = (name: string): string => read(posix.join("/sys/fs/cgroup", controllers && "cpu", path, name));
      const [quota, period] = controllers
        ? [file("cpu.cfs_quota_us"), file("cpu.cfs_period_us")]
        : file("cpu.max").split(" ");
      if (Number(quota) > 0 && Number(period) > 0) least = Math.min(least, Number(quota) / Number(period));
    }
  }
  return least;
}

let processors: number | undefined;

/** Node 20 counts those that the process may run on, whatever its share of their time. */
export function usableProcessors(): number {
  return (processors ??= Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota()))));
}
