/** One processor of an IU: its line of source, the instructions that came from it, and its registers. */
import type { VNode } from "preact";
import type { WordView } from "../../../debugger/views/words.js";
import type { CodeDetail } from "../../protocol.js";
import { type PanelProps, useCentred } from "../parts.js";
import { GoalView } from "./goal.js";
import { hex, Value } from "./word.js";

interface Line {
  readonly label: number | string;
  readonly text: string;
  readonly current: boolean;
}

function Lines({ lines, place }: { lines: readonly Line[]; place: string }): VNode {
  const scroller = useCentred([place, lines.find(({ current }) => current)?.label]);
  return (
    <div class="scroll lines" ref={scroller} tabIndex={0}>
      {lines.map(({ label, text, current }) => (
        <div aria-current={current}>
          <span class="faint">{label}</span>
          {text.replace(/(?<=^|\S) {3,}/g, "  ")}
        </div>
      ))}
    </div>
  );
}

/** As a plain number, and what that would be as a term. */
function Bits({ register: { word, tag, value, mark, flag } }: { register: WordView }): VNode {
  const term = word !== 0 && !mark && !flag && /^(integer|atom|functor|unbound)$/.test(tag) && !/[#:]/.test(value);
  return (
    <>
      {Math.abs(word) < 2 ** 20 ? word : `0x${hex(word)}`}{" "}
      {term && <span class="faint">{`(${tag} ${value}`.trim()})</span>}
    </>
  );
}

export function CodeView({
  panel,
  iu,
  detail: { units, registers, listing },
}: PanelProps & { iu: number; detail: CodeDetail }): VNode {
  const { routine, compiled, file = "", lines, instructions } = listing;
  const line = lines.find(({ current }) => current)?.number;
  const editable = line !== undefined && panel.firmware.some(({ name }) => name === file);
  return (
    <div class="code">
      <div class="row" role="group" aria-label="Processor">
        <h2>{`IU ${iu}`}</h2>
        {units.map(({ unit, name, busy, current }) => (
          <button
            class={`small ${busy ? "" : "faint"}`}
            aria-pressed={current}
            title={`${unit.processor === "unired" ? "A context of UNIRED" : name}: ${busy ? "at work" : "idle"}`}
            onClick={() => panel.select(iu, unit)}
          >
            {busy && "● "}
            {name}
          </button>
        ))}
        <small class="last">● at work. Its last instruction is lit.</small>
      </div>
      <section class="source">
        <h2>
          {compiled ? "Clause" : "Firmware"} <small>{file}</small>
          {editable && (
            <button class="link last" onClick={() => panel.reveal({ file, line, column: 1 })}>
              Edit this line
            </button>
          )}
        </h2>
        <Lines place={file} lines={lines.map(({ number, ...rest }) => ({ label: number, ...rest }))} />
      </section>
      <section class="instructions">
        <h2>
          {compiled ? "Compiled code" : "Instructions"} <small>{routine}</small>
        </h2>
        <Lines
          place={routine}
          lines={instructions.map(({ pc, ...rest }) => ({ label: pc > 2 ** 24 ? hex(pc).slice(-5) : pc, ...rest }))}
        />
      </section>
      <section class="registers">
        <h2>Registers</h2>
        <div class="scroll" tabIndex={0}>
          <table>
            {registers.map((register) => (
              <tr title={`${register.name} = 0x${hex(register.word)}`}>
                <th scope="row">{register.alias ?? register.name}</th>
                <td>{register.pointer ? <Value panel={panel} word={register} /> : <Bits register={register} />}</td>
              </tr>
            ))}
          </table>
        </div>
      </section>
      <GoalView panel={panel} unit={units.find(({ current }) => current)?.name ?? ""} />
    </div>
  );
}
