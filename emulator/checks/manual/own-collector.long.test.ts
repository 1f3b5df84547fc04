/** Types the steps of docs/learn/own-collector.md into a shell. Each must print the lines that the page shows. */
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { PATIENT, ROOT, scratchFolder } from "../kits/machine.testkit.js";

const BLOCK = /^```(sh|text)\n(.*?)^```/gms;
const DIVIDER = "=== the next step ===";
/** The real npm would build the project again, under the other tests. */
const TOOLS = `
npx() { "$NODE" "$ROOT/dist/emulator/cli/main.js" "\${@:2}"; }
npm() { "$NODE" "$ROOT/dist/emulator/checks/scripts/$2.js" "\${@:4}"; }
exec 2>&1`;

it("the tutorial on collectors goes as it says", PATIENT, () => {
  const blocks = [...readFileSync(join(ROOT, "docs/learn/own-collector.md"), "utf8").matchAll(BLOCK)];
  const script = blocks.map(([, kind, text]) => (kind === "sh" ? text : `echo '${DIVIDER}'`));
  const cwd = scratchFolder();
  cpSync(join(ROOT, "firmware"), join(cwd, "firmware"), { recursive: true });
  symlinkSync(join(ROOT, "programs"), join(cwd, "programs"));
  const env = { ...process.env, ROOT, NODE: process.execPath };
  const outputs = spawnSync("bash", ["-c", [TOOLS, ...script].join("\n")], { cwd, env, encoding: "utf8" }).stdout;

  const expected = blocks.filter(([, kind]) => kind === "text").map(([, , text]) => text.trim().split("\n"));
  expect(expected.length).toBeGreaterThan(5);
  expected.forEach((lines, step) => {
    for (const line of lines) expect(outputs.split(DIVIDER)[step], `step ${step + 1}`).toContain(line);
  });
});
