/** The error for a broken law, with the clocks that led to it as a table. */
import { LEAST_LOADED, NO_PATH, type SwitchFactory } from "../hardware/network/switch-unit.js";
import { columns } from "../run/text.js";
import { At, Bench, type Breach } from "./bench.js";
import { type LawName, LAWS, members, NONE } from "./laws.js";
import type { UnitTraffic } from "./traffic.js";

const HEADINGS = ["clock", "input 0", "input 1", "input 2", "input 3", "loads", "grants", "frees", "back"];
const LEGEND = "A grant reads input>output. `any` is the least loaded output, and `-` a load with no path.";

const showLoad = (load: number): string => (load === NO_PATH ? "-" : String(load));

function table(make: SwitchFactory, { wired, clocks }: UnitTraffic): string[] {
  const bench = new Bench(make, wired, { laws: [], patience: 0 });
  const { clock } = bench;
  const rows = clocks.map((stimulus, number) => {
    const waited = bench.state.slice(At.Wishes, At.Circuits);
    bench.step(stimulus);
    const inputs = [...clock.wishes].map((wish, input) => {
      if (clock.circuits[input] !== NONE)
        return `${stimulus.releases[input] ? "releases" : "holds"} ${clock.circuits[input]}`;
      if (wish === NONE) return "";
      return `${waited[input] === NONE ? "asks" : "waits"} ${wish === LEAST_LOADED ? "any" : wish}`;
    });
    const grants = members(clock.granted).map(
      (output) => `${clock.winners[output] === NONE ? "?" : clock.winners[output]}>${output}`,
    );
    const answers = [grants.join(" "), members(clock.freed).join(" "), showLoad(clock.loadAfter)];
    const shuffled = stimulus.order.some((input, place) => input !== place);
    return [
      String(number),
      ...inputs,
      stimulus.loads.map(showLoad).join(" "),
      ...(clock.error === undefined ? answers : ["(throws)", "", ""]),
      shuffled ? `called in the order ${stimulus.order.join(" ")}` : "",
    ];
  });
  return columns([HEADINGS, ...rows], "r");
}

export class SwitchLawError extends Error {
  override readonly name = "SwitchLawError";
  readonly law: LawName;

  /** The law is broken in the last clock of `traffic`. */
  constructor(
    make: SwitchFactory,
    { law, reason }: Breach,
    readonly traffic: UnitTraffic,
  ) {
    const wiring = traffic.wired === 15 ? [] : [`The wired outputs are: ${members(traffic.wired).join(" ")}.`];
    const head = [
      `The switch unit breaks the law "${law}": ${LAWS[law].says}.`,
      `In clock ${traffic.clocks.length - 1}, ${reason}.`,
    ];
    super([...head, ...wiring, "", ...table(make, traffic), "", LEGEND].join("\n"));
    this.law = law;
  }
}
