/** What a collector.json may say. docs/design/collectors.md explains each field. */
import { z } from "zod";
import { nearest } from "../../language/nearest.js";
import { ConfigError, isSharedSetting } from "../config.js";

const FORMAT = 1;

const CONSTANT = z.string().regex(/^[A-Z][A-Z\d_]*$/, { error: "must be a name in capitals" });
const EXPRESSION = z.union([z.string(), z.int()], { error: "must be an expression or a whole number" });
const PHASE = z.strictObject({ title: z.string().min(1), summary: z.string().default("") });

const SETTING = z
  .strictObject({
    constant: CONSTANT,
    default: z.int32(),
    least: z.int32(),
    most: z.int32(),
    powerOfTwo: z.boolean().default(false),
    summary: z.string().default(""),
  })
  .refine((setting) => setting.least <= setting.default && setting.default <= setting.most, {
    error: "its default must lie from least to most",
  })
  .refine((setting) => !setting.powerOfTwo || Number.isInteger(Math.log2(setting.default)), {
    error: "its default must be a power of two",
  });

const SETTING_KEY = z
  .string()
  .regex(/^gc\.[a-z]\w*$/, { error: "must be gc. and a word" })
  .refine((key) => !isSharedSetting(key), { error: "is a setting of the machine" });

const COUNTER_NAME = z.string().regex(/^[a-z]\w*$/, { error: "must be a word" });

/** A new field needs a default, which stored folders and snapshots then get. */
const DESCRIPTION = z.strictObject({
  format: z.literal(FORMAT, { error: `must be ${FORMAT}; a later one needs a later pie64` }).optional(),
  summary: z.string().default(""),
  extends: z.string().optional(),
  usablePages: EXPRESSION.default("LMS"),
  spaces: z.literal([1, 2]).default(1),
  words: EXPRESSION.default(0),
  allocator: z.enum(["pages", "runs"]).default("pages"),
  settings: z.record(SETTING_KEY, SETTING).default({}),
  counters: z.record(COUNTER_NAME, z.strictObject({ constant: CONSTANT, summary: z.string().default("") })).default({}),
  phases: z.partialRecord(z.enum(["marking", "phase-one", "phase-two", "abandoning"]), PHASE).default({}),
  cycle: z.strictObject({ bitmap: CONSTANT, marking: PHASE, sweeping: PHASE }).optional(),
  marks: z.enum(["none", "each-word", "first-word"]).default("none"),
  forwarding: z.enum(["none", "threaded", "first-word"]).default("none"),
  copyTop: CONSTANT.optional(),
  cache: z.strictObject({ lines: z.boolean().default(false), inCycles: z.boolean().default(false) }).prefault({}),
  verify: z.array(z.enum(["exact", "clean-bits", "phases", "cycles"])).default([]),
});

export type Description = Readonly<z.output<typeof DESCRIPTION>>;
export type StatedDescription = z.input<typeof DESCRIPTION>;

function explain(issue: z.core.$ZodIssue): string {
  if (issue.code === "invalid_key") return issue.issues[0].message;
  if (issue.code !== "unrecognized_keys") return issue.message;
  const meant = issue.path.length === 0 && nearest(issue.keys[0], Object.keys(DESCRIPTION.shape));
  return `there is no field ${issue.keys[0]}${meant ? `; did you mean ${meant}?` : ""}`;
}

/** Checks a description, and adds the defaults. `file` is for messages. */
export function parseDescription(json: unknown, file: string): Description {
  const { data, error } = DESCRIPTION.safeParse(json);
  if (data) return data;
  const [issue] = error.issues;
  throw new ConfigError([file, issue.path.join("."), explain(issue)].filter(Boolean).join(": "));
}

/** What `stated` leaves out is the base's, but for what it allows a cache. Settings, counters and phases are inherited one by one. */
export function extendDescription(base: Description, stated: object, file: string): Description {
  const { settings, counters, phases } = parseDescription(stated, file);
  return parseDescription(
    {
      ...base,
      summary: "",
      cache: {},
      ...stated,
      settings: { ...base.settings, ...settings },
      counters: { ...base.counters, ...counters },
      phases: { ...base.phases, ...phases },
    },
    file,
  );
}

/** What is wrong with fields that do not go together, if anything. */
export function findConflict(description: Description): string | undefined {
  const { verify, marks, forwarding, copyTop, cycle, allocator, spaces, cache } = description;
  if (forwarding === "first-word" && (spaces !== 2 || !copyTop))
    return 'forwarding "first-word" needs two spaces and a copyTop';
  if (cache.lines && (cycle || allocator !== "pages"))
    return 'cache.lines needs the allocator "pages" and no cycle, or a line could hold words that are used again';
  if (verify.includes("phases") && (marks !== "each-word" || forwarding !== "threaded" || spaces !== 1))
    return 'the check "phases" needs marks "each-word", forwarding "threaded" and one space';
  if (verify.includes("cycles") && (!cycle || allocator !== "runs"))
    return 'the check "cycles" needs a cycle and the allocator "runs"';
  return undefined;
}
