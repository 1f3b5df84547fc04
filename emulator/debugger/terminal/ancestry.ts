/** The commands that speak of the program's goals, clauses and variables. */
import { choosePredicates } from "../../observe/goals/trace.js";
import { columns, printable } from "../../run/text.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import { textOf } from "../goals/clause-text.js";
import {
  chosenFrame,
  type Frame,
  frameOf,
  framesOf,
  levelOf,
  raise,
  reductionInHand,
  stackInHand,
} from "../goals/frame.js";
import { Tracer } from "../goals/tracer.js";
import { why } from "../goals/why.js";
import type { Motion } from "../timeline.js";
import { wholeNumber } from "./arguments.js";
import type { Command, Desk } from "./command.js";
import { variableNames } from "./scopes.js";

/** Of many ancestors, `where` shows those around the chosen one, and the eldest. */
const NEAR_SHOWN = 10;
const ELDEST_SHOWN = 5;
const LINES_SHOWN = 6;

function whenText({ record: { clock, iu } }: Frame): string {
  return `clock ${clock} on IU ${iu}`;
}

function sourceOf({ record, line }: Frame): string[] {
  const { lines } = textOf(record.plan.commit);
  const shown = lines
    .slice(0, LINES_SHOWN)
    .map((text, index) => `  ${line + index}  ${printable(text.replaceAll("\t", "    "))}`);
  return lines.length > LINES_SHOWN ? [...shown, "  ..."] : shown;
}

export function clauseLines(frame: Frame): string[] {
  return [`${frame.goalText()} committed at ${whenText(frame)}, to ${frame.place}`, ...sourceOf(frame)];
}

/** Nothing if no goal is in hand. */
export function* ancestorsText(core: Debugger): Motion<string[]> {
  if (!core.lineage.available || !(yield* reductionInHand(core))) return [];
  const { numbers, isOwn } = yield* stackInHand(core);
  const chosen = levelOf(core);
  const levels = [...numbers.keys()].filter(
    (level) => Math.abs(level - chosen) <= NEAR_SHOWN || level >= numbers.length - ELDEST_SHOWN,
  );
  const frames = yield* framesOf(
    core,
    levels.map((level) => numbers[level]),
  );
  const rows = frames.flatMap((frame, index) => {
    const level = levels[index];
    const skipped = level - (levels[index - 1] ?? -1) - 1;
    const row = [level === chosen ? "=>" : "", String(level), frame.goalText(), frame.place, whenText(frame)];
    return skipped > 0 ? [["", "", `(${skipped} more)`], row] : [row];
  });
  const heading = isOwn
    ? "Its reduction and its ancestors:"
    : core.outcome
      ? "The failed goal's ancestors:"
      : "Its ancestors:";
  return [heading, ...columns(rows, "", "  ")];
}

export function* localsText(core: Debugger): Motion<string[]> {
  const { numbers, isOwn } = yield* stackInHand(core);
  const level = levelOf(core);
  const frame = yield* frameOf(core, numbers[level]);
  return [
    ...(isOwn || level > 0 ? [] : [`The goal in hand has not committed. It was made by ${frame.place}, which has:`]),
    ...frame.names.map((name) => `${name} = ${frame.localText(name)}`),
    ...(frame.names.length === 0 ? ["The clause has no variables."] : []),
    ...(frame.terms!.doubtful ? ["Goals raced to bind these, so the machine's values may differ."] : []),
  ];
}

function* climb(core: Debugger, text: string, direction: number): Motion<string[]> {
  const count = text === "" ? 1 : wholeNumber(text, "the number of ancestors");
  const { numbers } = yield* stackInHand(core);
  const level = Math.max(0, Math.min(numbers.length - 1, levelOf(core) + direction * count));
  if (count > 0 && level === levelOf(core))
    throw new DebuggerError(
      direction > 0 ? "the query has no parent" : "this is the goal in hand; follow goes to a child",
    );
  raise(core, level);
  return clauseLines(yield* frameOf(core, numbers[level]));
}

function* whyText(core: Debugger, name: string, desk: Desk): Motion<string[]> {
  if (!/^[\p{Lu}_][\p{L}\p{N}_]*$/u.test(name)) throw new DebuggerError("why takes the name of a variable");
  const findings = yield* why(core, name, (yield* reductionInHand(core)) && (yield* chosenFrame(core)));
  desk.culprit = findings.find(({ frame }) => frame)?.frame?.record;
  const lines = findings.flatMap(({ text, frame }) => {
    if (!frame) return [text];
    if (frame.record.number === 0) return [`${text} the query.`];
    return [
      `${text} ${frame.place}, which committed at ${whenText(frame)}:`,
      `  ${frame.goalText()}`,
      ...sourceOf(frame),
    ];
  });
  return [...lines, ...(desk.culprit ? [`goto why goes to the commit at clock ${desk.culprit.clock}.`] : [])];
}

function trace(core: Debugger, text: string, desk: Desk): string[] {
  if (text === "off") {
    desk.tracer = undefined;
    return [];
  }
  core.lineage.check();
  const predicates = choosePredicates(core.scene.image, text, (message) => new DebuggerError(message));
  desk.tracer = new Tracer(core, predicates);
  return [`Moves forwards will trace ${predicates ? [...predicates].join(", ") : "every predicate"}.`];
}

export const ANCESTRY_COMMANDS: readonly Command[] = [
  {
    name: "up",
    yields: true,
    arguments: "[N]",
    summary: "Take in hand the clause that made this goal, for info locals, print, why and follow",
    repeats: true,
    run: (core, text) => climb(core, text, 1),
  },
  {
    name: "down",
    yields: true,
    arguments: "[N]",
    summary: "Undo up",
    repeats: true,
    run: (core, text) => climb(core, text, -1),
  },
  {
    name: "why",
    yields: true,
    arguments: "VARIABLE",
    summary: "Name the clause that bound a variable, or that last held one without a value",
    details: ["It is one of the clause in hand, the query or a deadlock's report, or one such as _G7. See goto why."],
    run: whyText,
    complete: variableNames,
  },
  {
    name: "trace",
    yields: true,
    arguments: "[NAME/ARITY...|off]",
    summary: "Show the commits, suspensions, wake-ups and failures that moves forwards pass",
    run: trace,
  },
];
