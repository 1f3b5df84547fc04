/** `pie64 study`. */
import { existsSync } from "node:fs";
import { columns } from "../../../run/text.js";
import { nearest } from "../../../language/nearest.js";
import { gridText } from "../../../studies/report/grid.js";
import { makeStudy, type Study, studyGrid, studyJson } from "../../../studies/study.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { checkOutput } from "../../../node/destination.js";
import { inputsOf } from "../../../node/inputs.js";
import { UsageError } from "../../../node/files.js";
import { printLines } from "../../../node/output.js";
import { configOf } from "../../../node/settings.js";
import { type Changes, readPlan, shippedStudies } from "../../../node/sweep/plan.js";
import { collect, threadCount } from "../../../node/sweep/pool.js";
import { writeWhole } from "../../../node/writer.js";

/** The flags that `study` and `tables` share. */
export interface ReportFlags extends Changes {
  readonly json?: boolean;
  readonly html?: string;
  readonly jobs?: string;
}

/** Checks the flags before any run starts, and gives those that change the machine. */
export function checkFlags(
  { preset, config, set, firmware, encoding, html }: ReportFlags,
  ...inputs: string[]
): Changes {
  configOf({ files: [], preset, config, set, firmware, encoding });
  if (html !== undefined) checkOutput(html, inputsOf({ files: inputs, config, set, firmware }));
  return { preset, config, set, firmware, encoding };
}

function locate(name: string): string {
  const studies = shippedStudies();
  if (studies.has(name) || existsSync(name)) return studies.get(name) ?? name;
  const guess = nearest(name, studies.keys());
  throw new UsageError(
    `there is no study or file ${name}; ${guess ? `did you mean ${guess}?` : "pie64 study lists them"}`,
  );
}

export async function studyCommand(flags: ReportFlags & { readonly name?: string }): Promise<number> {
  if (flags.name === undefined) {
    printLines(columns([...shippedStudies()].map(([name, path]) => [name, readPlan(path).sweep.title ?? ""])));
    return EXIT_CODES.finished;
  }
  const path = locate(flags.name);
  const changes = checkFlags(flags, path);
  const { name, sweep, paths, points, jobs, inputs, origin } = readPlan(path, changes);
  if (flags.html !== undefined) checkOutput(flags.html, [...paths, ...jobs.flatMap((job) => inputsOf(job.flags))]);
  const results = await collect(jobs, threadCount(flags.jobs), inputs);
  if (!results) return EXIT_CODES.interrupted;
  if (results.every(({ status }) => status === "rejected")) throw new UsageError(results[0].message);

  return showStudy(makeStudy(name, sweep, points, results, origin), flags);
}

export async function showStudy(study: Study, { json, html }: ReportFlags): Promise<number> {
  printLines(json ? [JSON.stringify(studyJson(study), null, 2)] : gridText(studyGrid(study)));
  if (html !== undefined) {
    const { studyReport } = await import("../../../studies/report/tables-report.js");
    writeWhole(html, studyReport(study));
  }
  return EXIT_CODES.finished;
}
