/** What `pie64 explain` says of the whole run. */
import type { VNode } from "preact";
import { CAUSES, type Diagnosis, type Pictures } from "../../../observe/explain/explanation.js";
import { conclusions, figuresText } from "../../../observe/explain/text.js";
import { CAUSE_MEANINGS, clauseText, percent } from "../../../observe/explain/verdict.js";
import type { ClauseName } from "../../../observe/goals/clauses.js";
import { count } from "../../../run/text.js";
import type { ScalingDetail } from "../../protocol.js";
import { Legend, type PanelProps } from "../parts.js";

const ROWS_SHOWN = 5;

function Clause({ panel, clause }: PanelProps & { readonly clause: ClauseName }): VNode {
  const { file, line } = clause;
  if (!panel.state.draft.project.files.some(({ name }) => name === file)) return <>{clause.predicate}</>;
  return (
    <button class="small" onClick={() => panel.reveal({ file, line, column: 1 })}>
      {clauseText(clause)}
    </button>
  );
}

function Curve({ title, values, most }: { title: string; values: readonly number[]; most: number }): VNode {
  const steps = values.map((value, index) => `V${1 - value / most}H${index + 1}`).join("");
  return (
    <figure>
      <figcaption>
        {title} <small>0 to {count(most)}</small>
      </figcaption>
      <svg class="curve" viewBox={`0 0 ${values.length} 1`} preserveAspectRatio="none" role="img" aria-label={title}>
        <path d={`M0 1${steps}V1z`} />
      </svg>
    </figure>
  );
}

function Traffic({ traffic }: Pick<Pictures, "traffic">): VNode {
  const most = Math.max(...traffic.flat());
  const cell = (circuits: number, from: number, to: number): VNode => (
    <rect x={to} y={from} width={1} height={1} opacity={0.05 + 0.95 * Math.sqrt(circuits / most)}>
      <title>{`IU ${from} to IU ${to}: ${count(circuits)}`}</title>
    </rect>
  );
  return (
    <figure>
      <figcaption>
        Circuits <small>from a row's IU to a column's, up to {count(most)}</small>
      </figcaption>
      <svg class="traffic" viewBox={`0 0 ${traffic.length} ${traffic.length}`} role="img" aria-label="Traffic">
        {traffic.flatMap((row, from) => row.flatMap((circuits, to) => (circuits ? cell(circuits, from, to) : [])))}
      </svg>
    </figure>
  );
}

function Causes({ causes, pictures }: Diagnosis): VNode {
  const parts = ["reducing", ...CAUSES] as const;
  const entries = CAUSES.map((cause) => [cause, `${cause}, ${percent(causes[cause])} of the loss`]);
  return (
    <figure>
      <figcaption>Each IU's clocks</figcaption>
      <div class="stacks">
        {pictures.ius.map((shares, iu) => (
          <div>
            {parts.map((part) => (
              <i
                class={part}
                style={{ flex: shares[part] }}
                title={`IU ${iu} ${part === "reducing" ? "reduces" : CAUSE_MEANINGS[part]}: ${percent(shares[part])}`}
              />
            ))}
          </div>
        ))}
      </div>
      <Legend entries={[["reducing", "reducing"], ...entries]} />
    </figure>
  );
}

function Clauses({ panel, diagnosis: { hotSpots, criticalPath } }: PanelProps & { diagnosis: Diagnosis }): VNode {
  const headings = (...texts: string[]): VNode[] => texts.map((text) => <th scope="col">{text}</th>);
  return (
    <div class="clauses">
      <table id="hot-spots" hidden={hotSpots.length === 0}>
        <tr>{headings("Remote reads", "IU", "Words", "Built by", "Read most by")}</tr>
        {hotSpots.slice(0, ROWS_SHOWN).map((spot) => (
          <tr>
            <td>{percent(spot.share)}</td>
            <td>{spot.iu}</td>
            <td>{count(spot.words)}</td>
            {[spot, ...spot.readers.slice(0, 1)].map((clause) => (
              <td>
                <Clause panel={panel} clause={clause} />
              </td>
            ))}
          </tr>
        ))}
      </table>
      <table>
        <tr>{headings("Span", "Critical path")}</tr>
        {criticalPath.slice(0, ROWS_SHOWN).map((clause) => (
          <tr>
            <td>{count(clause.reductions)}</td>
            <td>
              <Clause panel={panel} clause={clause} />
            </td>
          </tr>
        ))}
      </table>
    </div>
  );
}

export function ScalingView({ panel, detail }: PanelProps & { readonly detail: ScalingDetail }): VNode {
  const { diagnosis, explanation, trying, impossible } = detail;
  if (impossible) return <div class="waiting">This snapshot's program cannot be run again from its start.</div>;
  if (!diagnosis) return <div class="waiting">The program is being run from its start.</div>;
  const { timeline, traffic } = diagnosis.pictures;
  const runnable = timeline.map((each) => each.runnable);
  const pending = trying
    ? `It is being run again with ${trying}.`
    : "The run is being observed, and has not ended yet.";
  return (
    <div class="scaling">
      <div id="verdict">
        <h2>{figuresText(explanation ?? { ...diagnosis, speedUp: null }).join("; ")}</h2>
        <p>{explanation ? conclusions(explanation).join(" ") : pending}</p>
      </div>
      <Clauses panel={panel} diagnosis={diagnosis} />
      <div class="figures">
        <div>
          <Curve title="Runnable goals over time" values={runnable} most={Math.ceil(Math.max(1, ...runnable))} />
          <Curve title="Busy IUs over time" values={timeline.map(({ busy }) => busy)} most={diagnosis.ius} />
        </div>
        <Causes {...diagnosis} />
        <Traffic traffic={traffic} />
      </div>
    </div>
  );
}
