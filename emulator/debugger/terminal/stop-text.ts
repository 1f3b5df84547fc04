/** What the debugger says when it stops, and the pipeline's last clocks. */
import { activityOf } from "../../observe/names.js";
import { STALL_MEANINGS } from "../../observe/stalls.js";
import { whyAdvice } from "../../run/deadlock.js";
import { columns } from "../../run/text.js";
import type { Hit } from "../breakpoints.js";
import type { Debugger, Stop } from "../debugger.js";
import type { EnteredGoal } from "../entered-goals.js";
import { frameOfHit, isCommit } from "../goals/frame.js";
import type { ClockRecord, Work } from "../recorder.js";
import { type Location, type Scene, showLocation, unitName } from "../scene.js";
import { contextViews } from "../views/processors.js";
import { Terms } from "../views/terms.js";
import { cellViews, wordView } from "../views/words.js";
import { labelText, sourceText, termText, wordText } from "./words-text.js";

const GOAL_LENGTH = 200;

const REASONS: Partial<Record<Stop["reason"], string>> = {
  interrupted: "Interrupted.",
  "clock-limit": "Stopped by --max-clocks.",
  start: "The run starts here.",
};

export function isWatchpoint(kind: Hit["breakpoint"]["trigger"]["kind"]): boolean {
  return kind !== "code" && kind !== "gc";
}

export function hitText(scene: Scene, { breakpoint, iu, unit, location, before }: Hit): string {
  const { id, title, trigger } = breakpoint;
  const start = `${isWatchpoint(trigger.kind) ? "Watchpoint" : "Breakpoint"} ${id}, ${title}`;
  const terms = new Terms(scene);
  if (trigger.kind === "answer") return `${start} = ${termText(terms.answer(trigger.name))}`;
  if (trigger.kind === "variable")
    return `${start} = ${termText(terms.at(location!))} (now at ${showLocation(location!)})`;
  if (trigger.kind !== "word")
    return iu === undefined ? start : `${start}: IU ${iu}${unit ? `, ${unitName(unit)}` : ""}`;
  return `${start}: ${changeText(scene, location!, before!)}`;
}

export function changeText(scene: Scene, location: Location, before: number): string {
  const [cell] = cellViews(scene, location);
  return cell.raw ? `${before} -> ${cell.word}` : `${wordText(wordView(scene, before))} -> ${wordText(cell)}`;
}

function delayText({ processor, executed, stall }: Work): string {
  if (executed) return "";
  return stall ? `[stall: ${stall}] ` : processor === "sparc" ? "[busy] " : "[waits] ";
}

/** The host names its phases after the paper's collector. For one that works otherwise, its own title follows. */
function activityText({ machine: { host }, image: { collector } }: Scene): string {
  const name = activityOf(host);
  const title = collector.forwarding === "threaded" ? undefined : collector.phases[name as "marking"]?.title;
  return title ? `${name} (${title})` : name;
}

/** The clock, and what each processor of the IU in hand did in the one that has just ended. */
export function positionText(core: Debugger): string[] {
  const { scene, iu, clock } = core;
  const work = core.history().at(-1)?.work ?? [];
  const rows = work.toReversed().map((each) => {
    const line = scene.code[each.processor].line(each.pc);
    return [unitName(each), labelText(line), delayText(each) + line.text, sourceText(line)];
  });
  const idle = work.length === 0 && clock > core.timeline.start ? ", idle" : "";
  return [`At clock ${clock}, ${activityText(scene)}; IU ${iu}${idle}`, ...columns(rows, "", "  ")];
}

export function goalText(scene: Scene, goal: EnteredGoal): string {
  return termText(new Terms(scene).entered(goal, GOAL_LENGTH));
}

/** The goal of a context that has stopped in the program's code. */
function hitGoal(core: Debugger, hit: Hit): string[] {
  const { goal, iu, unit, pc } = hit;
  if (isCommit(hit)) return [`  ${frameOfHit(core, hit).goalText()}`];
  const isCompiled = unit?.processor === "unired" && core.scene.code.unired.routine(pc!).compiled;
  const found = goal ?? (isCompiled ? core.calls({ ...unit, lane: unit.lane! }, iu).goal : undefined);
  return found ? [`  ${goalText(core.scene, found)}`] : [];
}

export function stopText(core: Debugger, { reason, hits }: Stop): string[] {
  const why = REASONS[reason];
  const { outcome } = core;
  const ending =
    outcome && (outcome.message === undefined ? "The run has finished." : `The run has ended: ${outcome.message}`);
  return [
    ...hits.flatMap((hit) => [hitText(core.scene, hit), ...hitGoal(core, hit)]),
    ...(why === undefined ? [] : [why]),
    ...(ending === undefined ? [] : [ending]),
    ...(outcome?.status === "deadlock" ? whyAdvice(core.scene.heap, "type") : []),
    ...positionText(core),
  ];
}

function stagesText({ stages, ready, waiting }: ClockRecord, context: number): string {
  const held = [stages.fetch, stages.decode, stages.execute, stages.memory].map((each) => each?.context === context);
  if (held.includes(true)) return [..."FDEM"].map((letter, stage) => (held[stage] ? letter : ".")).join("");
  return (waiting >> context) & 1 ? "wait" : (ready >> context) & 1 ? "...." : "";
}

function executeText({ code }: Scene, { work }: ClockRecord): string[] {
  const own = work.find(({ processor }) => processor === "unired");
  if (!own) return ["", "", "idle"];
  const line = code.unired.line(own.pc);
  return [unitName(own), labelText(line), own.stall ? `[stall: ${own.stall}]` : line.text];
}

export function pipelineText(core: Debugger, clocks: number): string[] {
  const { scene, iu } = core;
  const { contexts } = scene;
  const records = core.history().slice(-clocks);
  const rows = records.map((record) => [
    String(record.clock),
    ...contexts.map((context) => stagesText(record, context)),
    ...executeText(scene, record),
  ]);
  const stalls = new Set(records.flatMap(({ work }) => work.flatMap(({ stall }) => stall ?? [])));
  const legend = [...stalls].map((stall) => `  ${stall}: ${STALL_MEANINGS[stall]}`);
  const heading = ["clock", ...contexts.map((context) => `c${context}  `), "", "execute stage"];
  const states = contextViews(scene, iu).map(({ context, state, next }) => {
    const line = state === "waiting" ? scene.code.unired.line(next.pc - 1) : next;
    const what = state === "waiting" ? "waits at" : "goes on at";
    return state === "free" ? [`c${context}`, "has no task"] : [`c${context}`, what, labelText(line), sourceText(line)];
  });
  return [
    `UNIRED of IU ${iu} (F fetch, D decode, E execute, M memory)`,
    ...(rows.length > 0 ? [...columns([heading, ...rows], "r", "  "), ...legend, ""] : []),
    ...columns(states, "", "  "),
  ];
}
