/**
 * The heap as boxes and arrows. The boxes are the objects of a survey, which in a global collection dates from its
 * start. What is in them, and where their arrows lead, is read from the memory as it is now.
 */
import { Phase } from "../../../hardware/host.js";
import { Port } from "../../../hardware/signals.js";
import { addressOf, iuOf, Tag, tagOf, Word } from "../../../hardware/word.js";
import { Entry, Frame } from "../../../toolchain/runtime.js";
import { type Location, locationOf, type Scene } from "../../scene.js";
import { reversedCells, wordView } from "../words.js";
import { type HeapObject, holds, keyOf, type ObjectKind, type Survey } from "./objects.js";
import { compactionScan, markers } from "./scans.js";
import type { Relocation } from "./relocation.js";
import { type Tape, tapeOf } from "./tapes.js";

/** A `mended` pointer has its target's new address, and a `stale` one the address that it has left. The others beside `pointer` exist only while a collector works. */
export type ArrowKind = "pointer" | "mended" | "stale" | "reversed" | "chain" | "entry";

export interface BoxCell {
  readonly address: number;
  readonly text: string;
  readonly mark: boolean;
  readonly flag: boolean;
  /** It is on a Morris chain, or a collector has reversed it: its own content is elsewhere. */
  readonly lent: boolean;
  readonly arrow: { readonly box: number; readonly cell: number; readonly kind: ArrowKind } | undefined;
  /** Who is at this cell. */
  readonly cursors: readonly string[];
}

export interface Box extends Location {
  /** The same throughout a global collection. */
  readonly id: number;
  readonly kind: ObjectKind;
  readonly size: number;
  /** While it has yet to move there. */
  readonly destination: number | undefined;
  /** Once it has been copied: where the original, with its forwarding address, still lies. */
  readonly origin: number | undefined;
  readonly cells: readonly BoxCell[];
  /** The boxes that it led to in the survey. A layout by these holds still while pointers are turned round. */
  readonly leads: readonly number[];
}

export interface HeapPicture {
  readonly boxes: readonly Box[];
  readonly tapes: readonly Tape[];
  readonly complete: boolean;
  readonly collecting: boolean;
  /** What a cell's `mark` is. */
  readonly marks: "bit" | "bitmap" | "forwarding";
  /** The word that the picture is drawn around, where it lies now, and its box. */
  readonly around: (Location & { readonly box: number | undefined }) | undefined;
  /** A word was chosen, and its object is not to be found at this clock. */
  readonly lost: boolean;
}

interface Subject {
  /** As the survey has it. */
  readonly around: Location | undefined;
  readonly lost: boolean;
}

const MOST_CELLS = 12;
const MOST_ENTRIES = 8;
/** A machine of up to this many shows even the IUs that have no box. */
const FEW_IUS = 4;
/** What a plain number means in these cells. */
const FIELDS: Partial<Record<ObjectKind, readonly string[]>> = {
  "queue cell": ["next", "goal"],
  suspension: ["next", "goal", "previous"],
};

interface Place {
  readonly box: number;
  readonly cell: number;
}

/** The first entries of an IU's table, which starts in the reserve. */
function tableOf({ heap, image }: Scene, iu: number): number[] {
  const words = heap.words(iu);
  const top = addressOf(words[image.unired.constants.get("SYSTEM_ENTRY_TOP") ?? 0]);
  const entries: number[] = [];
  for (
    let at = image.map.reserve, steps = 0;
    top !== 0 && at !== top && at < words.length && steps < MOST_ENTRIES;
    steps++
  ) {
    const goesOn = tagOf(words[at]) === Tag.Entry && (words[at] & Word.CollectorBits) === 0 && iuOf(words[at]) === iu;
    if (!goesOn) entries.push(at);
    at = goesOn ? addressOf(words[at]) : at + Entry.Size;
  }
  return entries;
}

class Painter {
  private readonly objects: HeapObject[];
  /** By the id of a box: the address that each of its cells has now. */
  private readonly addresses = new Map<number, number[]>();
  /** Cells, by the key of where they are now; boxes, by that of where they were and will be. */
  private readonly now = new Map<number, Place>();
  private readonly afterwards = new Map<number, number>();
  private readonly reversed = new Set<number>();
  private readonly waiting = new Set<number>();
  private readonly cursors = new Map<number, string[]>();
  private readonly ius: number[];
  private readonly collecting: boolean;

