/** What the names in an expression stand for: at the prompt, and in a breakpoint's condition. */
import { Tag } from "../../hardware/word.js";
import { userKey } from "../../language/origin.js";
import { routineAt } from "../../run/heap/terms.js";
import type { Hit } from "../breakpoints.js";
import type { Debugger } from "../debugger.js";
import type { EnteredGoal } from "../entered-goals.js";
import { DebuggerError } from "../errors.js";
import { namesOf } from "../goals/clause-text.js";
import { frameOfHit, localNamed } from "../goals/frame.js";
import { type Location, REGISTER_COUNTS } from "../scene.js";
import type { Site } from "../sites.js";
import { complete } from "../timeline.js";
import { Terms } from "../views/terms.js";
import { definiteUnit, registerValue, unitNamed, writtenLocation } from "./arguments.js";
import { argumentNumber, CONVENIENCES, Evaluator, type Scope } from "./evaluation.js";
import { type Expression, parseExpression } from "./expression.js";

function parameter(goal: EnteredGoal | undefined, name: string): number | undefined {
  return goal?.words[goal.routine.parameters?.indexOf(name) ?? -1];
}

function goalInHand(core: Debugger): EnteredGoal | undefined {
  return core.unit.processor === "unired" ? core.calls(definiteUnit(core, core.unit)).goal : undefined;
}

/** An argument of the goal in hand, by its name in the source. */
export function argumentNamed(core: Debugger, name: string): number | undefined {
  return parameter(goalInHand(core), name);
}

export function variableNames({ scene, deadlock }: Debugger): string[] {
  return [...new Set([...scene.image.compilation.answers, ...(deadlock?.pointers.keys() ?? [])])];
}

export function unknownVariable(name: string): DebuggerError {
  const where = "in the query, in the goal in hand, or in the report of a deadlock that this run has reached";
  return new DebuggerError(`there is no variable ${name} ${where}`);
}

/** A name is that of the clause in hand, or else the query's, or else the goal's in hand, or else one from a deadlock's report. */
export function promptScope(core: Debugger): Scope {
  return {
    core,
    iu: core.iu,
    register: (text) => registerValue(core, text)!,
    goal: () => goalInHand(core),
    local: (name) => complete(localNamed(core, name)),
    variable(name) {
      const word = new Terms(core.scene).wordOf(name) ?? argumentNamed(core, name) ?? core.deadlock?.pointerNow(name);
      if (word === undefined) throw unknownVariable(name);
      return word;
    },
  };
}

/** An address as written, or an expression for one. */
export function locationAt(core: Debugger, text: string): Location {
  return writtenLocation(core, text) ?? new Evaluator(promptScope(core)).location(parseExpression(text));
}

function leaves(expression: Expression): { kind: string; text: string }[] {
  if (expression.kind === "operation") return expression.operands.flatMap(leaves);
  if (expression.kind !== "pattern") return "text" in expression ? [expression] : [];
  const { term } = expression;
  if (term.kind === "variable") return term.name === "_" ? [] : [{ kind: "variable", text: term.name }];
  return "args" in term ? term.args.flatMap((arg) => leaves({ kind: "pattern", term: arg })) : [];
}

/** Reads a register for a hit. Without a processor's name, it is one of the processor that made the hit. */
function registerAt(core: Debugger, text: string, site: Site | undefined): (iu: number, hit: Hit) => number {
  const [, owner, name] = /^\$?(?:([\w-]+)\.)?(.*)$/.exec(text)!;
  const unit = owner === undefined && !name.startsWith("%") ? undefined : unitNamed(core, owner ?? "sparc");
  const processor = (unit ?? site)?.processor;
  if (processor === undefined) throw new DebuggerError(`say whose register ${text} is, as in $c0.${name}`);
  const number = core.scene.registerNames(processor).number(name, processor === site?.processor ? site.pc : undefined);
  if (number === undefined || number >= REGISTER_COUNTS[processor]) {
    throw new DebuggerError(`the ${processor.toUpperCase()} has no register ${name}`);
  }
  return (iu, hit) => core.scene.register(iu, unit ?? hit.unit!, number);
}

/** Refuses a name that means nothing at the site, and gives the readers of the registers. */
function resolve(
  core: Debugger,
  expression: Expression,
  site: Site | undefined,
  locals?: readonly string[],
): Map<string, ReturnType<typeof registerAt>> {
  const routine = site?.processor === "unired" ? routineAt(core.scene.image, site.pc) : undefined;
  const lacking = (text: string): DebuggerError => {
    if (locals)
      return new DebuggerError(`no clause there has a variable ${text}; they have ${locals.join(", ") || "none"}`);
    if (!routine)
      return new DebuggerError(`${text} is not the query's, and only a predicate's breakpoint has arguments`);
    const names = Array.from(
      { length: routine.arity },
      (_, index) => routine.parameters?.[index] || `$arg${index + 1}`,
    );
    return new DebuggerError(
      `${userKey(routine.name, routine.arity)} has no argument ${text}; it has ${names.join(", ") || "none"}`,
    );
  };
  const registers = new Map<string, ReturnType<typeof registerAt>>();
  for (const { kind, text } of leaves(expression)) {
    const number = argumentNumber(text);
    if (number !== undefined && !(number >= 1 && number <= (routine?.arity ?? 0))) throw lacking(text);
    if (kind === "register" && number === undefined && !(text in CONVENIENCES))
      registers.set(text, registerAt(core, text, site));
    if (
      kind === "variable" &&
      !(locals ?? routine?.parameters)?.includes(text) &&
      new Terms(core.scene).wordOf(text) === undefined
    )
      throw lacking(text);
  }
  return registers;
}

/** Here a goal's arguments come before the query's variables. What has no value yet makes the condition false. */
export function conditionOf(
  core: Debugger,
  text: string,
  sites: readonly Site[],
  locals?: readonly string[],
): (hit: Hit) => boolean {
  const expression = parseExpression(text);
  if (expression.kind === "pattern") throw new DebuggerError("write a condition as in: if $a0 == 5, or: if N > 5");
  const keyOf = (site?: Partial<Site>): string => (sites.length > 0 ? `${site?.processor} ${site?.pc}` : "");
  const registers = new Map(
    (sites.length > 0 ? sites : [undefined]).map((site) => [keyOf(site), resolve(core, expression, site, locals)]),
  );
  return (hit) => {
    const iu = hit.iu ?? hit.location?.iu ?? core.iu;
    const scope: Scope = {
      core,
      iu,
      register: (name) => registers.get(keyOf({ processor: hit.unit?.processor, pc: hit.pc }))!.get(name)!(iu, hit),
      goal: () => hit.goal,
      local(name) {
        if (!locals?.includes(name)) return undefined;
        const value = frameOfHit(core, hit).local(name);
        if (!value) throw unknownVariable(name);
        return value;
      },
      variable: (name) => parameter(hit.goal, name) ?? new Terms(core.scene).wordOf(name) ?? Tag.Unbound,
    };
    try {
      return new Evaluator(scope).number(expression) !== 0;
    } catch (error) {
      if (!(error instanceof DebuggerError)) throw error;
      return false;
    }
  };
}

/** It is false for a clause that lacks one of its variables. */
export function commitCondition(core: Debugger, text: string, sites: readonly Site[]): (hit: Hit) => boolean {
  const names = sites.flatMap(({ pc }) => namesOf(core.lineage.sites.get(pc)!));
  return conditionOf(core, text, sites, [...new Set(names)]);
}
