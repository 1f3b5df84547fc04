/** `pie64 tables`. */
import { join } from "node:path";
import { claimsText, judgeClaims } from "../../../studies/tables/claims.js";
import { gridText } from "../../../studies/report/grid.js";
import { makeStudy } from "../../../studies/study.js";
import type { Result } from "../../../studies/sweep/measure.js";
import { errorBarsText, variations, withErrorBars } from "../../../studies/tables/error-bars.js";
import { otherForms, otherFormsGrid } from "../../../studies/tables/other-forms.js";
import { otherScoreText, readings, readingsGrid, withEqualData } from "../../../studies/tables/readings.js";
import {
  type Experiment,
  EXPERIMENTS_SCHEMA,
  type Measurement,
  scoreText,
  tableGrids,
  tabulate,
} from "../../../studies/tables/tables.js";
import { EXIT_CODES, WRONG_CALL } from "../../../run/exit.js";
import { PACKAGE_ROOT } from "../../../node/files.js";
import { printLines, tell } from "../../../node/output.js";
import { configOf, type MachineFlags, programOf, readJson } from "../../../node/settings.js";
import { checkFlags, type ReportFlags } from "../study/action.js";
import { argumentsOf, type Changes, type Plan, readPlan, shippedStudies } from "../../../node/sweep/plan.js";
import { collect, threadCount } from "../../../node/sweep/pool.js";
import { writeWhole } from "../../../node/writer.js";
import type { Job } from "../../../node/sweep/job.js";

/** The study that one of the claims is judged by. */
const DELAY = "delay";
/** The studies of the HTML report, in its order. */
const REPORTED = [DELAY, "stages", "page-size", "pauses", "speed-up", "placement", "contexts", "nip-buffers"];

/** The flags of `pie64 run` for one row: the user's, and the row's own. */
function flagsFor({ goal, ius, pages, set: own = [] }: Experiment, changes: Changes): Omit<MachineFlags, "files"> {
  const set = [...(changes.set ?? []), ...own, ...(pages === undefined ? [] : [`lmem.pages=${pages}`])];
  return { goal, ius: String(ius), ...changes, set };
}

function argvFor(experiment: Experiment, changes: Changes): string[] {
  const limit = experiment.maxClocks === undefined ? [] : ["--max-clocks", String(experiment.maxClocks)];
  return [experiment.program, ...argumentsOf(flagsFor(experiment, changes)), ...limit];
}

function jobFor(experiment: Experiment, changes: Changes, label = ""): Job {
  const { table, name, program, answer, maxClocks } = experiment;
  const flags = { ...flagsFor(experiment, changes), files: [join(PACKAGE_ROOT, program)] };
  return { title: `Table ${table}, ${name}${label}`, flags, answer, maxClocks };
}

function ranThrough({ status }: Result): boolean {
  return status === "finished" || status === "clock-limit";
}

function exitCode({ status }: Result): number {
  return status === "rejected"
    ? WRONG_CALL
    : EXIT_CODES[status === "wrong-answer" || status === "no-region" ? "fault" : status];
}

export async function tablesCommand(flags: ReportFlags & { readonly errorBars?: boolean }): Promise<number> {
  const changes = checkFlags(flags);
  const experiments = EXPERIMENTS_SCHEMA.parse(readJson(join(PACKAGE_ROOT, "bench", "tables.json")));
  const plans = (flags.html === undefined ? [DELAY] : REPORTED).map((name) =>
    readPlan(shippedStudies().get(name)!, changes),
  );
  const given = experiments
    .filter(({ table }) => table === 1)
    .map((row) => ({ ...row, goal: row.givenInputs ?? row.goal }));
  const equalData = experiments.filter(({ table }) => table === 3).map(withEqualData);
  const varied = flags.errorBars ? variations(configOf({ files: [], ...changes })) : [];
  const rowJobs = [
    ...given.map((experiment) => ({ ...jobFor(experiment, changes, ", inputs given"), answer: undefined })),
    ...experiments.map((experiment) => jobFor(experiment, changes)),
    ...equalData.map((experiment) => ({ ...jobFor(experiment, changes, ", equal data"), answer: undefined })),
  ];
  const variedJobs = varied.map(({ label, change }) =>
    experiments.map((experiment) => {
      const { program, set } = change(experiment) ?? {};
      if (!program) return undefined;
      return jobFor({ ...experiment, program }, { ...changes, set: [...(changes.set ?? []), ...set!] }, `, ${label}`);
    }),
  );
  const studyJobs = ({ name, jobs }: Plan): Job[] => jobs.map((job) => ({ ...job, title: `${name}: ${job.title}` }));
  const results = await collect(
    [...plans.flatMap(studyJobs), ...rowJobs, ...variedJobs.flat().filter((job) => job !== undefined)],
    threadCount(flags.jobs),
  );
  if (!results) return EXIT_CODES.interrupted;

  const studies = plans.map(({ name, sweep, points, origin }) =>
    makeStudy(name, sweep, points, results.splice(0, points.length), origin),
  );
  const failed = results.slice(0, rowJobs.length).findIndex((result) => !ranThrough(result));
  if (failed >= 0) {
    tell([`pie64: ${rowJobs[failed].title}: ${results[failed].message}`]);
    return exitCode(results[failed]);
  }
  const forms = given.map((experiment, index) =>
    otherForms(experiment, argvFor(experiment, changes), results.shift()!.statistics!, programOf(rowJobs[index].flags)),
  );
  const measured = (experiment: Experiment): Measurement => {
    return { experiment, argv: argvFor(experiment, changes), result: results.shift()! };
  };
  const measurements = experiments.map(measured);
  const table3 = readings(measurements.filter(({ experiment }) => experiment.table === 3));
  const equal = readings(equalData.map(measured));
  const leftOut: string[] = [];
  const repeats = varied.map(({ kind }, number) => {
    const jobs = variedJobs[number];
    const again = measurements.map((own, index) => (jobs[index] ? measured(own.experiment) : own));
    const good = again.map(({ result }) => ranThrough(result));
    leftOut.push(...jobs.flatMap((job, index) => (job && !good[index] ? job.title : [])));
    const table = tabulate(again.map((each, index) => (good[index] ? each : measurements[index])));
    return { kind, rows: table.map((row, index) => (jobs[index] && good[index] ? row : undefined)) };
  });
  const rows = flags.errorBars ? withErrorBars(tabulate(measurements), repeats) : tabulate(measurements);
  const claims = judgeClaims(measurements, studies[0], equal);
  const [first, ...others] = tableGrids(rows, argumentsOf(changes).length === 0);
  const grids = [first, otherFormsGrid(forms), ...others, readingsGrid(table3, equal)];
  const summary = [
    scoreText(rows),
    otherScoreText(rows, table3),
    ...(flags.errorBars ? errorBarsText(varied, leftOut) : []),
  ];
  const timingChanges = varied.filter(({ kind }) => kind === "timing").map(({ label }) => label);
  const json = {
    rows,
    claims,
    otherForms: forms,
    readings: { table3, equalData: equal },
    timingChanges,
    variations: varied,
    leftOut,
  };
  printLines(
    flags.json ? [JSON.stringify(json, null, 2)] : [...grids.flatMap(gridText), "", ...summary, ...claimsText(claims)],
  );
  if (flags.html !== undefined) {
    const { tablesReport } = await import("../../../studies/report/tables-report.js");
    writeWhole(flags.html, tablesReport(grids, summary, claims, studies));
  }
  return EXIT_CODES.finished;
}
