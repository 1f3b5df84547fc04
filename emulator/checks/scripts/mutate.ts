/** `npm run mutate`: changes one instruction of the collectors at a time, and sees whether the suite notices, and where. */
import fc from "fast-check";
import { columns } from "../../run/text.js";
import { openCollector } from "../../toolchain/collectors/folder.js";
import { DEFAULT_COLLECTOR } from "../../toolchain/config.js";
import type { Image } from "../../toolchain/image.js";
import { openFirmware } from "../../node/files.js";
import { printLines, tell } from "../../node/output.js";
import { type Bench, plainBench } from "../suite/bench.js";
import { describeMutant, mutated, type Mutation, mutationsOf } from "../suite/mutations.js";
import { readOptions } from "./options.js";
import { type Site, type Survey, survey } from "../suite/sites.js";
import { stoppedIn } from "../suite/stages.js";
import { CHECKS } from "../suite/suite.js";

const options = readOptions("mutate", {
  mutants: [100, "How many changes to try"],
  seed: [1, "Chooses the instructions and the changes"],
  least: [90, "Fail if the suite catches less than this percentage"],
  located: [80, "Fail if --verify stops in the changed phase for less than this percentage of those"],
});

const firmware = openFirmware(options.firmware);
const [folder] = openCollector(firmware, options.collector).folders;

/** The collector's own files; for the default one, also those of the stages before it. */
function isMutated(file: string): boolean {
  if (options.collector === DEFAULT_COLLECTOR && /^sparc\/.*-gc\.S$/.test(file)) return true;
  return [file, `${firmware.root}/${file}`].some((path) => path.startsWith(`${folder}/`));
}

/** Each image is assembled once; a mutant is a patched copy. */
function remembering(bench: Bench): Bench {
  const images = new Map<string, Image>();
  const image: Bench["image"] = (sample, settings) => {
    const key = JSON.stringify([sample, settings]);
    return (images.has(key) ? images : images.set(key, bench.image(sample, settings))).get(key)!;
  };
  return { ...bench, image };
}

const bench = remembering(plainBench(options.firmware, options.collector));
const { sites, stages, checks } = survey(bench, CHECKS);

function failure(
  { check, clocks }: Survey["checks"][number],
  image: Bench["image"],
  endsOnly: boolean,
): string | undefined {
  try {
    // Slower is not wrong, so the limit is far off.
    check.run({ ...bench, image, endsOnly, mostClocks: 20 * clocks + 1_000_000 });
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

interface Catch {
  readonly check: string;
  /** How it fails with `--verify-ends`, and with `--verify`. */
  readonly atEnds: string;
  readonly verified: string;
}

/**
 * The first check that fails without the verifier's checks of each phase, so that those do not decide what counts as
 * wrong. One that never executes the instruction cannot fail, and is skipped.
 */
function catcher(site: Site, mutation: Mutation): Catch | undefined {
  const image: Bench["image"] = (sample, settings) => mutated(bench.image(sample, settings), site.name, mutation);
  for (const each of checks) {
    const atEnds = each.executed.has(site.name) ? failure(each, image, true) : undefined;
    if (atEnds !== undefined) return { check: each.check.name, atEnds, verified: failure(each, image, false) ?? "" };
  }
  return undefined;
}

const candidates = [...sites.values()].filter((site) => isMutated(site.file) && mutationsOf(site).length > 0);
const mutants = Math.min(options.mutants, candidates.length);
const draw = fc.tuple(
  fc.shuffledSubarray(candidates, { minLength: mutants, maxLength: mutants }),
  fc.array(fc.nat(), { minLength: mutants, maxLength: mutants }),
);
const [[chosen, choices]] = fc.sample(fc.noBias(draw), { seed: options.seed, numRuns: 1 });

const survivors: string[][] = [];
const strays: string[][] = [];
/** For each change that is caught: its file, and whether each kind of run stops in a stage that executes it. */
const located: { file: string; atEnds: boolean; verified: boolean; byCheck: boolean }[] = [];
chosen.forEach((site, index) => {
  const mutations = mutationsOf(site);
  const mutation = mutations[choices[index] % mutations.length];
  const caught = catcher(site, mutation);
  const result = caught ? `${caught.check}: ${caught.verified.split("\n")[0]}` : "survives";
  tell([`[${index + 1}/${mutants}] ${site.name}, ${mutation.kind}: ${result}`]);
  const row = [site.name, site.source!.text, describeMutant(site, mutation)];
  if (!caught) return void survivors.push(row);
  const own = stages.get(site.name)!;
  const [atEnds, verified] = [caught.atEnds, caught.verified].map((message) => own.has(stoppedIn(message)!));
  located.push({ file: site.file, atEnds, verified, byCheck: verified && caught.verified.includes("verification") });
  if (!verified) strays.push([...row, `${[...own].join(", ")} -> ${stoppedIn(caught.verified) ?? "no stop"}`]);
});

function tally(title: string, among: typeof located): string[] {
  const share = (key: "atEnds" | "verified" | "byCheck"): string => {
    const hits = among.filter((each) => each[key]).length;
    return `${hits} (${Math.round((100 * hits) / among.length)}%)`;
  };
  return [title, `${among.length}`, share("verified"), share("byCheck"), share("atEnds")];
}

const files = [...new Set(located.map(({ file }) => file))].sort();
const table = [
  ["File", "Caught", "--verify stops in its phase", "By a check", "--verify-ends does"],
  ...files.map((name) =>
    tally(
      name,
      located.filter(({ file }) => file === name),
    ),
  ),
  tally("All", located),
];
printLines([
  ...(survivors.length > 0 ? ["Survivors:", ...columns(survivors, "", "  "), ""] : []),
  ...(strays.length > 0 ? ["Not stopped in the phase that was changed:", ...columns(strays, "", "  "), ""] : []),
  ...(located.length > 0 ? [...columns(table, "lrrrr"), ""] : []),
  `The suite catches ${located.length} of ${mutants} changes, drawn from ${candidates.length} instructions`,
]);
const inPhase = located.length - strays.length;
process.exitCode =
  100 * located.length >= options.least * mutants && 100 * inPhase >= options.located * located.length ? 0 : 1;
