/** `pie64 tables`. */
import { join } from "node:path";
import { Run } from "../inspect/run.js";
import { formatTables } from "../studies/table-text.js";
import { type Experiment, EXPERIMENTS_SCHEMA, type Measurement, tabulate } from "../studies/tables.js";
import { drive, Progress } from "./drive.js";
import { EXIT_CODES } from "./exit.js";
import { PACKAGE_ROOT, readSource } from "./files.js";
import { printLines, tell } from "./output.js";
import { imageOf, type MachineFlags } from "./settings.js";
import { count } from "./summary.js";

export interface TablesFlags extends Pick<MachineFlags, "preset" | "config" | "set" | "firmware"> {
  readonly json?: boolean;
}

/** The flags of `pie64 run` for one row: the user's, and the row's own. */
function flagsFor(
  { goal, ius, lms }: Experiment,
  { preset, config, set, firmware }: TablesFlags,
): Omit<MachineFlags, "files"> {
  return { goal, ius: String(ius), lms: lms?.toString(), preset, config, set, firmware };
}

function argumentsOf(flags: Omit<MachineFlags, "files">): string[] {
  return Object.entries(flags).flatMap(([name, value]) => [value ?? []].flat().flatMap((text) => [`--${name}`, text]));
}

export async function tablesCommand(flags: TablesFlags): Promise<number> {
  const experiments = EXPERIMENTS_SCHEMA.parse(JSON.parse(readSource(join(PACKAGE_ROOT, "bench", "tables.json")).text));
  const measurements: Measurement[] = [];
  for (const experiment of experiments) {
    const title = `[${measurements.length + 1}/${experiments.length}] Table ${experiment.table}, ${experiment.name}: `;
    const own = flagsFor(experiment, flags);
    const run = new Run(imageOf({ ...own, files: [join(PACKAGE_ROOT, experiment.program)] }), { print: () => {} });
    const outcome = await drive(run, new Progress(title));
    if (outcome.status !== "finished") {
      tell([`pie64: ${title}${outcome.message}`]);
      return EXIT_CODES[outcome.status];
    }
    if (outcome.answers.join("; ") !== experiment.answer) {
      tell([`pie64: ${title}the machine answers ${outcome.answers.join("; ")}, and ${experiment.answer} is right`]);
      return EXIT_CODES.fault;
    }
    const statistics = run.statistics(outcome.status);
    tell([`${title}${count(statistics.clocks)} clocks`]);
    measurements.push({ experiment, argv: [experiment.program, ...argumentsOf(own)], statistics });
  }
  const rows = tabulate(measurements);
  printLines(flags.json ? [JSON.stringify({ rows }, null, 2)] : formatTables(rows));
  return EXIT_CODES.finished;
}
