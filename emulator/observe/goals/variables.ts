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
  readonly next: Alias | undefined;
}

/** Its `value` is never a variable. */
export class Logged extends Cell {
  cause = Chain.EMPTY;
  aliases: Alias | undefined = undefined;
  /** If its value has come by way of other variables: the first of those, and what has joined the two. */
  source: Logged | undefined = undefined;
  joined = Chain.EMPTY;

  /** Takes the value of a bound variable. */
  follow(other: Logged, cause: Chain): void {
    this.value = other.value;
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

function bind(variable: Logged, value: Term, cause: Chain): void {
  if (!(value instanceof Logged)) {
    variable.value = value;
    variable.cause = cause;
  } else if (value.value) {
    variable.follow(value, cause);
  } else {
    variable.aliases = { variable: value, cause, next: variable.aliases };
    value.aliases = { variable, cause, next: value.aliases };
    return;
  }
  if (!variable.aliases && variable.hooks.length === 0) return;
  const bound = [variable];
  for (const each of bound) {
    for (const hook of each.hooks.splice(0)) woken.push(hook);
    for (let alias = each.aliases; alias; alias = alias.next) {
      if (alias.variable.value) continue;
      alias.variable.follow(each, alias.cause);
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