  constructor(
    private readonly scene: Scene,
    private readonly survey: Survey,
    private readonly relocation: Relocation | undefined,
  ) {
    const { machine } = scene;
    const shown = machine.ius.length <= FEW_IUS ? machine.ius : survey.objects;
    this.ius = [...new Set(shown.map(({ iu }) => iu))].sort((a, b) => a - b);
    this.collecting = machine.host.phase > Phase.Stopping;
    for (const object of survey.objects) this.locate(object);
    const entries = this.collecting ? this.entries() : [];
    for (const entry of entries) this.locate(entry);
    this.objects = [...survey.objects, ...entries];
    for (const iu of this.ius) this.findCollectors(iu);
    if (scene.compacting) {
      for (const word of this.words()) if (word & Word.Flag) this.waiting.add(keyOf(locationOf(word)));
    }
  }

  paint({ around, lost }: Subject): HeapPicture {
    const { scene, collecting, relocation } = this;
    const boxes = this.objects.map((object): Box => {
      const { iu, kind, size, leads } = object;
      const id = keyOf(object);
      const addresses = this.addresses.get(id)!;
      const destination = relocation?.destination(object);
      return {
        ...{ id, iu, kind, size, address: addresses[0] },
        destination: destination === addresses[0] ? undefined : destination,
        origin: scene.copying && addresses[0] !== object.address ? object.address : undefined,
        cells: addresses.map((address, offset) => this.cell(object, offset, address)),
        leads: leads.filter((lead): lead is number => lead !== undefined && this.addresses.has(lead)),
      };
    });
    const drawn = (iu: number): Set<number> =>
      new Set(boxes.flatMap((box) => (box.iu === iu ? box.cells.map(({ address }) => address) : [])));
    return {
      boxes,
      tapes: this.ius.map((iu) => tapeOf(scene, iu, drawn(iu))),
      complete: this.survey.complete,
      collecting,
      marks: scene.collector.marksInBitmap
        ? "bitmap"
        : scene.image.collector.marks === "first-word"
          ? "forwarding"
          : "bit",
      around: around && this.whereNow(around),
      lost,
    };
  }

  private whereNow(word: Location): HeapPicture["around"] {
    const object = this.objects.find((each) => holds(each, word));
    if (!object) return { ...word, box: undefined };
    return { iu: word.iu, address: this.addressNow(object, word.address - object.address), box: keyOf(object) };
  }

  private addressNow(object: HeapObject, offset: number): number {
    const { relocation } = this;
    const destination = (relocation?.destination(object) ?? Infinity) + offset;
    return destination < (relocation?.filledTo(object.iu) ?? 0) ? destination : object.address + offset;
  }

  private locate(object: HeapObject): void {
    const { iu, size } = object;
    const box = keyOf(object);
    const addresses = Array.from({ length: Math.min(size, MOST_CELLS) }, (_, offset) =>
      this.addressNow(object, offset),
    );
    this.addresses.set(box, addresses);
    addresses.forEach((at, cell) => this.now.set(keyOf({ iu, address: at }), { box, cell }));
    const destination = this.relocation?.destination(object);
    if (destination !== undefined) this.afterwards.set(keyOf({ iu, address: destination }), box);
  }

  private words(): number[] {
    return [...this.now.keys()].map((key) => this.scene.heap.words(key >>> Word.AddressBits)[key & Word.AddressMask]);
  }

  /** Those that a shown cell points at; of a whole heap, the others too. */
  private entries(): HeapObject[] {
    const { scene } = this;
    const named = this.words()
      .filter((word) => tagOf(word) === Tag.Entry && !(word & Word.Flag))
      .map(locationOf);
    const listed = this.survey.complete
      ? this.ius.flatMap((iu) => tableOf(scene, iu).map((address) => ({ iu, address })))
      : [];
    const all = [...listed, ...named].filter(
      (entry) => scene.contains(entry) && this.ius.includes(entry.iu) && !this.now.has(keyOf(entry)),
    );
    return [
      ...new Map(
        all.map((entry): [number, HeapObject] => [keyOf(entry), { ...entry, kind: "entry", size: 1, leads: [] }]),
      ).values(),
    ];
  }

  private findCollectors(iu: number): void {
    const { scene, cursors } = this;
    for (const address of reversedCells(scene, iu)) this.reversed.add(keyOf({ iu, address }));
    const scan = compactionScan(scene, iu);
    const places = markers(scene, iu).map(([context, address]) => [`c${context}`, address] as const);
    for (const [name, address] of scan ? [["scan", scan.from] as const] : places) {
      const key = keyOf({ iu, address });
      cursors.set(key, [...(cursors.get(key) ?? []), name]);
    }
  }

