/**
 * What unired2 does at the commit in place of making a goal: arithmetic, and those built-in predicates of KL1 that are
 * only probes. The inputs must be constants, head variables or earlier results. A result that is a new variable then
 * needs no word of the heap. All this comes before the body changes anything, so an unbound input or an error can
 * still fall back on a body that leaves the work to goals.
 */
import type { Goal } from "../../language/clause.js";
import { PROBES, type Probe } from "../../language/guard.js";
import { countOccurrences, substitute } from "../../language/occurrences.js";
import { atom, isCompound, type Term, variable, type Variable } from "../../language/term.js";
import { Arithmetic, computeOrStop, givesInteger, type Values } from "./arithmetic.js";
import type { BodyContext } from "./body.js";
import { isRoutine } from "./needs.js";
import { callProbe, homeOfInput } from "./probes.js";

/** Each result takes a register or a scratch word in every context. */
const MOST_INLINE = 64;

type Step = Goal | Probe;

export interface Inlining {
  /** Each gives new variables. */
  readonly steps: readonly Step[];
  /** The goals that are left, with a unification for each result that was no new variable. */
  readonly rest: readonly Goal[];
}

/** Leaves out each `X = Y` of a GHC body that only gives a variable or a constant another name. */
export function withoutAliases(body: readonly Goal[], isOutside: (each: Variable) => boolean): readonly Goal[] {
  const values = new Map<Variable, Term>();
  const valueOf = (term: Term): Term => {
    while (term.kind === "variable" && values.has(term)) term = values.get(term)!;
    return term;
  };
  const rest = body.filter(({ primitive, name, args }) => {
    if (!primitive || name !== "unify" || args[0].kind !== "atom" || args[0].name !== "true") return true;
    const sides = args.slice(1).map(valueOf);
    const at = sides.findIndex((side) => side.kind === "variable" && !isOutside(side));
    if (at < 0 || isCompound(sides[1 - at]) || sides[0] === sides[1]) return true;
    values.set(sides[at] as Variable, sides[1 - at]);
    return false;
  });
  const final = new Map([...values.keys()].map((each) => [each, valueOf(each)]));
  return values.size === 0
    ? body
    : rest.map((goal) => ({ ...goal, args: goal.args.map((arg) => substitute(arg, final)) }));
}

/** With `onlySure`, it takes just the arithmetic on known integers, which needs nothing to fall back on. */
export function planInlining(context: BodyContext, body: readonly Goal[], known: Values, onlySure = false): Inlining {
  const results = new Set<Term>();
  const integers = new Set(known.integers);
  const hasValue = (term: Term): boolean => results.has(term) || known.homes.has(term as Variable);
  const isNew = (term: Term): boolean => term.kind === "variable" && !hasValue(term);
  const isReady = (term: Term): boolean => [...countOccurrences([term]).keys()].every(hasValue);
  const steps: Step[] = [];

  const rest = body.flatMap((goal): Goal[] => {
    const unifications: Goal[] = [];
    const resultFor = (term: Term): Term => {
      const result = isNew(term) ? term : variable();
      if (result !== term)
        unifications.push({ ...goal, name: "unify", primitive: true, args: [atom("true"), term, result] });
      results.add(result);
      return result;
    };
    if (results.size >= MOST_INLINE) return [goal];
    if (goal.primitive && goal.name === "compute") {
      const [operator, left, right, result] = goal.args;
      const isSure =
        givesInteger(operator) && [left, right].every((term) => term.kind === "integer" || integers.has(term));
      const ready = [operator, left, right].every((term) => !isCompound(term) && isReady(term));
      if (!(onlySure ? isSure : ready) || !(isNew(result) || context.failureIsError)) return [goal];
      const value = resultFor(result);
      integers.add(value);
      steps.push({ ...goal, args: [operator, left, right, value] });
      return unifications;
    }
    const probes = onlySure ? undefined : probesOf(context, goal);
    if (!probes?.every(({ inputs }) => inputs.every(isReady))) return [goal];
    for (const probe of probes) steps.push({ ...probe, results: probe.results.map(resultFor), place: goal.place });
    return unifications;
  });
  return { steps, rest };
}

/** The probes that do all the work of a goal of the library: one clause, whose body only hands their results on. */
function probesOf(context: BodyContext, goal: Goal): Probe[] | undefined {
  if (goal.primitive || goal.caller === undefined) return undefined;
  const [{ head, guard = [], body }, ...others] = context.clausesOf(goal);
  const passesOn = ({ name, args }: Goal): boolean =>
    name === "unify" && args.slice(1).every(({ kind }) => kind === "variable");
  if (others.length > 0 || !body.every(passesOn) || !head.every((term) => term.kind === "variable")) return undefined;
  if (guard.length === 0 || !guard.every((test) => test.kind === "probe" && isRoutine(test.name))) return undefined;
  const values = new Map(head.map((each, index) => [each, goal.args[index]]));
  for (const { args } of body) values.set(args[2] as Variable, values.get(args[1] as Variable)!);
  const replace = (term: Term): Term => substitute(term, values);
  return (guard as Probe[]).map((probe) => ({
    ...probe,
    inputs: probe.inputs.map(replace),
    results: probe.results.map(replace),
  }));
}

/** Without a `fallback`, the steps must be sure ones. */
export function compileSteps(context: BodyContext, steps: readonly Step[], values: Values, fallback?: string): void {
  const { code } = context;
  const { place } = code;
  for (const step of steps) {
    code.place = step.place;
    if (fallback === undefined) computeOrStop(context, values, step as Goal);
    else if ("args" in step) new Arithmetic(context, values, fallback).compute(step.args);
    else compileProbe(context, step, values, fallback);
  }
  code.place = place;
}

function compileProbe(context: BodyContext, { name, inputs, results }: Probe, values: Values, fallback: string): void {
  const { code } = context;
  const homes = inputs.map((term) => homeOfInput(context, term, values));
  const check = (index: number): void => {
    if (inputs[index].kind !== "variable" || values.bound.has(inputs[index]) || PROBES[name].lazy?.includes(index))
      return;
    code.emit(`deref a${index}`, `bis a${index}, ref, ${fallback}`);
  };
  callProbe(context, name, inputs, homes, fallback, check);
  results.forEach((result, index) => {
    const home = code.newHome();
    code.write(home, `a${index}`);
    values.homes.set(result as Variable, home);
  });
}
