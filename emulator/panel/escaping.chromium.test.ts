import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pie64 } from "../checks/kits/command.testkit.js";
import { PATIENT, scratchFile, scratchFolder } from "../checks/kits/machine.testkit.js";
import { type User, visit } from "../checks/kits/browser.testkit.js";

const TAG = "<img src=x onerror=alert(1)>";
const ATOM = `'${TAG}'`;
const FILE = `${TAG}.fl`;
const TEXT = `${ATOM}(X) :- write(${ATOM}, Done), X = ${ATOM}, no(${ATOM}), stuck(Done, ${ATOM}, _).
no(a).
stuck(true, _, go).
`;

async function showsAsText(user: User, ...selectors: string[]): Promise<void> {
  for (const selector of selectors) await user.sees(selector, TAG);
  expect(await user.page.locator("img:not(.cm-widgetBuffer)").count()).toBe(0);
}

test("an atom that looks like HTML is text everywhere in the panel", PATIENT, async () => {
  const user = await visit({ file: FILE, [`text.${FILE}`]: TEXT, goal: `${ATOM}(X)`, "set.ius": 1 });
  await showsAsText(user, ".cm-line", "option");
  await user.breakAt(`${ATOM}/1`);
  await user.breakAt(`${ATOM}/2`);
  await user.keys("2", "Space");
  await showsAsText(
    user,
    "#status",
    ".breakpoints code",
    ".breakpoints .error",
    ".goals li",
    ".line small",
    ".line code",
  );
  await user.tab("Output");
  await user.keys("Space");
  await showsAsText(user, "#ending", "#output", "#answers", ".output .warning", ".goals li");
  await user.pasteAtTop(`no(b) :- ${ATOM}(1, 2, 3).\n`);
  await user.page.locator(".cm-lintRange-error").first().hover();
  await showsAsText(user, "#problems", ".cm-diagnosticText");
  await user.open({ [`${TAG}.snap`]: "no snapshot" });
  await showsAsText(user, "#status");
});

test("it is text in the HTML report too", PATIENT, async () => {
  const files = [scratchFile("atom.fl", `same(${ATOM}, X) :- X = ${ATOM}.\n`)];
  const spec = {
    format: 1,
    title: `</title>${TAG}`,
    programs: [
      { name: TAG, files, goal: `same(${ATOM}, X)`, answer: `X = ${ATOM}` },
      { name: `">${TAG}`, files, goal: `X = ${ATOM}` },
      { name: "wrong", files, goal: `X = ${ATOM}`, answer: `Y = ${ATOM}` },
    ],
    grid: { ius: [1, 2] },
    columns: ["clocks"],
    plots: [{ kind: "lines", y: ["clocks"] }],
  };
  const report = join(scratchFolder(), "report.html");
  await pie64("study", scratchFile("spec.json", JSON.stringify(spec)), "--html", report, "--jobs", "1");
  const user = await visit();
  // A blank page, since the panel's own policy would keep a script from running.
  await user.page.goto("about:blank");
  await user.page.setContent(readFileSync(report, "utf8"));
  await showsAsText(user, "td", "figure");
});