  private cell(object: HeapObject, offset: number, address: number): BoxCell {
    const { scene } = this;
    const { iu, kind } = object;
    const key = keyOf({ iu, address });
    const word = scene.heap.words(iu)[address];
    const { flag, target } = wordView(scene, word);
    const mark = scene.collector.isMarked(iu, address);
    const local = scene.machine.ius[iu].controls.ports[Port.Collecting] !== 0;
    const turned = this.reversed.has(key) || (this.collecting && flag) || (local && mark && kind === "goalframe");
    const holdsLength = local && FIELDS[kind]?.[offset] === "goal" && tagOf(word) === Tag.Integer && word !== 0;
    const common = { address, mark, flag, cursors: this.cursors.get(key) ?? [] };
    const copy = scene.copying ? scene.collector.forwardingAddress(iu, address) : undefined;
    if (copy !== undefined) return { ...common, text: `moves to ${iu}:${copy}`, lent: true, arrow: undefined };
    const transit = scene.compacting ? this.transit(object, offset, address) : undefined;
    if (transit) return { ...common, text: transit, lent: true, arrow: undefined };
    if (turned && target) {
      const [place, chain] = [this.now.get(keyOf(target)), scene.compacting];
      const text =
        target.address === 0 ? "way back ends" : `${chain ? "chain" : "back"} ${target.iu}:${target.address}`;
      return { ...common, text, lent: true, arrow: place && { ...place, kind: chain ? "chain" : "reversed" } };
    }
    const name = kind === "query" ? `${scene.image.compilation.answers[offset]}: ` : "";
    if (holdsLength)
      return { ...common, text: `(length ${wordView(scene, word).value})`, lent: true, arrow: undefined };
    if (this.waiting.has(key)) return { ...common, text: `(${this.plain(word)})`, lent: true, arrow: undefined };
    const text = name + (this.field(kind, offset, word) ?? this.plain(word));
    return { ...common, text, lent: false, arrow: target && this.arrow(object, offset, word) };
  }

  /** Phase two clears a word as it takes it, some clocks before it or a NIP puts it down. Says so meanwhile. */
  private transit(object: HeapObject, offset: number, address: number): string | undefined {
    const { relocation } = this;
    const destination = relocation?.destination(object);
    if (!relocation || destination === undefined || this.scene.machine.host.phase !== Phase.PhaseTwo) return undefined;
    const word = this.scene.heap.words(object.iu)[address];
    const ahead = destination + offset - relocation.filledTo(object.iu);
    if (ahead >= 0) return ahead === 0 && !(word & Word.CollectorBits) ? "on its way" : undefined;
    const lead = this.survey.objects.find((each) => keyOf(each) === object.leads[offset]);
    // Marking may have cut a hook out of its chain.
    if (!lead || lead.iu === object.iu || lead.kind === "hook") return undefined;
    return iuOf(word) === lead.iu && addressOf(word) === relocation.destination(lead) ? undefined : "awaits Restore";
  }

  private plain(word: number): string {
    const { tag, value } = wordView(this.scene, word);
    return [Tag.Integer, Tag.Atom, Tag.Functor].includes(tagOf(word))
      ? value
      : `${tag.replace("goalframe", "frame")} ${value}`.trim();
  }

  /** What the words without a tag of their own stand for. */
  private field(kind: ObjectKind, offset: number, word: number): string | undefined {
    const { code } = this.scene;
    if (tagOf(word) !== Tag.Integer) return undefined;
    if (FIELDS[kind] && (word & ~Word.CollectorBits) === 0) return `no ${FIELDS[kind][offset]}`;
    if (kind !== "goalframe" || offset > Frame.Code) return undefined;
    if (offset === Frame.Length) return `length ${this.plain(word)}`;
    if (!code.unired.contains(addressOf(word))) return undefined;
    const { goal, name } = code.unired.routine(addressOf(word));
    return goal ?? name;
  }

  /** In a compaction a pointer may hold its target's old address or its new one, and the two ranges overlap. */
  private arrow({ kind, leads, iu }: HeapObject, offset: number, word: number): BoxCell["arrow"] {
    const key = keyOf(locationOf(word));
    const [before, after] = [this.addresses.has(key) ? key : undefined, this.afterwards.get(key)];
    if (tagOf(word) === Tag.Entry) return before === undefined ? undefined : { box: before, cell: 0, kind: "entry" };
    if (this.scene.copying) {
      if (after !== undefined) return { box: after, cell: 0, kind: "mended" };
      const hasLeft = before !== undefined && this.addresses.get(before)![0] !== addressOf(word);
      return before === undefined ? undefined : { box: before, cell: 0, kind: hasLeft ? "stale" : "pointer" };
    }
    const pastRoots = (): boolean =>
      this.scene.machine.host.phase === Phase.PhaseTwo || compactionScan(this.scene, iu) !== undefined;
    const mended =
      after !== undefined && (before === undefined || (kind === "entry" ? pastRoots() : leads[offset] === after));
    const box = mended ? after : before;
    return box === undefined ? undefined : { box, cell: 0, kind: mended && after !== key ? "mended" : "pointer" };
  }
}

export function paintHeap(scene: Scene, survey: Survey, subject: Subject, relocation?: Relocation): HeapPicture {
  return new Painter(scene, survey, relocation).paint(subject);
}
