/** Types the steps of docs/learn/own-collector.md into a shell. Each must print the lines that the page shows. */
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { PATIENT, ROOT, scratchFolder } from "../kits/machine.testkit.js";

const BLOCK = /^```(sh|text)\n(.*?)^```/gms;
const DIVIDER = "=== the next step ===";
/** `npx` must find our command, and never look for another. */
const env = { ...process.env, npm_config_offline: "true", npm_config_yes: "false" };

/** .ci/check-package names a folder in which the package is really installed. */
function userFolder(): string {
  if (process.env.INSTALLED_IN) return process.env.INSTALLED_IN;
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/pie64"));
  symlinkSync(join(ROOT, "dist/emulator/cli/main.js"), join(folder, "node_modules/.bin/pie64"));
  return folder;
}

it("the tutorial on collectors goes as it says, and its collector passes a short soak", PATIENT, () => {
  const blocks = [...readFileSync(join(ROOT, "docs/learn/own-collector.md"), "utf8").matchAll(BLOCK)];
  const script = blocks.map(([, kind, text]) => (kind === "sh" ? text : `echo '${DIVIDER}'`));
  const options = { cwd: userFolder(), env, encoding: "utf8" } as const;
  const outputs = spawnSync("bash", ["-c", ["exec 2>&1", ...script].join("\n")], options).stdout.split(DIVIDER);

  const expected = blocks.filter(([, kind]) => kind === "text").map(([, , text]) => text.trim().split("\n"));
  expect(expected.length).toBeGreaterThan(5);
  expected.forEach((lines, step) => {
    for (const line of lines) expect(outputs[step], `step ${step + 1}`).toContain(line);
  });
  expect(outputs.at(-2)).toMatch(/^4 +paper +[\d,]+ .*\n4 +\.\/mine +[\d,]+ /m);
  expect(outputs.slice(-3).join()).not.toMatch(/verification failed|wrong|rejected|\bfault/);

  const flags = "--collector ./mine --programs 40 --long 4 --fillers 0 --heaps 20 --shrink 0".split(" ");
  const soak = spawnSync(process.execPath, [join(ROOT, "dist/emulator/checks/scripts/soak.js"), ...flags], options);
  expect(soak.status, soak.stdout + soak.stderr).toBe(0);
});
