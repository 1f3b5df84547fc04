/** `pie64 tables`. */
import { join } from "node:path";
import { claimsText, judgeClaims } from "../../../studies/tables/claims.js";
import { gridText } from "../../../studies/report/grid.js";
import { makeStudy } from "../../../studies/study.js";
import type { Result } from "../../../studies/sweep/measure.js";
import { errorBarsText, timingChanges, withErrorBars } from "../../../studies/tables/error-bars.js";
import { otherForms, otherFormsGrid } from "../../../studies/tables/other-forms.js";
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
function flagsFor({ goal, ius, pages }: Experiment, changes: Changes): Omit<MachineFlags, "files"> {
  const set = [...(changes.set ?? []), ...(pages === undefined ? [] : [`lmem.pages=${pages}`])];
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
  const timings = flags.errorBars ? timingChanges(configOf({ files: [], ...changes })) : [];
  const rowJobs = [
    ...given.map((experiment) => ({ ...jobFor(experiment, changes, ", inputs given"), answer: undefined })),
    ...experiments.map((experiment) => jobFor(experiment, changes)),
    ...timings.flatMap((timing) => {
      const changed = { ...changes, set: [...(changes.set ?? []), timing] };
      return experiments.map((experiment) => jobFor(experiment, changed, `, ${timing}`));
    }),
  ];
  const studyJobs = ({ name, jobs }: Plan): Job[] => jobs.map((job) => ({ ...job, title: `${name}: ${job.title}` }));
  const results = await collect([...plans.flatMap(studyJobs), ...rowJobs], threadCount(flags.jobs));
  if (!results) return EXIT_CODES.interrupted;

  const studies = plans.map(({ name, sweep, points, origin }) =>
    makeStudy(name, sweep, points, results.splice(0, points.length), origin),
  );
  const failed = results.findIndex(({ status }) => status !== "finished" && status !== "clock-limit");
  if (failed >= 0) {
    tell([`pie64: ${rowJobs[failed].title}: ${results[failed].message}`]);
    return exitCode(results[failed]);
  }
  const forms = given.map((experiment, index) =>
    otherForms(experiment, argvFor(experiment, changes), results.shift()!.statistics!, programOf(rowJobs[index].flags)),
  );
  const nextMeasurements = (): Measurement[] =>
    experiments.map((experiment) => ({ experiment, argv: argvFor(experiment, changes), result: results.shift()! }));
  const measurements = nextMeasurements();
  const repeats = timings.map(() => tabulate(nextMeasurements()));
  const rows = flags.errorBars ? withErrorBars(tabulate(measurements), repeats) : tabulate(measurements);
  const claims = judgeClaims(measurements, studies[0]);
  const [first, ...others] = tableGrids(rows, argumentsOf(changes).length === 0);
  const grids = [first, otherFormsGrid(forms), ...others];
  const summary = [scoreText(rows), ...(flags.errorBars ? [errorBarsText(timings)] : [])];
  printLines(
    flags.json
      ? [JSON.stringify({ rows, claims, otherForms: forms, timingChanges: timings }, null, 2)]
      : [...grids.flatMap(gridText), "", ...summary, ...claimsText(claims)],
  );
  if (flags.html !== undefined) {
    const { tablesReport } = await import("../../../studies/report/tables-report.js");
    writeWhole(flags.html, tablesReport(grids, summary, claims, studies));
  }
  return EXIT_CODES.finished;
}
