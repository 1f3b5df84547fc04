/**
 * `npm run bench:growth`: how the clocks of loops, priorities, large terms and mergers grow with their size. The
 * figures are counted, and so the same on any computer. It exits with 1 if one is above its limit.
 */
import console from "node:console";
import { readFileSync } from "node:fs";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import { openFirmware } from "../dist/emulator/node/files.js";
import { loadProgram } from "../dist/emulator/language/program.js";
import { Run } from "../dist/emulator/run/run.js";
import { configure } from "../dist/emulator/toolchain/collectors/folder.js";
import { buildImage } from "../dist/emulator/toolchain/image.js";

const LINEAR = 13;
const firmware = openFirmware();

function measure(name, goal, settings, edit = (text) => text) {
  const text = edit(readFileSync(fileURLToPath(new URL(`growth/${name}`, import.meta.url)), "utf8"));
  const image = buildImage(loadProgram([{ name, text }], goal), firmware, configure(settings, firmware));
  const run = new Run(image, { print() {} });
  const { status, message } = run.advance(Infinity);
  if (status !== "finished") throw new Error(`${goal}: ${message}`);
  return run.statistics(status);
}

function report(what, value, limit) {
  if (value > limit) process.exitCode = 1;
  console.log(
    `${what.padEnd(64)}${value.toFixed(2).padStart(8)}  of ${limit.toFixed(1)}${value > limit ? "  MISSED" : ""}`,
  );
}

/** A search cannot be made ten times as large exactly, so every ratio is scaled to ten times the reductions. */
function growth(file, name, sizes, settings, limit = LINEAR) {
  const [small, large] = sizes.map((size) => measure(file, `${name.replace("N", size)}`, settings));
  const ratio = (10 * large.clocks * small.reductions) / (small.clocks * large.reductions);
  report(`${settings.preset}: ${name} from ${sizes.join(" to ")}, for ten times the work`, ratio, limit);
}

for (const preset of ["paper", "unired2"]) {
  const one = { preset, ius: 1 };
  const isPaper = preset === "paper";
  growth("counting-loop.kl1", "loop(N, 0, S)", [2000, 20_000], { ...one, lms: 48 });
  // Under paper the producer outruns its consumer, and 200,000 elements do not fit. Under unired2, 2,000 elements stay
  // in one IU, where each costs a third of what it does once DAAN places them.
  growth("counting-loop.kl1", "pipe(N, S)", isPaper ? [2000, 20_000] : [20_000, 200_000], { preset, ius: 8, lms: 12 });
  growth("broad-queens.fl", "queens(N, S)", [6, 8], one);
  growth("priorities.kl1", "ranks(N, S)", [200, 2000], one, (10 * Math.log(2000)) / Math.log(200));
  // Under paper, two lists of 70,000 are more words than an IU has, and collections take the ratio to 17.
  growth("long-unification.kl1", "same(N, S)", isPaper ? [3000, 30_000] : [7000, 70_000], one);
  growth("wide-merger.kl1", "gather(N, S)", [215, 2150], { preset, ius: 16 });

  const sink = measure("priorities.kl1", "sink(12, S)", one);
  report(`${preset}: sink(12, S), clocks a reduction`, sink.clocks / sink.reductions, 1000);
  const tree = (edit) => measure("priorities.kl1", "tree(11, S)", { preset, ius: 8 }, edit).clocks;
  const plain = tree((text) => text.replaceAll("@priority(5)", ""));
  report(`${preset}: tree(11, S) on 8 IUs, with priorities to without`, tree() / plain, 1.5);
}
