/** Finds the objects that a picture of the heap shows, by following pointers. It bears any content of the memory. */
import { Field } from "../../../hardware/command-bus.js";
import { Phase } from "../../../hardware/host.js";
import { Area, Port } from "../../../hardware/signals.js";
import {
  addressOf,
  arityOf,
  hasLocation,
  integerOf,
  iuOf,
  pointerWord,
  Tag,
  tagOf,
  Word,
} from "../../../hardware/word.js";
import { Cell, Frame, Hook, Record as Suspension, System } from "../../../toolchain/runtime.js";
import { type Location, locationOf, type Scene } from "../../scene.js";
import { localScan } from "./scans.js";

export type ObjectKind =
  | "query"
  | "variable"
  | "list cell"
  | "structure"
  | "goalframe"
  | "queue cell"
  | "suspension"
  | "hook"
  | "entry"
  | "word";

export interface HeapObject extends Location {
  readonly kind: ObjectKind;
  readonly size: number;
  /** By cell: the key of the object that it led to when it was found. */
  readonly leads: (number | undefined)[];
}

export interface Survey {
  readonly objects: readonly HeapObject[];
  /** Whether these are all that can be reached. */
  readonly complete: boolean;
}

/** Pictures of more are too dense to read. */
const MOST_OBJECTS = 40;
const MOST_AROUND = 16;
/** Of each queue, in a heap that is too large to draw. */
const FIRST_GOALS = 1;
/** A word's object, and what points at that, is looked for among this many. */
const MOST_SEARCHED = 50_000;

/** A location as one number. */
export function keyOf({ iu, address }: Location): number {
  return (iu << Word.AddressBits) | address;
}

class Finder {
  readonly objects = new Map<number, HeapObject>();
  complete = true;
  private readonly reversals = new Map<number, Map<number, number>>();

  constructor(
    private readonly scene: Scene,
    private readonly most: number,
  ) {}

  /** The query's variables and the goals: all, or the first few of one IU. */
  addRoots(only?: number): void {
    const { heap, image, machine } = this.scene;
    const { length } = image.compilation.answers;
    const most = only === undefined ? Infinity : FIRST_GOALS;
    if (length > 0 && (only ?? 0) === 0) this.add({ iu: 0, address: heap.system(System.Answers) }, "query", length);
    for (const iu of only === undefined ? machine.ius.keys() : [only]) {
      for (const link of this.goalsInHand(iu).slice(0, most)) this.follow(link);
      // The SPARC keeps the queue's head in a register, which is out of date until it has left a global collection.
      const collecting = /^(await|collect_globally|empty_entry_table)$/.test(
        this.scene.code.sparc.routine(machine.ius[iu].sparc.pc).name,
      );
      const head =
        machine.host.phase <= Phase.Stopping && !collecting
          ? this.scene.namedRegister(iu, { processor: "sparc" }, "head", "schedule")
          : undefined;
      this.addQueue(head ?? heap.words(iu)[heap.system(System.ActiveHead)], "queue cell", most);
      this.addQueue(heap.words(iu)[heap.system(System.Suspended)], "suspension", most);
    }
  }

  /** Breadth first: a map's iterator also visits what is added on the way. */
  addReachable(): void {
    for (const object of this.objects.values()) {
      const { iu, address, kind, size, leads } = object;
      const words = this.scene.heap.words(iu);
      const queued = kind === "queue cell" || kind === "suspension";
      for (let offset = 0; offset < size; offset++) {
        // A goal that has left its queue still has the links that it had there.
        if (queued && offset !== Cell.Frame) continue;
        const word = words[address + offset];
        const reversed = queued && tagOf(word) === Tag.Integer && word !== 0;
        leads[offset] = reversed ? this.markedFrame(object, integerOf(word)) : this.follow(word, "suspension");
      }
    }
  }

  add(location: Location, kind: ObjectKind, size: number): number | undefined {
    const key = keyOf(location);
    if (this.objects.has(key)) return key;
    if (size < 1 || !this.scene.contains({ ...location, address: location.address + size - 1 })) return undefined;
    if (this.objects.size === this.most) return void (this.complete = false);
    this.objects.set(key, { ...location, kind, size, leads: [] });
    return key;
  }

  private follow(word: number, linked: ObjectKind = "queue cell"): number | undefined {
    const location = locationOf(word);
    if (!hasLocation(word) || word & Word.CollectorBits || location.address === 0 || !this.scene.contains(location))
      return undefined;
    const first = this.scene.heap.words(location.iu)[location.address];
    const { pageWords } = this.scene.heap;
    switch (tagOf(word)) {
      case Tag.Ref:
        return this.add(location, "variable", 1);
      case Tag.List:
        return this.add(location, "list cell", 2);
      case Tag.Struct:
        return this.add(location, "structure", tagOf(first) === Tag.Functor ? 1 + arityOf(first) : 1);
      case Tag.Frame:
        return this.add(
          location,
          "goalframe",
          Math.min(pageWords, Math.max(Frame.Arguments, tagOf(first) === Tag.Integer ? integerOf(first) : 0)),
        );
      case Tag.Hook:
        return this.add(location, "hook", Hook.Size);
      case Tag.Link:
        return this.add(location, linked, linked === "suspension" ? Suspension.Size : Cell.Size);
      default:
        return undefined;
    }
  }

