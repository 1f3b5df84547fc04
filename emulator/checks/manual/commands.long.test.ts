/** Types the commands of the README and the tutorial into a shell, in a folder that stands for a clone. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { describe, expect, it } from "vitest";
import { PATIENT, ROOT, scratchFolder } from "../kits/machine.testkit.js";
import { read, tokensOf } from "./pages.testkit.js";

/** `npx` must find our command, and never look for another. */
const env = { ...process.env, npm_config_offline: "true", npm_config_yes: "false" };

function newClone(): string {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(join(ROOT, "dist/emulator/cli/main.js"), join(folder, "node_modules/.bin/pie64"));
  symlinkSync(join(ROOT, "programs"), join(folder, "programs"));
  return folder;
}

function type(command: string, cwd: string): string {
  const { status, stdout, stderr } = spawnSync("bash", ["-c", command], { cwd, env, encoding: "utf8" });
  expect(status, `${command}\n${stderr}`).toBe(0);
  return stdout;
}

async function visitPanel(command: string, cwd: string): Promise<void> {
  const shell = spawn("bash", ["-c", command], { cwd, env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  const closed = once(shell, "close");
  const { value: address } = await createInterface(shell.stdout)[Symbol.asyncIterator]().next();
  expect(address, command).toMatch(/^http:\/\/127\.0\.0\.1:/);
  try {
    expect(await (await fetch(address)).text()).toContain("page.js");
  } finally {
    process.kill(-shell.pid!, "SIGINT");
    await closed;
  }
}

/** A block of another language is added to the file that the last "Save this as" has named. */
async function follow(page: string, folder: string): Promise<{ typed: number; compared: number; printed: string }> {
  const done = { typed: 0, compared: 0, printed: "" };
  let file = "";
  for (const token of tokensOf(page)) {
    if (token.type === "paragraph") file = /Save this as\s`(.*?)`/.exec(token.text)?.[1] ?? file;
    if (token.type !== "code") continue;
    if (token.lang === "console") {
      for (const [, command, shown] of `${token.text}\n`.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        expect(type(command, folder), command).toBe(shown);
        done.compared++;
      }
    } else if (token.lang === "sh") {
      for (const command of token.text.replace(/ +#.*/g, "").split(/\n| && /)) {
        // These build the project, run this test or take minutes. CI runs each of them once, elsewhere.
        if (command.startsWith("npm ")) expect(read(".ci/run") + read(".ci/check-package")).toMatch(ranBy(command));
        else if (command.startsWith("npx pie64 panel")) await visitPanel(command, folder);
        else done.printed += type(command, folder);
        done.typed++;
      }
    } else appendFileSync(join(folder, file), `${token.text}\n`);
  }
  return done;
}

const ranBy = (command: string) => new RegExp(`^(\\(cd \\S+ && )?${command}(\\)|$)`, "m");

describe("the commands", PATIENT, () => {
  it("of the README work", async () => {
    expect((await follow("README.md", newClone())).typed).toBeGreaterThan(2);
  });

  it("of the tutorial print what it shows, and draw its plot", async () => {
    const folder = newClone();
    expect(await follow("docs/learn/tutorial.md", folder)).toEqual({
      typed: 4,
      compared: 4,
      printed: expect.stringMatching(
        /Breakpoint 1, prime.*Breakpoint 2, gc global.*Watchpoint 3, C = 95.*passed on, by bug.ghc:3/s,
      ),
    });
    expect(readFileSync(join(folder, "speedup.html"), "utf8")).toContain("<svg");
  });
});
