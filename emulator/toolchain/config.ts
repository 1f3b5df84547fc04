/** Every chosen value of the machine and its firmware, with its default and its bounds. */
import { z } from "zod";
import { MAX_LINK_CLOCKS, TOPOLOGIES } from "../hardware/network/network.js";
import { DEFAULT_SPARC_TIMING, type SparcTiming } from "../hardware/sparc/timing.js";
import { Contexts } from "../hardware/unired/contexts.js";
import { Word } from "../hardware/word.js";
import { unknownSetting } from "../language/nearest.js";

/** A wrong setting, or settings that do not go together. */
export class ConfigError extends Error {
  static {
    this.prototype.name = "ConfigError";
  }
}

const MOST_WORDS = 2 ** Word.AddressBits;

function whole(least: number, most: number): z.ZodInt {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.int({ error }).min(least, { error }).max(most, { error });
}

function powerOfTwo(least: number, most: number): z.ZodNumber {
  const error = `must be a power of two from ${least} to ${most}`;
  return z.number({ error }).refine((n) => n >= least && n <= most && Number.isInteger(Math.log2(n)), { error });
}

function onByDefault(meaning: string): z.ZodDefault<z.ZodBoolean> {
  return z.boolean({ error: "must be true or false" }).default(true).describe(meaning);
}

function noneByDefault(most: number): z.ZodDefault<z.ZodNumber> {
  const error = `must be 0, or a power of two up to ${most}`;
  return z
    .number({ error })
    .refine((n) => n === 0 || powerOfTwo(1, most).safeParse(n).success, { error })
    .default(0);
}

function offByDefault(meaning: string): z.ZodDefault<z.ZodBoolean> {
  return z.boolean({ error: "must be true or false" }).default(false).describe(meaning);
}

function sparcClocks(kind: keyof SparcTiming, what: string): z.ZodDefault<z.ZodInt> {
  return whole(1, 100).default(DEFAULT_SPARC_TIMING[kind]).describe(`Clocks for ${what}.`);
}

export const DEFAULT_COLLECTOR = "paper";
const A_COLLECTOR = "must be a name or a path";

