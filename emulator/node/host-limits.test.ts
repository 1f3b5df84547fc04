import { expect, test } from "vitest";
import { cpuQuota } from "./host-limits.js";

const V1 = { "cpu/cpu.cfs_quota_us": "150000\n", "cpu/cpu.cfs_period_us": "100000\n" };

test.each([
  [
    "version 2, from an ancestor",
    "0::/job/step\n",
    { "job/step/cpu.max": "max 100000\n", "job/cpu.max": "300000 100000\n" },
    3,
  ],
  ["version 2, in a container", "0::/\n", { "cpu.max": "50000 100000\n" }, 0.5],
  ["version 1, whose group is mounted as the root", "3:cpuset:/\n2:cpu,cpuacct:/docker/a\n", V1, 1.5],
  ["version 1, without one", "1:cpu:/\n", { ...V1, "cpu/cpu.cfs_quota_us": "-1\n" }, Infinity],
  ["another system", "", {}, Infinity],
])("the quota of %s", (_, groups, files: Record<string, string>, quota) => {
  const read = (path: string) =>
    path === "/proc/self/cgroup" ? groups : (files[path.slice("/sys/fs/cgroup/".length)] ?? "");
  expect(cpuQuota(read)).toBe(quota);
});
