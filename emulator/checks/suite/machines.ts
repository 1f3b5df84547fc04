/** Random machines: small, so that they are quick and their memory fills, and odd in every setting. */
import fc from "fast-check";
import { z } from "zod";
import { CONFIG_SCHEMA } from "../../toolchain/config.js";

export type Settings = Readonly<Record<string, unknown>>;

function weighted<T>(...choices: [weight: number, arbitrary: fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof({ withCrossShrink: true }, ...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

const between = (min: number, max: number): fc.Arbitrary<number> => fc.integer({ min, max });
const sometimes = <T>(arbitrary: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> =>
  weighted<T | undefined>([2, fc.constant(undefined)], [1, arbitrary]);

const CHOSEN: Readonly<Record<string, fc.Arbitrary<unknown>>> = {
  ius: weighted([4, fc.constant(1)], [32, between(2, 5)], [5, between(6, 17)], [1, between(18, 64)]),
  preset: fc.constantFrom("paper", "unired2"),
  lms: weighted([1, between(13, 40)], [2, between(5, 12)]),
  "page.words": weighted([12, fc.constant(64)], [3, fc.constant(128)], [1, fc.constantFrom(256, 1024)]),
  "gc.every": weighted([4, fc.constant(0)], [5, between(1500, 12_000)], [1, between(1, 1500)]),
  "lmem.words": fc.constant(undefined), // see `fitted`
  "lmem.pages": fc.constant(undefined),
  "gc.reservePages": sometimes(between(1, 12)),
  "gc.collector": fc.constant(undefined), // the bench chooses it
  "gc.global": fc.constant(undefined), // without it, most of these machines would run out of memory
  "gc.remoteRoom": fc.constant(undefined), // the cache and some collectors refuse it
  "network.stages": between(1, 4),
  "network.linkClocks": sometimes(between(2, 4)),
  "cache.words": sometimes(fc.constantFrom(1, 4, 16, 64, 1024)),
  "host.latency": sometimes(fc.constantFrom(1, 2, 3, 30, 200)),
};

const SMALL_VALUES = [false, true, 0, 1, 2, 3, 4, 5, 8];
const LARGE_VALUES = [16, 50, 100, 1024];

/** Any other setting, and so any new one, gets those of these values that its schema allows. */
function valuesOf(key: string, schema: z.ZodType): fc.Arbitrary<unknown> {
  const named = z.toJSONSchema(schema, { io: "input" }).enum ?? [];
  const candidates = [...named, ...SMALL_VALUES, ...(key.includes(".clocks.") ? [] : LARGE_VALUES)];
  const allowed = candidates.filter((value) => schema.safeParse(value).success);
  if (allowed.length === 0) throw new Error(`machines.ts has no random values for the setting ${key}`);
  return sometimes(fc.constantFrom(...allowed));
}

/** Room for the system's words and the code of a small program. */
const CODE_WORDS = 12_000;

/** The settings with an LMEM just large enough, since every word of it must be allocated and cleared. */
export function fitted(settings: Settings, codeWords = CODE_WORDS): Settings {
  const { lms, ius = 1, "page.words": pageWords, "gc.reservePages": reserve } = settings as Record<string, number>;
  const words = codeWords + (lms + (reserve ?? lms) + 6) * pageWords;
  const stages = Math.max(Number(settings["network.stages"] ?? 1), Math.ceil(Math.log2(ius) / 2));
  return { ...settings, ius, "network.stages": stages, "lmem.words": 2 ** Math.ceil(Math.log2(words)) };
}

export const machines: fc.Arbitrary<Settings> = fc
  .record(
    Object.fromEntries(
      Object.entries(CONFIG_SCHEMA.shape)
        .filter(([key]) => key !== "arithmetic.wrap") // it changes a program's meaning
        .map(([key, schema]) => [key, CHOSEN[key] ?? valuesOf(key, schema)]),
    ),
  )
  .map((settings) => fitted(Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined))));