export const CONFIG_SCHEMA = z.object({
  ius: whole(1, Word.MostIus).default(64).describe("Inference units."),
  lms: whole(4, MOST_WORDS / 64)
    .optional()
    .describe("Data pages in each LMEM. By default all that the code and the reserve leave."),
  preset: z
    .enum(["paper", "unired2"], { error: "must be paper or unired2" })
    .default("paper")
    .describe(
      "How clauses are compiled: every goal in a goalframe, or with indexing, last calls and inline primitives.",
    ),
  "arithmetic.wrap": z
    .boolean({ error: "must be true or false" })
    .default(false)
    .describe(
      "Whether an integer outside 28 bits wraps around, as in KLIC on a 32-bit host. Otherwise it is an error.",
    ),
  "page.words": powerOfTwo(64, 4096).default(1024).describe("Words in a page."),
  "lmem.words": powerOfTwo(2 ** 14, MOST_WORDS)
    .default(MOST_WORDS)
    .describe("Words in each LMEM."),
  "lmem.pages": whole(0, MOST_WORDS / 64)
    .default(0)
    .describe(
      "The pages of each LMEM that are used, for tables, code, data and the reserve together, as the paper's LMS; 0 for all.",
    ),
  "lmem.banks": powerOfTwo(1, 16).default(8).describe("Interleaved banks of each LMEM."),
  "unired.contexts": whole(1, Contexts.Most).default(4).describe("Contexts that share UNIRED's pipeline."),
  "unired.branchTargets": noneByDefault(4096).describe("Extension: entries in a branch target buffer; 0 for none."),
  "nip.buffers": whole(1, 64).default(4).describe("Commands that a master NIP can hold."),
  "nip.bindAtOnce": offByDefault(
    "Extension: an output variable is bound without being read first, which saves a circuit.",
  ),
  "sparc.inbox": whole(1, 64).default(8).describe("Commands that can wait for the SPARC."),
  "sparc.windows": whole(2, 32).default(8).describe("Register windows."),
  "sparc.speed": powerOfTwo(1, 4).default(1).describe("Extension: SPARC clocks in one clock of the machine."),
  "sparc.clocks.alu": sparcClocks("alu", "arithmetic, logic and other plain instructions"),
  "sparc.clocks.load": sparcClocks("load", "a load"),
  "sparc.clocks.loadDouble": sparcClocks("loadDouble", "ldd"),
  "sparc.clocks.store": sparcClocks("store", "a store"),
  "sparc.clocks.storeDouble": sparcClocks("storeDouble", "std"),
  "sparc.clocks.atomic": sparcClocks("atomic", "swap and ldstub"),
  "sparc.clocks.jump": sparcClocks("jump", "jmpl and rett"),
  "sparc.clocks.branch": sparcClocks("branch", "a branch or call"),
  "sparc.clocks.annulled": sparcClocks("annulled", "an annulled delay slot"),
  "sparc.clocks.trap": sparcClocks("trap", "taking a trap"),
  "network.stages": whole(1, 5).default(3).describe("Stages of PAN and of DAAN; N stages have 4^N ports."),
  "network.window": whole(1, 64).default(8).describe("Words that a NIP may send before its partner takes one."),
  "network.linkClocks": whole(1, MAX_LINK_CLOCKS)
    .default(1)
    .describe("Extension: clocks that a word, a request or a load value takes over each link."),
  "network.topology": z
    .enum(TOPOLOGIES, { error: "must be omega or crossbar" })
    .default("omega")
    .describe("Extension: a crossbar is one stage, in which only requests for the same IU block each other."),
  "network.idealReads": offByDefault("A bound, and no machine: a remote read costs what a local one does."),
  seed: whole(0, 2 ** 31 - 1)
    .default(0)
    .describe("Any but 0 perturbs the networks' ties and timing a little, the same way on every host."),
  "cache.words": noneByDefault(2 ** 16).describe("Extension: words in each IU's cache of remote words; 0 for none."),
  "cache.lineWords": powerOfTwo(1, 32)
    .default(8)
    .describe("Words in a line of that cache, which one circuit fetches; at most all of it."),
  "cache.readAhead": offByDefault(
    "Extension: reading a remote variable also fetches the line that its value begins in.",
  ),
  "cache.push": offByDefault(
    "Extension: waking a goal on another IU puts the value, and its line, into that IU's cache.",
  ),
  "cache.proxies": offByDefault(
    "Extension, from 16 IUs: a line that several IUs read is served from the cache of a third.",
  ),
  "host.latency": whole(1, 100_000).default(8).describe("Clocks until the host acts on a call or on a barrier."),
  "scheduler.wordsPerGoal": powerOfTwo(1, 2 ** 20)
    .default(512)
    .describe("Scheduling is depth-first while there are fewer free words than this for each queued goal."),
  "scheduler.leastBreadth": whole(0, 4000).default(0).describe("Queued goals that this rule does not count."),
  "scheduler.deepContexts": whole(1, Contexts.Most)
    .default(Contexts.Most)
    .describe("Goals that UNIRED is given at once while scheduling is depth-first."),
  "scheduler.growth": whole(0, 4000)
    .default(4)
    .describe(
      "Each so many goals that fair rounds add to the queue double the depth-first stretch between rounds; 0 for no rounds, and no measures against crowding.",
    ),
  "scheduler.adapts": z
    .boolean({ error: "must be true or false" })
    .default(false)
    .describe("Whether wordsPerGoal doubles after a global collection that leaves under gc.localFreePercent free."),
  "scheduler.slice": whole(1, 4095)
    .default(256)
    .describe("Under unired2, the last calls that a goal may make before it goes back to the queue."),
  "scheduler.startAtOnce": offByDefault(
    "Extension: a goal that wakes or arrives at an IU with a free context skips the queue.",
  ),
  "pan.placement": z
    .enum(["balanced", "random", "local"], { error: "must be balanced, random or local" })
    .default("balanced")
    .describe("Where a goal runs: on the least loaded IU if its own is overloaded, on any IU, or where it was made."),
  "pan.margin": whole(1, 4000)
    .default(2)
    .describe("An IU sends goals away while its load exceeds the least loaded IU's by more than this."),
  "pan.stay": offByDefault(
    "Extension: a goal that loops stays on its IU, and so do the last calls of one that @node placed.",
  ),
  "pan.spread": whole(0, 250)
    .default(0)
    .describe(
      "Extension, from 16 IUs: a goal that is about to wait leaves for an idle IU with so many fewer suspended goals; 0 for never.",
    ),
  "pan.rebalance": whole(0, 4000)
    .default(0)
    .describe(
      "Extension: a goal that has been placed may leave again for an idle IU, if its own has so many; 0 for never.",
    ),
  "pan.shed": offByDefault(
    "Extension, from 16 IUs: goals leave an IU whose contexts are all busy, without waiting for their turn.",
  ),
  "pan.conditionals": offByDefault(
    "Extension, from 16 IUs: a GHC conditional that calls the program's predicates may leave its IU like them.",
  ),
  "pan.followData": offByDefault(
    "Extension: a goal that leaves goes to its first remote argument, unless that IU is busier than most.",
  ),
  "daan.marginPercent": whole(0, 100)
    .default(25)
    .describe("An IU places data elsewhere when it uses this much more of its pages than the least loaded IU."),
  "gc.collector": z
    .string({ error: A_COLLECTOR })
    .min(1, { error: A_COLLECTOR })
    .default(DEFAULT_COLLECTOR)
    .describe("The global collector: a folder of firmware/collectors/ by its name, or any other by its path."),
  "gc.credit": whole(1, 16)
    .default(8)
    .describe("For the credit collector, the messages that each IU may have under way."),
  "gc.markStack": powerOfTwo(2, 1024)
    .default(128)
    .describe("For the concurrent collector, the objects that its stack and its ring each hold."),
  "gc.startPercent": whole(0, 100)
    .default(25)
    .describe("The concurrent collector starts a cycle at the latest when an IU has less of its memory free."),
  "gc.realtime": onByDefault("Whether a page is reclaimed when its count reaches zero. The counts are kept anyway."),
  "gc.local": onByDefault("Whether the local collector runs."),
  "gc.global": onByDefault("Whether full memory starts a global collection. Forced ones take place anyway."),
  "gc.every": whole(0, Number.MAX_SAFE_INTEGER)
    .default(0)
    .describe("Force a local and a global collection after this many clocks of computation; 0 for never."),
  "gc.localFreePercent": whole(0, 100)
    .default(0)
    .describe(
      "A local collection that leaves less of the pages free, or none, is followed by a global one. 0 is the paper's rule.",
    ),
  "gc.remoteRoom": offByDefault(
    "Whether an IU also keeps room for a Remote-Mark entry for each pointer that leaves it, until the next global collection.",
  ),
  "gc.reservePages": whole(1, MOST_WORDS / 64)
    .optional()
    .describe(
      "Pages kept for Remote-Mark entries, which then take free ones. By default all that lms leaves; without lms, a quarter of all.",
    ),
});

