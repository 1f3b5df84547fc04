/** Says what each processor of a hung machine is doing, or waiting for. */
import type { Iu, Processor } from "../hardware/iu.js";
import { LEAST_LOADED, type Network } from "../hardware/network/network.js";
import { instructionOf } from "../hardware/sparc/instructions.js";
import { CodeMap } from "./code.js";
import type { Heap } from "./heap/heap.js";

const LINES_SHOWN = 20;
const FULL_QUEUE = "waits for room in a command queue";

/** In the order of `Iu.nips`. */
const NIPS = [
  ["pan", "slave"],
  ["daan", "slave"],
  ["pan", "master"],
  ["daan", "master"],
] as const;

/** Those of UNIRED, the SPARC and the four NIPs. */
export function instructionCounts({ unired, sparc, nips }: Iu): number[] {
  return [unired, sparc, ...nips].map(({ instructions }) => instructions);
}

interface Activity {
  readonly who: string;
  readonly what: string;
  readonly processor: Processor;
  readonly pc: number;
}

const RUNS = "keeps running";

function uniredActivities({ unired }: Iu, runs: boolean): Activity[] {
  const activities: Activity[] = [];
  for (let context = 0; (unired.ready | unired.waiting) >> context !== 0; context++) {
    const place = { who: `UNIRED context ${context}`, processor: "unired", pc: unired.nextFetch(context) } as const;
    if ((unired.waiting >> context) & 1) activities.push({ ...place, what: "waits for a reply", pc: place.pc - 1 });
    else if ((unired.ready >> context) & 1 && runs) activities.push({ ...place, what: RUNS });
  }
  if (!runs && unired.ready !== 0)
    activities.push({ who: "UNIRED", what: FULL_QUEUE, processor: "unired", pc: unired.pc });
  return activities;
}

/** What a NIP that stands at this instruction waits for, or for an idle one, what it still holds. */
function nipWait(
  mnemonic: string,
  network: Network,
  end: "master" | "slave",
  iu: number,
  ius: readonly Iu[],
): string | undefined {
  const partner =
    end === "master" ? network.connectedTo(iu) : ius.findIndex((other) => network.connectedTo(other.iu) === iu);
  const whom = partner < 0 ? "a master that has left" : `IU ${partner}`;
  if (mnemonic === "next")
    return end === "master" && partner >= 0 ? `is idle, and still holds a circuit to ${whom}` : undefined;
  if (mnemonic === "recv") return `waits for a word from ${whom}`;
  if (mnemonic === "send" || mnemonic === "start") return `waits for ${whom} to take its words`;
  if (!mnemonic.startsWith("connect")) return FULL_QUEUE;
  const destination = network.path(iu)?.destination;
  return `waits for a circuit to ${destination === LEAST_LOADED ? "the least loaded IU" : `IU ${destination}`}`;
}

function activitiesOf({ machine }: Heap, code: CodeMap, board: Iu, before: readonly number[]): Activity[] {
  const [uniredRuns, sparcRuns, ...nipRuns] = instructionCounts(board).map((total, unit) => total !== before[unit]);
  const activities = uniredActivities(board, uniredRuns);
  const { pc } = board.sparc;
  // A SPARC that stands at a load waits at its inbox, which is where it is idle.
  if (sparcRuns || instructionOf(code.sparc.line(pc).word)?.timing !== "load") {
    activities.push({ who: "SPARC", what: sparcRuns ? RUNS : FULL_QUEUE, processor: "sparc", pc });
  }
  NIPS.forEach(([network, end], lane) => {
    const { pc, idle } = board.nips[lane];
    const [mnemonic] = code.nip.line(pc).text.split(" ");
    const what = nipRuns[lane] && !idle ? RUNS : nipWait(mnemonic, machine[network], end, board.iu, machine.ius);
    if (what) activities.push({ who: `${network.toUpperCase()} ${end}`, what, processor: "nip", pc });
  });
  return activities.map((activity) => ({ ...activity, who: `IU ${board.iu}'s ${activity.who}` }));
}

/** `before` holds all IUs' `instructionCounts` of a while ago. Those that run come first, as the likely culprits. */
export function describeWaits(heap: Heap, before: readonly number[]): string[] {
  const { ius } = heap.machine;
  const code = new CodeMap(heap.image);
  const units = before.length / ius.length;
  const lines = ius
    .flatMap((board) => activitiesOf(heap, code, board, before.slice(board.iu * units)))
    .sort((a, b) => Number(b.what === RUNS) - Number(a.what === RUNS))
    .map(({ who, what, processor, pc }) => {
      const { routine, source } = code[processor].line(pc);
      return `  ${who} ${what}, in ${routine}${source ? ` (${source.file}:${source.line})` : ""}`;
    });
  return lines.length > LINES_SHOWN
    ? [...lines.slice(0, LINES_SHOWN), `  and ${lines.length - LINES_SHOWN} more`]
    : lines;
}
