/** The figures that the rivals' papers give, measured on the models. */
import { count } from "../run/text.js";
import type { Grid } from "../studies/report/grid.js";
import { aliHaridi, type AliHaridiOptions, CREDIT } from "./collectors/ali-haridi.js";
import { kamada } from "./collectors/kamada.js";
import { cycle, forest, list, worstCase } from "./graphs.js";
import type { Design } from "./model.js";
import { REGISTERS, startMutators } from "./mutator.js";
import { stepsToRemove } from "./packet-steps.js";
import { type HeapGraph, Simulation, type Tally } from "./simulation.js";

function messages({ kinds }: Tally, ...names: string[]): number {
  return names.reduce((sum, kind) => sum + (kinds[kind] ?? 0), 0);
}

/** One collection, which the last `invokers` nodes ask for in the same clock. */
function collectOnce(design: Design, graph: HeapGraph, invokers: number, operations = 0): Tally {
  const world = new Simulation(design, graph);
  if (operations > 0) startMutators(world, { operations, locality: 0.8, cycles: 1, inFlight: 1, nursery: Infinity }, 1);
  for (const { id } of world.sites.slice(-invokers)) world.collect(id);
  world.settle();
  return world.tally;
}

export interface Synchronisation extends Pick<AliHaridiOptions, "master" | "shove"> {
  readonly nodes: number;
  readonly invokers: number;
  readonly messages: number;
  /** Section 15.4's t. */
  readonly paper: number;
  readonly peakMarking: number;
  /** k × n. */
  readonly bound: number;
}

export function synchronisation(
  scheme: Pick<AliHaridiOptions, "master" | "shove">,
  nodes: number,
  invokers: number,
): Synchronisation {
  const graph = forest({ nodes, trees: 8, alive: 0.8, locality: 0.5, backLinks: false, seed: 1 });
  const tally = collectOnce(aliHaridi({ ...scheme, credit: CREDIT }), graph, invokers);
  return {
    ...scheme,
    nodes,
    invokers,
    messages: messages(tally, "request", "start", "shove", "end", "sweep"),
    paper: invokers * (nodes - 1) + (nodes - invokers - 1) ** 2 + 2 * (nodes - 1),
    peakMarking: tally.peakMarking,
    bound: CREDIT * nodes,
  };
}

interface Steps {
  readonly k: number;
  readonly list: number;
  readonly cycle: number;
  readonly worstCase: number;
}

function steps(k: number): Steps {
  return { k, list: stepsToRemove(list(k)), cycle: stepsToRemove(cycle(k)), worstCase: stepsToRemove(worstCase(k)) };
}

/** A tree has 7 remote references. The paper's Table 1 has 214 mark messages a node on 64 nodes, and 23 on 1024. */
const TREES = { heavy: 30, light: 3 };

export interface Marking {
  readonly nodes: number;
  readonly load: keyof typeof TREES;
  readonly arrival: "counting" | "bulldozing";
  readonly marks: number;
  /** All the collector's other messages. */
  readonly others: number;
  /** All messages of the baseline, on the same heap. */
  readonly baseline: number;
  /** From the host's start until it has seen the end, and until the last mark message was sent. */
  readonly clocks: number;
  readonly lastMark: number;
}

export function marking(nodes: number, load: Marking["load"]): Marking[] {
  const trees = TREES[load];
  const graph = forest({ nodes, trees, alive: 1, locality: 0.49, backLinks: false, registers: REGISTERS, seed: 1 });
  const measure = (design: Design): Tally => collectOnce(design, graph, 1, 40);
  const total = (tally: Tally): number => messages(tally, ...Object.keys(tally.kinds)) - messages(tally, "letter");
  const baseline = total(measure(kamada({ termination: "acks" })));
  return (["counting", "bulldozing"] as const).map((arrival) => {
    const tally = measure(kamada({ arrival }));
    const { first, last } = tally;
    const marks = messages(tally, "mark");
    const [clocks, lastMark] = [first.sweep - first.start, last.mark - first.start];
    return { nodes, load, arrival, marks, others: total(tally) - marks, baseline, clocks, lastMark };
  });
}

export interface PaperFigures {
  readonly aliHaridi: readonly Synchronisation[];
  readonly schelvis: readonly Steps[];
  readonly kamada: readonly Marking[];
}

/** `sizes` are the numbers of nodes for Kamada's collector. */
export function measurePapers(sizes: readonly number[] = [32, 64, 256, 1024]): PaperFigures {
  return {
    aliHaridi: [16, 64].flatMap((nodes) => [
      synchronisation({ master: "distinguished", shove: "first" }, nodes, 1),
      ...[1, nodes / 2, nodes - 1].map((invokers) =>
        synchronisation({ master: "any", shove: "first" }, nodes, invokers),
      ),
      synchronisation({ master: "any", shove: "second" }, nodes, 1),
    ]),
    schelvis: [2, 4, 8, 16, 32].map(steps),
    kamada: (["heavy", "light"] as const).flatMap((load) => sizes.flatMap((nodes) => marking(nodes, load))),
  };
}

const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(1)}%`;

export function paperGrids({ aliHaridi, schelvis, kamada }: PaperFigures): Grid[] {
  return [
    {
      title: "Ali and Haridi: the messages of one collection",
      headings: ["Master", "Shove", "n", "Invokers", "Synchronisation", "Section 15.4", "Most marking", "k × n"],
      labels: 2,
      rows: aliHaridi.map(({ master, shove, nodes, invokers, messages, paper, peakMarking, bound }) => [
        master,
        shove,
        ...[nodes, invokers, messages, paper, peakMarking, bound].map(count),
      ]),
      notes: ["The paper's formula has (n - s - 1)² Shoves, but its section 11.2 sends (n - s)(n - 1)."],
    },
    {
      title: "Schelvis: steps to remove k dead nodes",
      headings: ["k", "List", "Paper: k", "Cycle", "Paper: 2k", "Worst case", "Paper: k²"],
      labels: 0,
      rows: schelvis.map(({ k, list, cycle, worstCase }) => [k, list, k, cycle, 2 * k, worstCase, k * k].map(count)),
    },
    {
      title: "Kamada, Matsuoka and Yonezawa: one collection beside a running mutator",
      headings: [
        "Load",
        "Arrival",
        "Nodes",
        "Marks",
        "Others",
        "Share",
        "Of baseline",
        "Last mark",
        "Marking time",
        "Ratio",
      ],
      labels: 2,
      rows: kamada.map(({ load, arrival, nodes, marks, others, baseline, clocks, lastMark }) => [
        load,
        arrival,
        ...[nodes, marks, others].map(count),
        percent(others, marks),
        percent(marks + others, baseline),
        ...[lastMark, clocks].map(count),
        (clocks / kamada.find((first) => first.load === load && first.arrival === arrival)!.clocks).toFixed(2),
      ]),
      notes: ["Paper: a share of 3 to 15%, about 50% of the baseline, and the same marking time for 32 to 1024 nodes."],
    },
  ];
}
