/** `pie64 tables`. */
import { join } from "node:path";
import { claimsText, judgeClaims } from "../../../studies/claims.js";
import { gridText } from "../../../studies/report/grid.js";
import { makeStudy } from "../../../studies/study.js";
import type { Result } from "../../../studies/sweep/measure.js";
import { type Experiment, EXPERIMENTS_SCHEMA, tableGrids, tabulate } from "../../../studies/tables.js";
import { EXIT_CODES, WRONG_CALL } from "../../../run/exit.js";
import { PACKAGE_ROOT } from "../../../node/files.js";
import { printLines, tell } from "../../../node/output.js";
import { type MachineFlags, readJson } from "../../../node/settings.js";
import { checkFlags, type ReportFlags } from "../study/action.js";
import { argumentsOf, type Changes, type Plan, readPlan, shippedStudies } from "../../../node/sweep/plan.js";
import { collect, threadCount } from "../../../node/sweep/pool.js";
import { writeWhole } from "../../../node/writer.js";
import type { Job } from "../../../node/sweep/worker.js";

/** The study that one of the claims is judged by. */
const DELAY = "delay";
/** The studies of the HTML report, in its order. */
const REPORTED = [DELAY, "stages", "page-size", "pauses", "speed-up", "placement", "contexts", "nip-buffers"];

/** The flags of `pie64 run` for one row: the row's own, and the user's. */
function flagsFor({ goal, ius, lms }: Experiment, changes: Changes): Omit<MachineFlags, "files"> {
  return { goal, ius: String(ius), lms: lms?.toString(), ...changes };
}

function jobFor(experiment: Experiment, changes: Changes): Job {
  const { table, name, program, answer } = experiment;
  const flags = { ...flagsFor(experiment, changes), files: [join(PACKAGE_ROOT, program)] };
  return { title: `Table ${table}, ${name}`, flags, answer };
}

function exitCode({ status }: Result): number {
  return status === "rejected" ? WRONG_CALL : EXIT_CODES[status === "wrong-answer" ? "fault" : status];
}

export async function tablesCommand(flags: ReportFlags): Promise<number> {
  const changes = checkFlags(flags);
  const experiments = EXPERIMENTS_SCHEMA.parse(readJson(join(PACKAGE_ROOT, "bench", "tables.json")));
  const plans = (flags.html === undefined ? [DELAY] : REPORTED).map((name) =>
    readPlan(shippedStudies().get(name)!, changes),
  );
  const studyJobs = ({ name, jobs }: Plan): Job[] => jobs.map((job) => ({ ...job, title: `${name}: ${job.title}` }));
  const rowJobs = experiments.map((experiment) => jobFor(experiment, changes));
  const results = await collect([...plans.flatMap(studyJobs), ...rowJobs], threadCount(flags.jobs));
  if (!results) return EXIT_CODES.interrupted;

  const studies = plans.map(({ name, sweep, points, origin }) =>
    makeStudy(name, sweep, points, results.splice(0, points.length), origin),
  );
  const failed = results.findIndex(({ status }) => status !== "finished");
  if (failed >= 0) {
    tell([`pie64: ${rowJobs[failed].title}: ${results[failed].message}`]);
    return exitCode(results[failed]);
  }
  const measurements = experiments.map((experiment, index) => {
    return {
      experiment,
      argv: [experiment.program, ...argumentsOf(flagsFor(experiment, changes))],
      result: results[index],
    };
  });
  const rows = tabulate(measurements);
  const claims = judgeClaims(measurements, studies[0]);
  const grids = tableGrids(rows, argumentsOf(changes).length === 0);
  printLines(
    flags.json ? [JSON.stringify({ rows, claims }, null, 2)] : [...grids.flatMap(gridText), ...claimsText(claims)],
  );
  if (flags.html !== undefined) {
    const { tablesReport } = await import("../../../studies/report/tables-report.js");
    writeWhole(flags.html, tablesReport(grids, claims, studies, rows));
  }
  return EXIT_CODES.finished;
}
