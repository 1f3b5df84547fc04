/** `npm run mutate`: changes one instruction of the collectors at a time, and sees whether the suite notices. */
import fc from "fast-check";
import { columns } from "../../run/text.js";
import type { Image } from "../../toolchain/image.js";
import { printLines, tell } from "../../node/output.js";
import { type Bench, plainBench } from "../suite/bench.js";
import { describeMutant, mutated, type Mutation, mutationsOf } from "../suite/mutations.js";
import { readOptions } from "./options.js";
import { type Site, survey } from "../suite/sites.js";
import { CHECKS } from "../suite/suite.js";

const COLLECTORS = /^(sparc\/.*-gc\.S|unired\/(mark|compact).*\.s|nip\/collect\.s)$/;

const options = readOptions("mutate", {
  mutants: [100, "How many changes to try"],
  seed: [1, "Chooses the instructions and the changes"],
  least: [90, "Fail if the suite catches less than this percentage"],
});

/** Each image is assembled once; a mutant is a patched copy. */
function remembering(bench: Bench): Bench {
  const images = new Map<string, Image>();
  const image: Bench["image"] = (sample, settings) => {
    const key = JSON.stringify([sample, settings]);
    return (images.has(key) ? images : images.set(key, bench.image(sample, settings))).get(key)!;
  };
  return { ...bench, image };
}

const bench = remembering(plainBench(options.firmware));
const { sites, checks } = survey(bench, CHECKS);

/** The first check that fails. One that never executes the instruction cannot, and is skipped. */
function catcher(site: Site, mutation: Mutation): string | undefined {
  const image: Bench["image"] = (sample, settings) => mutated(bench.image(sample, settings), site.name, mutation);
  for (const { check, executed, clocks } of checks) {
    try {
      // Slower is not wrong, so the limit is far off.
      if (executed.has(site.name)) check.run({ image, mostClocks: 20 * clocks + 1_000_000 });
    } catch (error) {
      return `${check.name}: ${(error as Error).message.split("\n")[0]}`;
    }
  }
  return undefined;
}

const candidates = [...sites.values()].filter((site) => COLLECTORS.test(site.file) && mutationsOf(site).length > 0);
const mutants = Math.min(options.mutants, candidates.length);
const draw = fc.tuple(
  fc.shuffledSubarray(candidates, { minLength: mutants, maxLength: mutants }),
  fc.array(fc.nat(), { minLength: mutants, maxLength: mutants }),
);
const [[chosen, choices]] = fc.sample(fc.noBias(draw), { seed: options.seed, numRuns: 1 });

const survivors: string[][] = [];
chosen.forEach((site, index) => {
  const mutations = mutationsOf(site);
  const mutation = mutations[choices[index] % mutations.length];
  const caught = catcher(site, mutation);
  tell([`[${index + 1}/${mutants}] ${site.name}, ${mutation.kind}: ${caught ?? "survives"}`]);
  if (!caught) survivors.push([site.name, site.source!.text, describeMutant(site, mutation)]);
});
printLines([
  ...(survivors.length > 0 ? ["Survivors:", ...columns(survivors, "", "  "), ""] : []),
  `The suite catches ${mutants - survivors.length} of ${mutants} changes, drawn from ${candidates.length} instructions`,
]);
process.exitCode = 100 * (mutants - survivors.length) >= options.least * mutants ? 0 : 1;
