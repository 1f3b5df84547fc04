/** `npm run mutate:models`: makes one change at a time in a copy of the rival collectors, and runs their tests. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import ts from "typescript";
import { PACKAGE_ROOT } from "../../node/files.js";
import { printLines, tell } from "../../node/output.js";
import { readOptions } from "./options.js";

const COLLECTORS = "emulator/rivals/collectors";
/** A mutant that never ends is caught. */
const MOST_MILLISECONDS = 60_000;

interface Mutant {
  readonly file: string;
  readonly title: string;
  readonly text: string;
}

const options = readOptions(
  "mutate:models",
  {
    mutants: [100, "How many changes to try"],
    seed: [1, "Chooses the changes"],
    least: [70, "Fail if the tests catch less than this percentage"],
  },
  false,
);

/** What may stand in a node's place. A charge is a stated cost, which no test can judge. */
function replacements(node: ts.Node): string[] {
  const { AmpersandAmpersandToken, BarBarToken } = ts.SyntaxKind;
  if (ts.isBinaryExpression(node) && [AmpersandAmpersandToken, BarBarToken].includes(node.operatorToken.kind)) {
    return [node.left.getText(), node.right.getText()];
  }
  if (ts.isIfStatement(node.parent) && node === node.parent.expression) return ["true", "false"];
  if (ts.isExpressionStatement(node)) return node.getText().includes(".charge(") ? [] : [";"];
  const isOverhead =
    ts.isBlock(node) && ts.isMethodDeclaration(node.parent) && node.parent.name.getText() === "overhead";
  return isOverhead ? ["{ return 0; }"] : [];
}

function mutantsOf(file: string): Mutant[] {
  const original = readFileSync(join(PACKAGE_ROOT, COLLECTORS, file), "utf8");
  const source = ts.createSourceFile(file, original, ts.ScriptTarget.Latest, true);
  const mutants: Mutant[] = [];
  const visit = (node: ts.Node): void => {
    for (const other of replacements(node)) {
      const { line } = source.getLineAndCharacterOfPosition(node.getStart());
      const title = `${file}:${line + 1}: ${node.getText()} -> ${other}`.replace(/\s+/g, " ");
      mutants.push({ file, title, text: original.slice(0, node.getStart()) + other + original.slice(node.end) });
    }
    node.forEachChild(visit);
  };
  source.forEachChild(visit);
  return mutants;
}

const copy = mkdtempSync(join(tmpdir(), "pie64-models-"));
process.on("exit", () => rmSync(copy, { recursive: true }));
for (const name of ["emulator", "package.json", "tsconfig.json"]) {
  cpSync(join(PACKAGE_ROOT, name), join(copy, name), { recursive: true });
}
symlinkSync(join(PACKAGE_ROOT, "node_modules"), join(copy, "node_modules"));

/** The family's own tests, and the shared ones that name it. */
function passes(family: string): boolean {
  const vitest = [
    join(PACKAGE_ROOT, "node_modules/vitest/vitest.mjs"),
    "run",
    "--bail=1",
    "--maxWorkers=1",
    "--pool=threads",
  ];
  const shared = ["rivals/comparison", "rivals/properties", "-t", family.replace("ali-haridi", "ali-haridi|Ali")];
  return [shared, [`collectors/${family}`, "--passWithNoTests"]].every((tests) => {
    const limits = { cwd: copy, stdio: "ignore", timeout: MOST_MILLISECONDS, killSignal: "SIGKILL" } as const;
    return spawnSync(process.execPath, [...vitest, "--no-isolate", ...tests], limits).status === 0;
  });
}

const familyOf = (file: string): string | undefined => /^(ali-haridi|kamada|norcross|pie64|schelvis)/.exec(file)?.[0];
const files = readdirSync(join(PACKAGE_ROOT, COLLECTORS)).filter((file) => familyOf(file) && !file.includes(".test."));
const candidates = files.sort().flatMap(mutantsOf);
const size = Math.min(options.mutants, candidates.length);
const draw = fc.noBias(fc.shuffledSubarray(candidates, { minLength: size, maxLength: size }));
const [chosen] = fc.sample(draw, { seed: options.seed, numRuns: 1 });
for (const family of new Set(chosen.map(({ file }) => familyOf(file)!))) {
  if (!passes(family)) throw new Error(`the tests of ${family} fail without any change`);
}

const survivors = chosen.filter(({ file, title, text }, index) => {
  writeFileSync(join(copy, COLLECTORS, file), text);
  const survives = passes(familyOf(file)!);
  cpSync(join(PACKAGE_ROOT, COLLECTORS, file), join(copy, COLLECTORS, file));
  tell([`[${index + 1}/${size}] ${title}: ${survives ? "survives" : "caught"}`]);
  return survives;
});
printLines([
  ...(survivors.length > 0 ? ["Survivors:", ...survivors.map(({ title }) => `  ${title}`), ""] : []),
  `The tests catch ${size - survivors.length} of ${size} changes, drawn from ${candidates.length}`,
]);
process.exitCode = 100 * (size - survivors.length) >= options.least * size ? 0 : 1;
