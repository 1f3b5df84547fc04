/** `npm run coverage`: the firmware's instructions that the suite does not execute, and the share that it does. */
import { columns } from "../../run/text.js";
import { printLines } from "../../node/output.js";
import { plainBench } from "../suite/bench.js";
import { readOptions } from "./options.js";
import { type Site, survey } from "../suite/sites.js";
import { CHECKS } from "../suite/suite.js";

const options = readOptions("coverage", { least: [95, "Fail below this percentage"] });
const { sites, checks } = survey(plainBench(options.firmware, options.collector), CHECKS);
const executed = new Set(checks.flatMap(({ executed }) => [...executed]));
const all = [...sites.values()];

function row(name: string, among: readonly Site[]): string[] {
  const hit = among.filter((site) => executed.has(site.name)).length;
  return [name, `${hit} of`, `${among.length}`, `${((100 * hit) / among.length).toFixed(1)}%`];
}

const missed = all.filter(({ name }) => !executed.has(name));
const files = [...new Set(all.map(({ file }) => file))].sort();
const rows = files.map((name) =>
  row(
    name,
    all.filter(({ file }) => file === name),
  ),
);
printLines([
  "Never executed:",
  ...columns(
    missed.map(({ name, routine, source }) => [name, routine, source!.text]),
    "",
    "  ",
  ),
  "",
  ...columns([...rows, row("all firmware", all)], "lrrr"),
]);
process.exitCode = 100 * executed.size >= options.least * all.length ? 0 : 1;
