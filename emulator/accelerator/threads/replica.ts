/**
 * Translation on another thread. That thread builds a replica of the machine, whose arrays lie at the same offsets, and
 * translates it. Objects cannot be sent back, so each is named by the fields that lead to it.
 */
import { Machine } from "../../engine/machine.js";
import { Untranslatable } from "../definitions.js";
import { SERVICES } from "../exits.js";
import {
  type MachineSpec,
  inArena,
  recording,
  type Target,
  translate,
  type Translation,
  type TranslationOptions,
} from "../translation.js";

export interface TranslationJob {
  readonly spec: MachineSpec;
  readonly options: TranslationOptions;
  /** Where the machine's arena has room for the tables. */
  readonly free: number;
}

type Path = readonly string[];
type Named = { readonly path: Path } | { readonly value: unknown };

export interface TranslationResult extends Translation<Named> {
  readonly tables: Uint8Array;
}

type Fields = Record<string, unknown>;

function rootOf({ machine, partition }: Target): Fields {
  return { machine, partition, services: SERVICES, modules: recording() };
}

function hasIdentity(thing: unknown): thing is Fields {
  return typeof thing === "function" || (typeof thing === "object" && thing !== null);
}

/** Its fields, and its class's methods. */
function namesIn(owner: Fields): string[] {
  if (typeof owner === "function" || ArrayBuffer.isView(owner)) return [];
  const inherited = Array.isArray(owner) ? {} : Object.getOwnPropertyDescriptors(Object.getPrototypeOf(owner) ?? {});
  return [...Object.keys(owner), ...Object.keys(inherited).filter((name) => "value" in inherited[name])];
}

/** The search ends when it has found all that is wanted. */
function pathsTo(wanted: Set<unknown>, root: Fields): Map<unknown, Path> {
  const paths = new Map<unknown, Path>([[root, []]]);
  for (const [owner, path] of paths as Map<Fields, Path>) {
    if (wanted.size === 0) break;
    for (const name of namesIn(owner)) {
      const thing = owner[name];
      if (!hasIdentity(thing) || paths.has(thing)) continue;
      paths.set(thing, [...path, name]);
      wanted.delete(thing);
    }
  }
  if (wanted.size > 0) throw new Untranslatable("a call of something that the machine does not lead to");
  return paths;
}

export function translateReplica({ spec, options, free }: TranslationJob): TranslationResult {
  let target: Target | undefined;
  const accelerator = inArena(spec, (made) => {
    target = made;
    return () => {};
  });
  const deaf = { print() {}, failed() {}, localCollection() {}, globalCollection() {} };
  new Machine(spec.options, spec.image, deaf, "awake", accelerator);
  if (!target) throw new Untranslatable("a machine without WebAssembly memory");
  target.arena.claim(free - target.arena.free);
  return pack(translate(target, options), target, free);
}

/** Frees a translation from its machine. Its tables are all that has been claimed since `free`. */
export function pack({ module, plan }: Translation, target: Target, free: number): TranslationResult {
  const { arena } = target;
  const paths = pathsTo(new Set(plan.lists.flat().filter(hasIdentity)), rootOf(target));
  const name = (thing: unknown): Named => (hasIdentity(thing) ? { path: paths.get(thing)! } : { value: thing });
  const tables = new Uint8Array(arena.buffer, free, arena.free - free).slice();
  return { module, plan: { actions: plan.actions, lists: plan.lists.map((list) => list.map(name)) }, tables };
}

/** Nothing may have been claimed from the arena since the job was sent. */
export function unpack({ module, plan, tables }: TranslationResult, target: Target): Translation {
  const { arena } = target;
  const root = rootOf(target);
  const find = (named: Named): unknown =>
    "path" in named ? named.path.reduce<unknown>((owner, name) => (owner as Fields)[name], root) : named.value;
  new Uint8Array(arena.buffer, arena.claim(tables.length), tables.length).set(tables);
  return { module, plan: { actions: plan.actions, lists: plan.lists.map((list) => list.map(find)) } };
}