export type Config = Readonly<z.output<typeof CONFIG_SCHEMA>>;

/** A configuration with the memory's size worked out. */
export type FullConfig = Required<Config>;

/** Collectors declare these. They are in the schema too, since stored configurations name them under any collector. */
const DECLARED_BY_COLLECTORS = ["gc.credit", "gc.markStack", "gc.startPercent"];

export function isSharedSetting(key: string): boolean {
  return Object.hasOwn(CONFIG_SCHEMA.shape, key) && !DECLARED_BY_COLLECTORS.includes(key);
}

/** A collector's own setting. */
interface Declared {
  readonly default: number;
  readonly least: number;
  readonly most: number;
  readonly powerOfTwo: boolean;
}

/** Checks settings, by their dotted keys, and adds the defaults. */
export function makeConfig(
  settings: Readonly<Record<string, unknown>> = {},
  declared: Readonly<Record<string, Declared>> = {},
): Config {
  const own = Object.entries(declared).map(([key, each]) => [
    key,
    (each.powerOfTwo ? powerOfTwo : whole)(each.least, each.most).default(each.default),
  ]);
  const schema = own.length > 0 ? (CONFIG_SCHEMA.extend(Object.fromEntries(own)) as z.ZodObject) : CONFIG_SCHEMA;
  const unknown = Object.keys(settings).find((key) => !Object.hasOwn(schema.shape, key));
  if (unknown !== undefined) {
    throw new ConfigError(unknownSetting(unknown, Object.keys(schema.shape)));
  }
  const result = schema.safeParse(settings);
  if (!result.success) {
    const [{ path, message }] = result.error.issues;
    const key = String(path[0]);
    throw new ConfigError(`${key} ${message}, not ${JSON.stringify(settings[key])}`);
  }
  const config = result.data as Config;
  const ports = 4 ** config["network.stages"];
  if (config.ius > ports) {
    throw new ConfigError(
      `with network.stages ${config["network.stages"]} there are ports for ${ports} IUs, not ${config.ius}`,
    );
  }
  const pages = config["lmem.words"] / config["page.words"];
  if (config["lmem.pages"] > pages) {
    throw new ConfigError(`lmem.pages is ${config["lmem.pages"]}, and lmem.words makes only ${pages} pages`);
  }
  return config;
}

export function lineWords(config: Config): number {
  return Math.max(1, Math.min(config["cache.lineWords"], config["cache.words"]));
}

export function sparcTiming(config: Config): SparcTiming {
  const kinds = Object.keys(DEFAULT_SPARC_TIMING) as (keyof SparcTiming)[];
  return Object.assign({}, DEFAULT_SPARC_TIMING, ...kinds.map((kind) => ({ [kind]: config[`sparc.clocks.${kind}`] })));
}
