/** Puts the way in which a run ended into words. */
import type { Ending } from "../hardware/host.js";
import type { Whereabouts } from "../hardware/iu.js";
import { formatAnswers } from "../language/answers.js";
import { printTerm } from "../language/printer.js";
import type { Image } from "../toolchain/image.js";
import { Cause, Record as SuspensionRecord, System } from "../toolchain/runtime.js";
import type { Heap } from "./heap.js";
import type { Status } from "./statistics.js";
import { TermReader } from "./terms.js";

export interface Outcome {
  readonly status: Status;
  /** `Name = Term` for the query's variables, if the run finished. */
  readonly answers: readonly string[];
  /** What went wrong, otherwise. */
  readonly message?: string;
}

const GOALS_SHOWN = 20;
const GOAL_LENGTH = 200;

const CAUSES: Readonly<Record<Cause, string>> = {
  [Cause.Overflow]: "integer overflow",
  [Cause.DivisionByZero]: "division by zero",
  [Cause.WrongType]: "an operand of the wrong type",
  [Cause.UnknownOperator]: "an unknown operator",
  [Cause.NegativeShift]: "a negative shift count",
  [Cause.NotCallable]: "a call of something that is no goal",
  [Cause.Undefined]: "a call of an undefined predicate",
  [Cause.TooManyWaits]: "more variables to wait for than a page of hooks can hold (raise page.words)",
  [Cause.WalkTooLong]: "the terms are too large for the reserve (raise gc.reservePages)",
};

export function stopped(status: Status, message: string): Outcome {
  return { status, answers: [], message };
}

export function showGoal(reader: TermReader, frame: number): string {
  return printTerm(reader.goal(frame), { quoted: true, maxLength: GOAL_LENGTH });
}

/** The processor, the routine and the source line. */
export function describeWhereabouts(image: Image, { iu, processor, pc }: Whereabouts): string {
  const assembly = image[processor];
  let routine = "no routine";
  let start = -Infinity;
  for (const [label, address] of assembly.labels) {
    if (address <= pc && address >= start && !label.startsWith(".L")) [routine, start] = [label, address];
  }
  const line = assembly.places[(pc - assembly.origin) / (processor === "sparc" ? 4 : 1)];
  const place = line?.source === image.compilation.source ? image.compilation.places[line.line - 1] : line;
  const source = place ? ` (${place.source.name}:${place.line})` : "";
  return `IU ${iu}'s ${processor.toUpperCase()}, in ${image.compilation.describe(routine)}${source},`;
}

function afterSilence(heap: Heap): Outcome {
  const reader = new TermReader(heap);
  const suspended = heap.machine.ius.flatMap(({ iu }) =>
    heap.queue(iu, System.Suspended).map((record) => ({ iu, record })),
  );
  if (suspended.length === 0) {
    const roots = heap.words(0).subarray(System.Answers);
    const values = heap.image.compilation.answers.map((name, index) => [name, reader.term(roots[index])] as const);
    return { status: "finished", answers: formatAnswers(values) };
  }
  const lines = suspended
    .slice(0, GOALS_SHOWN)
    .map(({ iu, record }) => `  ${showGoal(reader, heap.read(record, SuspensionRecord.Frame))} on IU ${iu}`);
  if (suspended.length > GOALS_SHOWN) lines.push(`  and ${suspended.length - GOALS_SHOWN} more`);
  const goals = suspended.length === 1 ? "1 goal waits" : `${suspended.length} goals wait`;
  return stopped("deadlock", [`deadlock: no goal can run, and ${goals}:`, ...lines].join("\n"));
}

export function describeEnding(heap: Heap, ending: Ending): Outcome {
  if (ending.kind === "silence") return afterSilence(heap);
  const { lms, reservePages } = heap.image.map;
  if (ending.kind === "table-full") {
    const reason = `its Remote-Mark entries do not fit the reserve (gc.reservePages is ${reservePages})`;
    return stopped("out-of-memory", `out of memory on IU ${ending.iu}: ${reason}`);
  }
  const cause: string | undefined = CAUSES[ending.cause as Cause];
  if (ending.kind === "out-of-memory" && cause === undefined) {
    const reason = `a global collection did not free enough of its ${lms} pages to go on`;
    return stopped("out-of-memory", `out of memory on IU ${ending.iu}: ${reason}`);
  }
  const what = ending.kind === "error" ? "run-time error" : `out of memory on IU ${ending.iu}`;
  return stopped(ending.kind, `${what}: ${cause} in ${showGoal(new TermReader(heap), ending.frame)}`);
}
