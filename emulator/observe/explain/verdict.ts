/** A diagnosis in a sentence, and something to try. */
import { count, counted } from "../../run/text.js";
import type { Config } from "../../toolchain/config.js";
import type { ClauseName } from "../goals/clauses.js";
import type { Cause, Diagnosis } from "./explanation.js";

/** A hot spot with less of the remote reads is no reason by itself. */
const HOT_SHARE = 0.1;

export const CAUSE_MEANINGS: Readonly<Record<Cause, string>> = {
  parallelism: "idle, with no goal to be had",
  placement: "idle, while goals queue elsewhere",
  latency: "waits for a remote access",
  contention: "waits for a blocked circuit or a busy slave",
  manager: "waits for the SPARC",
  collection: "collects, or waits for a collection",
};

export function percent(share: number): string {
  return `${(100 * share).toFixed(share > 0 && share < 0.095 ? 1 : 0)}%`;
}

export function clauseText({ predicate, file, line }: ClauseName): string {
  return `${predicate} at ${file.replace(/^.*[/\\]/, "")}:${line}`;
}

function reads({ hotSpots: [spot], remoteReads }: Diagnosis): string {
  if (!spot || spot.share < HOT_SHARE) return `its ${counted(remoteReads, "remote read")} have no one hot spot`;
  const what = `${counted(spot.words, "word")} on IU ${spot.iu}`;
  return `${percent(spot.share)} of the remote reads go to ${what}, built by ${clauseText(spot)}`;
}

function chain({ parallelism, criticalPath: [most], span }: Diagnosis): string {
  if (!most) return "there are no reductions";
  const part = `${count(most.reductions)} of the ${count(span)} reductions on its longest chain`;
  return `the program's parallelism is ${parallelism.toFixed(1)}, and ${clauseText(most)} makes ${part}`;
}

const VERDICTS: Readonly<Record<Cause, (diagnosis: Diagnosis) => [subject: string, reason: string]>> = {
  parallelism: (diagnosis) => ["Too little parallelism", chain(diagnosis)],
  placement: ({ parallelism }) => [
    "Placement",
    `IUs idle while goals queue on others, though the program's parallelism is ${parallelism.toFixed(1)}`,
  ],
  latency: (diagnosis) => ["The latency of remote reads", reads(diagnosis)],
  contention: (diagnosis) => ["Contention in the networks", reads(diagnosis)],
  manager: () => ["The manager", "UNIRED waits for the SPARC to schedule goals and to compute"],
  collection: () => ["Garbage collection", "IUs collect or wait for it in place of reducing"],
};

export function verdictOn(diagnosis: Diagnosis): string {
  const { limit, causes, lost } = diagnosis;
  const [subject, reason] = VERDICTS[limit](diagnosis);
  return `${subject} costs ${percent(causes[limit] * lost)} of all IU-clocks: ${reason}.`;
}

export function adviceOn({ limit, criticalPath: [most], hotSpots: [spot] }: Diagnosis, config: Config): string {
  if (limit === "parallelism") {
    const shorten = most ? `shorten the chain through ${clauseText(most)}, as by halving its work; ` : "";
    return `${shorten}give the program a larger problem, or use fewer IUs.`;
  }
  if (limit === "placement") return "make more goals that are no last calls, or place long-lived ones with @node.";
  if (limit === "collection") return "give the IUs more memory, keep less data alive, or choose another gc.collector.";
  if (limit === "manager") {
    if (config.preset === "paper") return "--preset unired2, whose last calls and inline arithmetic need no SPARC.";
    return "make fewer and longer goals, which suspend less often.";
  }
  const own =
    spot && spot.share >= HOT_SHARE
      ? `give each reader its own copy of what ${clauseText(spot)} builds.`
      : "build data on the IU that reads them, or give each goal more to do with a word.";
  return config["cache.words"] === 0 ? `--config scalable, which caches remote words; or ${own}` : own;
}
