/** The statistics that `pie64 run --stats` writes, and the state's hash. */
import type { VNode } from "preact";
import type { Statistics } from "../../../run/statistics.js";
import { count } from "../../../run/text.js";
import type { StatisticsDetail } from "../../protocol.js";
import { download } from "../download.js";
import { percent } from "../parts.js";

/** A heading or a label, and then figures. */
type Row = readonly (string | number)[];

const CLOCKS_PER_MILLISECOND = 10_000;

function tables({ clocks, reductions, suspensions, failures, goals, alloc, gc, ius, networks }: Statistics): Row[][] {
  const sum = (value: (iu: Statistics["ius"][number]) => number): number =>
    ius.reduce((total, iu) => total + value(iu), 0);
  const { pan, daan } = networks;
  return [
    [
      ["The run", ""],
      ["Clocks", clocks],
      ["Time at 10 MHz", `${(clocks / CLOCKS_PER_MILLISECOND).toFixed(2)} ms`],
      [
        "IUs busy",
        percent(
          sum((iu) => iu.busyClocks),
          clocks * ius.length,
        ),
      ],
      ["Reductions", reductions],
      ["Suspensions", suspensions],
      ["Failed goals", failures],
    ],
    [
      ["Collectors", "runs", "words freed", "clocks"],
      ["Real-time", "", gc.realtime.words, ""],
      ["Local", gc.local.runs, gc.local.words, gc.local.clocks],
      ["Global", gc.global.runs, gc.global.words, gc.global.clocks],
    ],
    [
      ["Networks", "PAN", "DAAN"],
      ["Circuits", pan.connections, daan.connections],
      ["Blocked requests", pan.blocked, daan.blocked],
      ["Words", pan.words, daan.words],
      ["Goals sent", goals.sent, ""],
    ],
    [
      ["Instructions", ""],
      ["UNIRED", sum((iu) => iu.unired.instructions)],
      ["SPARC", sum((iu) => iu.sparc.instructions)],
      ["NIPs", sum((iu) => iu.nip.instructions)],
    ],
    [
      ["Allocation", "objects", "words"],
      ["SRO (single reference)", alloc.sro.objects, alloc.sro.words],
      ["UNSRO (heap)", alloc.unsro.objects, alloc.unsro.words],
      ["Held now", "", alloc.heldWords],
    ],
    [
      ["Global marking", ""],
      ["References", gc.global.references],
      ["Remote references", gc.global.remoteReferences],
      ["Words of Remote-Mark entries", gc.global.tableWords],
    ],
  ];
}

function Table({ rows: [headings, ...rows] }: { readonly rows: readonly Row[] }): VNode {
  return (
    <table>
      <tr>
        {headings.map((heading) => (
          <th scope="col">{heading}</th>
        ))}
      </tr>
      {rows.map((cells) => (
        <tr>
          {cells.map((cell) => (
            <td>{typeof cell === "number" ? count(cell) : cell}</td>
          ))}
        </tr>
      ))}
    </table>
  );
}

export function StatisticsView({ detail: { statistics, hash } }: { readonly detail: StatisticsDetail }): VNode {
  const { clocks, ius } = statistics;
  return (
    <div class="statistics">
      <div class="tables">
        {tables(statistics).map((rows) => (
          <Table rows={rows} />
        ))}
      </div>
      <h2>
        Busy clocks by IU <small>0 to 100%</small>
      </h2>
      <div class="bars">
        {ius.map(({ busyClocks }, iu) => (
          <div style={{ "--busy": percent(busyClocks, clocks) }} title={`IU ${iu}: ${percent(busyClocks, clocks)}`}>
            {(ius.length <= 16 || iu % 4 === 0) && <small>{iu}</small>}
          </div>
        ))}
      </div>
      <div class="row">
        <code id="hash" title="As the debugger's hash command prints it">
          {hash === undefined ? "Pause to see the state's hash." : `clock ${clocks} state ${hash}`}
        </code>
        <button class="last" onClick={() => download("stats.json", `${JSON.stringify(statistics, null, 2)}\n`)}>
          Save as JSON
        </button>
      </div>
    </div>
  );
}
