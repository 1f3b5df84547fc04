/** Helix, key by key through tmux, with the set-up that the manual gives. `HELIX` names its program; by default `hx`. */
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { PATIENT, ROOT, scratchFolder } from "../../../checks/kits/machine.testkit.js";

const HELIX = process.env.HELIX ?? "hx";

it("stops at a clause, shows its variables, steps, and answers why", PATIENT, async () => {
  execFileSync(HELIX, ["--version"]);
  const folder = scratchFolder();
  const [, setUp] = /```toml\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/tasks/editors.md"), "utf8"))!;
  mkdirSync(join(folder, "helix"));
  writeFileSync(join(folder, "helix/languages.toml"), setUp);
  symlinkSync(join(ROOT, "dist/emulator/cli/main.js"), join(folder, "pie64"));
  copyFileSync(join(ROOT, "emulator/checks/faults/loses-an-element.ghc"), join(folder, "sort.ghc"));
  const env = {
    ...process.env,
    XDG_CONFIG_HOME: folder,
    XDG_CACHE_HOME: folder,
    PATH: `${folder}:${process.env.PATH}`,
  };
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-S", join(folder, "tmux"), "-f", "/dev/null", ...args], { env, encoding: "utf8" });
  const sees = (text: RegExp) => expect.poll(() => tmux("capture-pane", "-p"), { timeout: 60_000 }).toMatch(text);
  const keys = (...all: string[]) => all.forEach((key) => tmux("send-keys", key));
  tmux("new-session", "-d", "-x", "200", "-y", "40", "-c", folder, HELIX, "sort.ghc");
  onTestFinished(() => void tmux("kill-server"));

  await sees(/NOR +sort.ghc/);
  keys("13G", "Space", "G", "b", "Escape");
  await sees(/[●◯] +13/);
  keys("gg", ':debug-start run sort.ghc "go(8,Len,Ok)"', "Enter");
  await sees(/stopped because of breakpoint/);
  // Helix selects no thread at a session's first stop.
  const iu = Number(/Thread (\d+) stopped/.exec(tmux("capture-pane", "-p"))![1]) - 1;
  keys("Space", "G", "s", "t");
  await sees(/> IU 0 /);
  keys(...Array<string>(iu).fill("Down"));
  await sees(new RegExp(`> IU ${iu} `));
  keys("Enter");
  await sees(/▶ +13/);
  keys("v");
  await sees(/Y = 8602/);
  keys("Escape");
  await sees(/^(?![^]*Y = 8602)/);
  keys("Escape");
  await sees(/^(?![^]*Debug \(experimental\))/);
  keys(":debug-eval Y", "Enter");
  await sees(/^8602/m);
  keys(':debug-eval "why Y"', "Enter");
  await sees(/Y = 8602 was bound by \S*sort.ghc:4/);
  keys("Space", "G", "n");
  await sees(/stopped because of step/);
  await sees(/▶ +11/);
});
