/** `pie64 compare`. */
import { columns } from "../../../run/text.js";
import { gridText } from "../../../studies/report/grid.js";
import { COMPARISON_FORMAT, type Contest, contestGrid, LEGEND, measureRow } from "../../../rivals/comparison.js";
import { lossWarning, MODEL_NOTICE, type Row } from "../../../rivals/comparison.js";
import { conclusions } from "../../../rivals/conclusions.js";
import { COSTS, type Design } from "../../../rivals/model.js";
import { measurePapers, paperGrids } from "../../../rivals/papers.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { checkOutput } from "../../../node/destination.js";
import { inputsOf } from "../../../node/inputs.js";
import { explain, UsageError, VERSION } from "../../../node/files.js";
import { printLines, tell } from "../../../node/output.js";
import { writeWhole } from "../../../node/writer.js";
import { type CompareFlags, contestsOf, costsOf, designsOf, sizesOf, WORKLOADS } from "./choices.js";

/** The papers fix everything else. */
const PAPER_FLAGS = ["_", "$0", "papers", "nodes", "json", "html"];

const report = (): Promise<typeof import("../../../rivals/report.js")> => import("../../../rivals/report.js");

/** The version, and the flags that decide the figures. */
function originOf(flags: CompareFlags): string {
  const given = Object.entries(flags).filter(([name]) => /^(?!files$|json$|html$|papers$)[a-z-]+$/.test(name));
  const words = given.flatMap(([name, value]) => [value ?? []].flat().map((each) => `--${name} ${each}`));
  return `Measured by pie64 ${VERSION}, with ${words.join(" ") || "the default flags"}.`;
}

function printJson(results: object): void {
  printLines([
    JSON.stringify({ format: COMPARISON_FORMAT, version: VERSION, notice: MODEL_NOTICE, ...results }, null, 2),
  ]);
}

async function comparePapers(flags: CompareFlags): Promise<void> {
  const [other] = Object.entries(flags).find(([name, value]) => !PAPER_FLAGS.includes(name) && `${value}` !== "") ?? [];
  if (other) throw new UsageError(`--papers takes only --nodes, --json and --html, not ${other}`);
  const figures = measurePapers(flags.nodes === undefined ? undefined : sizesOf(flags.nodes));
  if (flags.json) printJson({ costs: COSTS, ...figures });
  else printLines([MODEL_NOTICE, originOf(flags), ...paperGrids(figures).flatMap(gridText)]);
  if (flags.html !== undefined) writeWhole(flags.html, (await report()).papersReport(figures, COSTS, originOf(flags)));
}

/** A user's collector may throw anything. */
function measure(design: Design, contest: Contest): Row {
  try {
    return measureRow(design, contest);
  } catch (error) {
    throw new UsageError(`${design.name} fails on ${contest.name}: ${explain(error ?? {})}`);
  }
}

async function compareModels(flags: CompareFlags): Promise<void> {
  const designs = await designsOf(flags);
  if (flags.list) {
    const collectors = designs.map(({ name, summary }) => [name, summary]);
    if (flags.json)
      return printJson({ collectors: Object.fromEntries(collectors), workloads: Object.fromEntries(WORKLOADS) });
    return printLines(columns([["Collectors"], ...collectors, [], ["Workloads"], ...WORKLOADS]));
  }
  const contests = contestsOf(flags);
  const costs = costsOf(flags);
  const rows: Row[] = [];
  if (!flags.json) printLines([MODEL_NOTICE, originOf(flags), ...LEGEND]);
  for (const contest of contests) {
    rows.push(...designs.map((design) => measure(design, contest)));
    if (!flags.json) printLines(gridText(contestGrid(contest, rows)));
  }
  const firmware = contests.flatMap(({ name, graph, firmware }) =>
    firmware ? [{ workload: name, nodes: graph.roots.length, ...firmware }] : [],
  );
  if (flags.json) printJson({ seed: contests[0].seed, costs, rows, firmware });
  else printLines(conclusions(contests, rows).flatMap(gridText));
  const losses = designs.flatMap(({ name }) => rows.find((row) => row.collector === name && row.liveLost > 0) ?? []);
  tell(losses.map((row) => `warning: ${lossWarning(row)}`));
  if (flags.html !== undefined)
    writeWhole(flags.html, (await report()).comparisonReport(designs, contests, rows, costs, originOf(flags)));
}

export async function compareCommand(flags: CompareFlags): Promise<number> {
  const { files = [], add = [], html } = flags;
  if (html !== undefined) checkOutput(html, [...inputsOf({ ...flags, files }), ...add]);
  await (flags.papers ? comparePapers : compareModels)(flags);
  return EXIT_CODES.finished;
}