  private addQueue(head: number, kind: ObjectKind, most: number): void {
    const seen = new Set<number>();
    let before: HeapObject | undefined;
    for (let link = head; tagOf(link) === Tag.Link && !seen.has(link) && seen.size < most;) {
      seen.add(link);
      const key = this.follow(link, kind);
      if (key === undefined) return;
      if (before) before.leads[Cell.Next] = key;
      before = this.objects.get(key)!;
      link = this.scene.heap.words(iuOf(link))[addressOf(link) + Cell.Next];
    }
  }

  /** The queue cells of the goals that UNIRED runs, is about to, or has just made. */
  private goalsInHand(iu: number): number[] {
    const { scene } = this;
    if (scene.machine.host.phase > Phase.Stopping) return [];
    const running = scene.contexts.flatMap((lane) => {
      const unit = { processor: "unired", lane } as const;
      const routine = scene.code.unired.routine(scene.nextInstruction(iu, unit)).name;
      if (scene.contextState(iu, lane) === "free" || routine === "run_goal") return [];
      const names = routine === "goal_replaced" ? ["cell", "cells"] : ["cell"];
      return names.map((name) => scene.namedRegister(iu, unit, name, "goal_replaced") ?? 0);
    });
    const starting = scene.machine.ius[iu].commands.tasks.commands.map((command) => command[Field.A]);
    return [...running, ...starting].filter((link) => tagOf(link) === Tag.Link);
  }

  /** The local collector has exchanged the pointer to a goalframe with its length. */
  private markedFrame({ iu, address }: Location, length: number): number | undefined {
    const { scene } = this;
    if (scene.machine.ius[iu].controls.ports[Port.Collecting] === 0) return undefined;
    if (!this.reversals.has(iu)) {
      const frames = new Map<number, number>();
      for (const { kind, base, fill } of scene.heap.pages(iu)) {
        if (kind !== Area.Frames) continue;
        scene.heap
          .words(iu)
          .subarray(base, base + fill)
          .forEach((word, offset) => word & Word.Mark && frames.set(word, base + offset));
      }
      this.reversals.set(iu, frames);
    }
    // Just before it slides, a goalframe has its length back and only the scan knows where it is.
    const frame =
      this.reversals.get(iu)!.get(pointerWord(Tag.Link, iu, address + Cell.Frame) | Word.Mark) ??
      localScan(scene, iu)?.from;
    return frame === undefined
      ? undefined
      : this.add({ iu, address: frame }, "goalframe", Math.min(length, scene.heap.pageWords));
  }
}

/** The objects nearest to one, whichever way the pointers between them lead. */
function nearest(objects: ReadonlyMap<number, HeapObject>, centre: number): HeapObject[] {
  const referrers = new Map<number | undefined, number[]>();
  for (const [key, { leads }] of objects) {
    for (const lead of leads) (referrers.get(lead) ?? referrers.set(lead, []).get(lead)!).push(key);
  }
  const near = new Set([centre]);
  for (const key of near) {
    for (const other of [...objects.get(key)!.leads, ...(referrers.get(key) ?? [])]) {
      if (other !== undefined && near.size < MOST_AROUND) near.add(other);
    }
  }
  return [...near].map((key) => objects.get(key)!);
}

/** What the roots lead to, up to a limit that only large heaps reach. */
export function reachableObjects(scene: Scene, most = MOST_SEARCHED): Pick<Finder, "objects" | "complete"> {
  const finder = new Finder(scene, most);
  finder.addRoots();
  finder.addReachable();
  return finder;
}

export function holds({ iu, address, size }: HeapObject, word: Location): boolean {
  return iu === word.iu && word.address >= address && word.address < address + size;
}

/** All that the roots lead to, or if that is too much, what some goals of one IU do; or what lies around one word, be it garbage. */
export function surveyHeap(scene: Scene, iu: number, around?: Location): Survey {
  const finder = reachableObjects(scene, around ? MOST_SEARCHED : MOST_OBJECTS);
  const all = [...finder.objects.values()];
  if (!around && finder.complete) return { objects: all, complete: true };
  const holder = around && all.find((object) => holds(object, around));
  if (holder) return { objects: nearest(finder.objects, keyOf(holder)), complete: false };
  const few = new Finder(scene, MOST_AROUND);
  if (around) few.add(around, "word", 1);
  else few.addRoots(iu);
  few.addReachable();
  return { objects: [...few.objects.values()], complete: false };
}
