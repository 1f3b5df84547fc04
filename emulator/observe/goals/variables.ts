/**
 * The variables of a replayed run. Each knows the chain of reductions that its value depends on.
 *
 * The machine joins two unbound variables by pointing one at the other, whichever lies higher. Here they are joined both
 * ways and a value spreads to all, so what a reader depends on is the same for every placement and order of goals.
 */
import { Cell } from "../../language/bindings.js";
import { isAnything } from "../../language/guard.js";
import { isCompound, sameFunctor, type Term } from "../../language/term.js";
import { Chain, longer, shorter } from "./chain.js";

interface Alias {
  readonly variable: Logged;
  readonly cause: Chain;
  readonly by: number;
  readonly next: Alias | undefined;
}

/** When the machine binds a variable. The replay may be ahead of it, and the clock is then Infinity for a while. */
export interface Moment {
  clock: number;
}

/** Where a replay stands. Commits go by their numbers, which count from the query's, 0. */
export class Present {
  /** The commit whose body is at work. */
  by = 0;
  moment: Moment = { clock: 0 };
  variables = 0;
}

let present = new Present();

/** What is done to variables from now on is put down to that commit and moment. */
export function enter(own: Present, by: number, moment: Moment): void {
  present = own;
  own.by = by;
  own.moment = moment;
}

/** Its `value` is never a variable. */
export class Logged extends Cell {
  readonly number = ++present.variables;
  /** The commit that unified it with its value. */
  binder = 0;
  boundAt: Moment | undefined = undefined;
  /** An older variable that it has been made one with. */
  elder: Logged | undefined = undefined;
  joinedAt = 0;
  /** The last commit that was seen to let go of it while it was unbound. */
  dropper: number | undefined = undefined;
  cause = Chain.EMPTY;
  aliases: Alias | undefined = undefined;
  /** If its value has come by way of other variables: the first of those, and what has joined the two. */
  source: Logged | undefined = undefined;
  joined = Chain.EMPTY;

  /** Takes the value of a bound variable. */
  follow(other: Logged, cause: Chain, binder: number): void {
    this.value = other.value;
    this.binder = binder;
    this.boundAt = other.boundAt!.clock > present.moment.clock ? other.boundAt : present.moment;
    this.cause = longer(other.cause, cause);
    this.source = other.source ?? other;
    this.joined = longer(other.joined, cause);
  }
}

/** A walk looks out for cycles only after so many pairs. */
const PAIRS_UNCHECKED = 256;

/** The hooks of the variables that have been bound. They run one after another, so that a long cascade needs no stack. */
const woken: (() => void)[] = [];

export function runWoken(): void {
  for (let hook = woken.pop(); hook; hook = woken.pop()) hook();
}

/** The variable that stands for all that were one with it before that clock. */
export function eldest(variable: Logged, clock = Infinity): Logged {
  while (variable.elder && variable.joinedAt < clock) variable = variable.elder;
  return variable;
}

function bind(variable: Logged, value: Term, cause: Chain): void {
  const { by, moment } = present;
  if (!(value instanceof Logged)) {
    variable.binder = by;
    variable.boundAt = moment;
    variable.value = value;
    variable.cause = cause;
  } else if (value.value) {
    variable.follow(value, cause, by);
  } else {
    variable.aliases = { variable: value, cause, by, next: variable.aliases };
    value.aliases = { variable, cause, by, next: value.aliases };
    const [older, younger] = [eldest(variable), eldest(value)].sort((a, b) => a.number - b.number);
    if (older !== younger) [younger.elder, younger.joinedAt] = [older, moment.clock];
    return;
  }
  if (!variable.aliases && variable.hooks.length === 0) return;
  const bound = [variable];
  for (const each of bound) {
    for (const hook of each.hooks.splice(0)) woken.push(hook);
    for (let alias = each.aliases; alias; alias = alias.next) {
      if (alias.variable.value) continue;
      alias.variable.follow(each, alias.cause, alias.by);
      bound.push(alias.variable);
    }
    each.aliases = undefined;
  }
}

/** What has joined two variables, if they are one. They are then equal without a look at their value. */
function joining(from: Term, to: Term): Chain | undefined {
  if (!(from instanceof Logged && to instanceof Logged)) return undefined;
  if (from.value || to.value)
    return (from.source ?? from) === (to.source ?? to) ? longer(from.joined, to.joined) : undefined;
  const reached = new Map<Term, Chain>([[from, Chain.EMPTY]]);
  for (const [each, cause] of reached) {
    if (each === to) return cause;
    for (let alias = (each as Logged).aliases; alias; alias = alias.next)
      if (!reached.has(alias.variable)) reached.set(alias.variable, longer(cause, alias.cause));
  }
  return undefined;
}

function isUnbound(term: Term): boolean {
  return term instanceof Logged && !term.value;
}

interface Comparison {
  /** The least that shows the terms to differ. */
  differ: Chain | undefined;
  /** All that was read. */
  read: Chain;
  /** Whether an unbound variable leaves it open. */
  open: boolean;
}

/** Lays two terms over each other. `cause` is what it took to get at them. */
function walk(left: Term, right: Term, cause: Chain, binds: boolean): Comparison {
  const result: Comparison = { differ: undefined, read: cause, open: false };
  const pending: [Term, Term, Chain][] = [[left, right, cause]];
  let partners: Map<Term, Set<Term>> | undefined;
  for (let pair = pending.pop(), pairs = 0; pair; pair = pending.pop(), pairs++) {
    let [a, b, read] = pair;
    if (a === b || (!binds && (isAnything(a) || isAnything(b)))) continue;
    if (isUnbound(b)) [a, b] = [b, a];
    const joined = binds ? undefined : joining(a, b);
    if (joined || isUnbound(a)) {
      if (binds) bind(a as Logged, b, read);
      else if (joined) result.read = longer(result.read, longer(read, joined));
      else result.open = true;
      continue;
    }
    if (a instanceof Logged && a.value) [a, read] = [a.value, longer(read, a.cause)];
    if (b instanceof Logged && b.value) [b, read] = [b.value, longer(read, b.cause)];
    result.read = longer(result.read, read);
    if (!sameFunctor(a, b)) {
      result.differ = shorter(result.differ, read);
      if (binds) break;
    } else if (isCompound(a) && isCompound(b) && a !== b && !partners?.get(a)?.has(b)) {
      if (pairs > PAIRS_UNCHECKED) (partners ??= new Map()).set(a, (partners.get(a) ?? new Set()).add(b));
      for (let index = a.args.length - 1; index >= 0; index--) pending.push([a.args[index], b.args[index], read]);
    }
  }
  return result;
}

export function compare(left: Term, right: Term, cause: Chain): Comparison {
  return walk(left, right, cause, false);
}

/** Gives what shows the terms to differ, if they do. `runWoken` is to follow. */
export function unify(left: Term, right: Term, cause: Chain): Chain | undefined {
  if (!isUnbound(left) || left === right) return walk(left, right, cause, true).differ;
  bind(left as Logged, right, cause);
  return undefined;
}
