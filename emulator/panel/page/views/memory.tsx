/** An IU's words, decoded, beside the map of its pages. */
import type { VNode } from "preact";
import { LISTED_WORDS, type MemoryDetail } from "../../protocol.js";
import { type PanelProps, useCentred } from "../parts.js";
import { Pages } from "./pages.js";
import { hex, Value } from "./word.js";

export function MemoryView({ panel, detail }: PanelProps & { detail: MemoryDetail }): VNode {
  const { words, chosen, size } = detail;
  const { iu, address: first } = words[0].location;
  const scroller = useCentred([iu, chosen]);
  const go = (field: HTMLInputElement): void => {
    const [, owner = iu, address] = /^\s*(?:(\d+):)?(\d+|0x[\da-f]+)\s*$/i.exec(field.value) ?? [];
    const { ius } = panel.state.frame!;
    const text = `Write ADDRESS or IU:ADDRESS, with an IU below ${ius} and an address below ${size}; not "${field.value}".`;
    if (Number(address) < size && Number(owner) < ius) panel.visit({ iu: Number(owner), address: Number(address) });
    else return panel.set({ notice: { text, bad: true } });
    field.value = "";
    field.blur();
  };
  const turn = (address: number, name: string): VNode => (
    <button
      class="small"
      disabled={address < 0 || address >= size}
      onClick={() => panel.show("memory", { iu, address })}
    >
      {name}
    </button>
  );
  return (
    <div class="memory">
      <section class="words">
        <div class="row">
          <h2>{`IU ${iu}, from ${first}`}</h2>
          {turn(first - LISTED_WORDS, "Lower")}
          {turn(first + LISTED_WORDS, "Higher")}
          <button
            class="small"
            title="Go back along the pointers that you have followed"
            disabled={panel.state.trail.length < 2}
            onClick={() => panel.retrace()}
          >
            Return
          </button>
          <input
            class="last"
            aria-label="Address"
            placeholder="Go to IU:ADDRESS"
            onKeyDown={({ key, currentTarget }) => key === "Enter" && go(currentTarget)}
          />
        </div>
        <div class="scroll" ref={scroller} tabIndex={0}>
          <table>
            <tr>
              {["address", "bits", "content", "lies in", "heap"].map((heading) => (
                <th scope="col">{heading}</th>
              ))}
            </tr>
            {words.map((word) => (
              <tr aria-current={word.location.address === chosen}>
                <td>{word.location.address}</td>
                <td class="faint">{hex(word.word)}</td>
                <td>
                  {!word.raw && <Value panel={panel} word={word} />} <small>{word.note}</small>
                </td>
                <td>
                  <small>{word.region}</small>
                </td>
                <td>
                  {!word.raw && (
                    <button
                      class="link"
                      title="Draw the heap around this word"
                      onClick={() => panel.show("heap", word.location)}
                    >
                      draw
                    </button>
                  )}
                </td>
              </tr>
            ))}
          </table>
        </div>
      </section>
      <Pages panel={panel} detail={detail} />
    </div>
  );
}
