/** From the flags of `pie64 compare` to its collectors, workloads and costs. */
import { Word } from "../../../hardware/word.js";
import { join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { count } from "../../../run/text.js";
import { nearest } from "../../../language/nearest.js";
import type { Contest } from "../../../rivals/comparison.js";
import { allDesigns, USUAL_DESIGNS } from "../../../rivals/designs.js";
import { takeHeap } from "../../../rivals/machine-heap.js";
import { COSTS, type Costs, type Design, MOST_NODES } from "../../../rivals/model.js";
import type { Mutation } from "../../../rivals/mutator.js";
import { IDLE_TREES, RECIPES } from "../../../rivals/workloads.js";
import { explain, PACKAGE_ROOT, readSource, UsageError } from "../../../node/files.js";
import { oneOf, share, whole } from "../../flag-values.js";
import { freezeFirmware } from "../../../node/frozen-files.js";
import { describeFirmware, firmwareHash } from "../../../node/inputs.js";
import { settingsText } from "../../../studies/origin.js";
import type { Settings } from "../../../studies/sweep/spec.js";
import { configOf, imageOf, type MachineFlags, settingsOf } from "../../../node/settings.js";

type Valued = "collectors" | "workloads" | "nodes" | "html" | "seed" | "seeds" | "live" | "jitter" | "credit";

export type CompareFlags = Partial<MachineFlags> & {
  readonly [Name in Valued | Exclude<keyof Mutation, "nursery">]?: string;
} & {
  readonly [Name in "list" | "papers" | "json"]?: boolean;
} & { readonly cost?: readonly string[]; readonly add?: readonly string[] };

/** The shipped programs whose heaps are workloads. */
const PROGRAMS: Readonly<Record<string, string>> = { queens: "queens(9, N)", primes: "primes(3000, Ps)" };
const USUAL_WORKLOADS = ["figures", "local", "scattered", "cyclic", "outage", "queens"];
const PAGES = 20;
/** A shipped program is made to collect after this many clocks, if its memory has not run short by then. */
const FORCED_AFTER = 50_000;
const MOST_CLOCKS = 20_000_000;

export const WORKLOADS: ReadonlyMap<string, string> = new Map([
  ...Object.entries(RECIPES).map(([name, { summary }]) => [name, summary] as const),
  ...Object.entries(PROGRAMS).map(([name, goal]) => [name, heapSummary(goal)] as const),
]);

function heapSummary(goal: string): string {
  return `The machine's heap at the first global collection of ${goal}`;
}

function select(noun: string, text: string, known: readonly string[]): string[] {
  const names = text.split(",").flatMap((part) => {
    const name = part.trim() === "all" ? "*" : part.trim();
    const found = known.filter((other) => (name.endsWith("*") ? other.startsWith(name.slice(0, -1)) : other === name));
    if (found.length > 0) return found;
    const guess = nearest(name, known);
    const hint = guess ? `did you mean ${guess}?` : "pie64 compare --list names them";
    throw new UsageError(`there is no ${noun} ${JSON.stringify(name)}; ${hint}`);
  });
  return [...new Set(names)];
}

const DESIGN = z.object({
  name: z.string().regex(/^[\w.-]+$/),
  summary: z.string(),
  frees: z.enum(["all", "no-remote-cycles", "no-cycles"]),
  create: z.custom((value) => typeof value === "function", "expected a function"),
});

async function loadDesign(path: string): Promise<Design> {
  readSource(path); // for its message, if the file cannot be read
  const module = await import(pathToFileURL(resolve(path)).href).catch((error: unknown) => {
    throw new UsageError(`cannot load ${path}: ${explain(error)}`);
  });
  const issue = DESIGN.safeParse(module.default).error?.issues[0];
  if (!issue) return module.default as Design;
  throw new UsageError(`the default export of ${path} is no collector: ${[...issue.path, issue.message].join(": ")}`);
}

export async function designsOf(flags: CompareFlags): Promise<Design[]> {
  const known = allDesigns(flags.credit === undefined ? undefined : whole("credit", flags.credit, 1, 100_000));
  const added: string[] = [];
  for (const path of flags.add ?? []) {
    const design = await loadDesign(path);
    if (known.some(({ name }) => name === design.name)) {
      throw new UsageError(`${path}: there is a collector ${design.name} already`);
    }
    known.push(design);
    added.push(design.name);
  }
  const names = known.map(({ name }) => name);
  const usual = flags.list ? names : USUAL_DESIGNS;
  const chosen = flags.collectors === undefined ? usual : select("collector", flags.collectors, names);
  return [...new Set([...chosen, ...added])].map((name) => known[names.indexOf(name)]);
}

export function costsOf(flags: CompareFlags): Costs {
  const costs = { ...COSTS };
  for (const text of flags.cost ?? []) {
    const [, step, clocks] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
    if (step === undefined) throw new UsageError(`--cost takes STEP=CLOCKS, not ${JSON.stringify(text)}`);
    costs[oneOf("cost", step, Object.keys(COSTS) as (keyof Costs)[])] = whole(`cost ${step}`, clocks, 0, 100_000);
  }
  return costs;
}

export function sizesOf(text: string): number[] {
  return [...new Set(text.split(",").map((part) => whole("nodes", part.trim(), 2, MOST_NODES)))];
}

function changesOf({ operations, locality, cycles, inFlight }: CompareFlags): Partial<Mutation> {
  return {
    ...(operations !== undefined && { operations: whole("operations", operations, 0, 1_000_000) }),
    ...(locality !== undefined && { locality: share("locality", locality) }),
    ...(cycles !== undefined && { cycles: share("cycles", cycles) }),
    ...(inFlight !== undefined && { inFlight: whole("in-flight", inFlight, 1, 16) }),
  };
}

function machineHeap(flags: MachineFlags, nodes: number): Omit<Contest, "name"> {
  const { lms } = configOf(flags);
  const { goal = "main" } = flags;
  const run = { ...flags, goal, ius: `${nodes}`, lms: `${lms || PAGES}` };
  const heap = takeHeap(imageOf(run), MOST_CLOCKS);
  const firmware = describeFirmware(firmwareHash(freezeFirmware(flags.firmware), flags.firmware), flags.firmware);
  const files = flags.files.map((file) => file.replace(PACKAGE_ROOT + sep, "")).join(", ");
  const origin = `Program: ${files}. Settings: ${settingsText(settingsOf(run) as Settings)}. Firmware: ${firmware}.`;
  if (heap) return { ...heap, summary: heapSummary(goal), origin };
  throw new UsageError(
    `${goal} completes no global collection before it ends, or within ${count(MOST_CLOCKS)} clocks; ` +
      "lower --lms, or force one with --set gc.every=CLOCKS",
  );
}

export function contestsOf(flags: CompareFlags): Contest[] {
  const { files = [], workloads } = flags;
  const sizes = sizesOf(flags.nodes ?? "16");
  const fitsMachine = sizes.every((nodes) => nodes <= Word.MostIus);
  const usual = files.length > 0 ? [] : USUAL_WORKLOADS.filter((name) => fitsMachine || name in RECIPES);
  const names = workloads === undefined ? usual : select("workload", workloads, [...WORKLOADS.keys()]);
  if (files.length > 0) names.push("program");
  else if (flags.goal !== undefined) throw new UsageError("--goal needs a program");
  if (!fitsMachine && names.some((name) => !(name in RECIPES))) {
    throw new UsageError(`a heap from the machine has at most ${Word.MostIus} nodes; name other --workloads`);
  }
  const changes = changesOf(flags);
  const changed = Object.entries(changes).map(([key, value]) => `${key} ${value}`);
  if ((changed.length > 0 || flags.live !== undefined) && !names.some((name) => RECIPES[name]?.mutates)) {
    throw new UsageError("--operations, --locality, --cycles, --in-flight and --live need a workload with a mutator");
  }
  const first = whole("seed", flags.seed ?? "1", 0, 2 ** 31 - 1);
  const seeds = Array.from({ length: whole("seeds", flags.seeds ?? "1", 1, 100) }, (_, n) => (first + n) % 2 ** 31);
  const live = new Set((flags.live ?? `${IDLE_TREES}`).split(",").map((part) => whole("live", part.trim(), 0, 1000)));
  const common = { jitter: whole("jitter", flags.jitter ?? "0", 0, 1_000_000), costs: costsOf(flags) };
  configOf({ ...flags, files });
  const make = (name: string, nodes: number): Omit<Contest, "name">[] => {
    if (name === "program") return [{ ...machineHeap({ ...flags, files }, nodes), seed: first }];
    if (name in PROGRAMS) {
      const program = { files: [join(PACKAGE_ROOT, "programs", `${name}.fl`)], goal: PROGRAMS[name] };
      const set = [`gc.every=${FORCED_AFTER}`, ...(flags.set ?? [])];
      return [{ ...machineHeap({ ...flags, ...program, set }, nodes), seed: first }];
    }
    const recipe = RECIPES[name];
    const but = recipe.mutates && changed.length > 0 ? `; but with ${changed.join(", ")}` : "";
    const summary = recipe.summary + but;
    return (recipe.mutates ? [...live] : [undefined]).flatMap((idleTrees) =>
      seeds.map((seed) => ({ ...recipe.make(nodes, seed, changes, idleTrees), summary, seed, idleTrees })),
    );
  };
  return names.flatMap((name) =>
    sizes.flatMap((nodes) => make(name, nodes).map((made) => ({ name, ...made, ...common }))),
  );
}
