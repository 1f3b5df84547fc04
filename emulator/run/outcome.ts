/** Puts the way in which a run ended into words. */
import type { Ending } from "../hardware/host.js";
import type { Whereabouts } from "../hardware/iu.js";
import { formatAnswers } from "../language/answers.js";
import { isPrimitive, predicateKey } from "../language/clause.js";
import { explainLibraryFailure } from "../language/ghc/presentation.js";
import { originOf, userKey } from "../language/origin.js";
import type { Image } from "../toolchain/image.js";
import { Cause, Frame, System } from "../toolchain/runtime.js";
import { describeExhaustion, describeFullTable } from "./exhaustion.js";
import { findDeadlock } from "./deadlock.js";
import type { Heap } from "./heap/heap.js";
import type { Status } from "./statistics.js";
import { showGoal, showPlace, TermReader } from "./heap/terms.js";

export { showGoal };

export interface Outcome {
  readonly status: Status;
  /** `Name = Term` for the query's variables, if the run finished. */
  readonly answers: readonly string[];
  /** What went wrong, otherwise. */
  readonly message?: string;
  /** Of a run that finished by calling unix:exit. */
  readonly exitCode?: number;
}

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
  [Cause.NoInput]: "input, which this copy of the firmware is too old for,",
};

export function stopped(status: Status, message: string): Outcome {
  return { status, answers: [], message };
}

/** For a run without the verifier. A collector's mistake may pass for the program's, if the firmware is `edited`. */
export function verifyAdvice(status: string, edited: boolean): string[] {
  const isSuspect =
    status === "fault" || (edited && ["deadlock", "error", "out-of-memory", "wrong-answer"].includes(status));
  return isSuspect
    ? ["If the firmware may be at fault, try pie64 run with --verify: it stops where a collector first goes wrong."]
    : [];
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
  const deadlock = findDeadlock(heap);
  if (deadlock !== undefined) return stopped("deadlock", deadlock.message);
  const { compilation } = heap.image;
  const reader = new TermReader(heap);
  const roots = heap.words(0).subarray(heap.system(System.Answers));
  const values = compilation.answers.map((name, index) => [name, reader.term(roots[index])] as const);
  return { status: "finished", answers: formatAnswers(values, undefined, heap.image) };
}

function describeFailure(heap: Heap, frame: number): string {
  const reader = new TermReader(heap);
  const { name, arity, caller } = reader.routine(frame);
  const goal = showGoal(reader, frame);
  const place = showPlace(reader, frame);
  const overhead = Frame.Arguments + (heap.image.compilation.constants.NEEDS_PRIORITIES ?? 0);
  const reason = explainLibraryFailure(name, heap.pageWords - overhead);
  if (reason) return `${goal} ${reason}${place}`;
  if (isPrimitive(predicateKey(name, arity)) && (caller !== undefined || place === "")) return `${goal} fails${place}`;
  if (originOf(name)?.part === "priority") return `${goal} is no integer${place}`;
  if (originOf(name)?.part === "conditional") return `${goal} fails, as no branch holds${place}`;
  return `${goal} fails, as no clause of ${userKey(name, arity)} can commit${place}`;
}

export function describeEnding(heap: Heap, ending: Ending): Outcome {
  if (ending.kind === "silence") return afterSilence(heap);
  if (ending.kind === "failure") {
    return stopped("error", `run-time error: ${describeFailure(heap, ending.frame)}`);
  }
  const outOfMemory = (reason: string): Outcome =>
    stopped("out-of-memory", `out of memory on IU ${ending.iu}: ${reason}`);
  if (ending.kind === "table-full") return outOfMemory(describeFullTable(heap));
  const cause: string | undefined = CAUSES[ending.cause as Cause];
  if (ending.kind === "out-of-memory" && cause === undefined) return outOfMemory(describeExhaustion(heap, ending.iu));
  const what = ending.kind === "error" ? "run-time error" : `out of memory on IU ${ending.iu}`;
  const reader = new TermReader(heap);
  const advice = ending.cause === Cause.Overflow ? "; --set arithmetic.wrap=true makes it wrap around" : "";
  return stopped(
    ending.kind,
    `${what}: ${cause} in ${showGoal(reader, ending.frame)}${showPlace(reader, ending.frame)}${advice}`,
  );
}
