/** `pie64 study`. */
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { columns } from "../../../run/text.js";
import { nearest } from "../../../language/nearest.js";
import { gridText } from "../../../studies/report/grid.js";
import { makeStudy, type Study, studyGrid, studyJson } from "../../../studies/study.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { cannotWrite, checkOutput } from "../../../node/destination.js";
import { inputsOf } from "../../../node/inputs.js";
import { UsageError } from "../../../node/files.js";
import { printLines, tell } from "../../../node/output.js";
import { configOf } from "../../../node/settings.js";
import { type Changes, readPlan, shippedStudies } from "../../../node/sweep/plan.js";
import { collect, threadCount } from "../../../node/sweep/pool.js";
import { writeWhole } from "../../../node/writer.js";

/** The flags that `study` and `tables` share. */
export interface ReportFlags extends Changes {
  readonly json?: boolean;
  readonly html?: string;
  /** Not for `tables`. */
  readonly svg?: string;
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

const plotPath = (folder: string, index: number): string => join(folder, `plot-${index + 1}.svg`);

/** Makes the folder of --svg, and checks that it can be written to. */
export function prepareFolder(folder: string | undefined): void {
  if (folder === undefined) return;
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw cannotWrite(folder, error);
  }
  checkOutput(plotPath(folder, 0), []);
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
  prepareFolder(flags.svg);
  const results = await collect(jobs, threadCount(flags.jobs), inputs);
  if (!results) return EXIT_CODES.interrupted;
  if (results.every(({ status }) => status === "rejected")) throw new UsageError(results[0].message);

  return showStudy(makeStudy(name, sweep, points, results, origin), flags);
}

export async function showStudy(study: Study, { json, html, svg }: ReportFlags): Promise<number> {
  printLines(json ? [JSON.stringify(studyJson(study), null, 2)] : gridText(studyGrid(study)));
  if ((html ?? svg) === undefined) return EXIT_CODES.finished;
  const page = (await import("../../../studies/report/tables-report.js")).studyPage(study);
  if (html !== undefined) writeWhole(html, page.toString());
  if (svg !== undefined) page.svgs.forEach((plot, index) => writeWhole(plotPath(svg, index), plot));
  if (svg !== undefined && page.svgs.length === 0) tell([`warning: there is no plot to write to ${svg}`]);
  return EXIT_CODES.finished;
}
