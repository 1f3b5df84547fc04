/** Single words, decoded. They can be read in any clock, unlike terms. */
import { Phase } from "../../hardware/host.js";
import { Port } from "../../hardware/signals.js";
import * as bits from "../../hardware/word.js";
import { Tag, Word } from "../../hardware/word.js";
import { tagName, valueText } from "../../run/heap/word-text.js";
import { Entry, Frame, Page, System } from "../../toolchain/runtime.js";
import { type Location, locationOf, type Scene, showLocation } from "../scene.js";
import { PAGE_KINDS, usableRange } from "./pages.js";

export interface WordView {
  readonly word: number;
  readonly tag: string;
  /** The integer, the name or the location, as text. */
  readonly value: string;
  readonly target: Location | undefined;
  readonly mark: boolean;
  readonly flag: boolean;
}

export interface CellView extends WordView {
  readonly location: Location;
  /** The part of LMEM that it lies in. */
  readonly region: string;
  /** What the word means where its tag does not tell: in code, in a table, or to a collector that is at work. */
  readonly note: string | undefined;
  /** Whether it is a plain number or an instruction, whose low bits are no tag. */
  readonly raw: boolean;
}

const PAGE_FIELDS = { [Page.Count]: "count", [Page.Kind]: "kind", [Page.Fill]: "fill", [Page.Next]: "next free" };

export function wordView(scene: Scene, word: number): WordView {
  return {
    word,
    tag: tagName(word),
    value: valueText(scene.image, word),
    target: bits.hasLocation(word) ? locationOf(word) : undefined,
    mark: (word & Word.Mark) !== 0,
    flag: (word & Word.Flag) !== 0,
  };
}

/** A register may also hold a local address without a tag, which looks like an integer. A small one most likely is one. */
export function registerWordView(scene: Scene, iu: number, word: number): WordView {
  const view = wordView(scene, word);
  const untagged = { iu, address: bits.addressOf(word) };
  const isLocal = (word & Word.LowBits) === 0 && [0, iu].includes(bits.iuOf(word)) && scene.contains(untagged);
  if (!isLocal) return view;
  const likely = untagged.address >= scene.image.map.scratchBase;
  return { ...view, target: untagged, value: likely ? `${view.value} or ${showLocation(untagged)}` : view.value };
}

/**
 * The cells in which marking keeps its way back. Only those that start an object have a bit that says so; the others
 * are found by following each context's chain from its `parent` register, which must end at location 0.
 */
export function reversedCells(scene: Scene, iu: number): Set<number> {
  const cells = new Set<number>();
  if (scene.machine.host.phase !== Phase.Marking || scene.copying) return cells;
  const words = scene.heap.words(iu);
  const chainFrom = (start: number): Set<number> | undefined => {
    const chain = new Set<number>();
    for (let link = start; link >>> Word.LocationShift !== 0; link = words[bits.addressOf(link)]) {
      const { iu: owner, address } = locationOf(link);
      const word = words[address];
      if (owner !== iu || chain.has(address) || (word & Word.Mark) === 0 || !bits.hasLocation(word)) return undefined;
      chain.add(address);
    }
    return chain;
  };
  for (const lane of scene.contexts.filter((context) => scene.contextState(iu, context) !== "free")) {
    const [parent, here] = ["parent", "here"].map((name) =>
      scene.namedRegister(iu, { processor: "unired", lane }, name, "backward"),
    );
    if (parent === undefined || here === undefined) continue;
    // For a few clocks on the way down `here` is reversed and not yet the parent; on the way up it is the other way round.
    const ahead = (words[bits.addressOf(here)] ^ parent) >>> Word.LocationShift === 0 ? chainFrom(here) : undefined;
    for (const address of ahead ?? chainFrom(parent) ?? []) cells.add(address);
  }
  return cells;
}

function systemName({ image, heap }: Scene, address: number): string {
  const answer = image.compilation.answers[address - heap.system(System.Answers)];
  if (answer !== undefined) return `the query's ${answer}`;
  const names = [...image.unired.constants].filter(([name, value]) => name.startsWith("SYSTEM_") && value <= address);
  const [name, start] = names.sort(([, a], [, b]) => a - b).at(-1) ?? ["system word", address];
  return start === address ? name : `${name} + ${address - start}`;
}

function placeOf(scene: Scene, { iu, address }: Location): Pick<CellView, "region" | "raw"> & { note?: string } {
  const { heap, code, image } = scene;
  const { map } = image;
  const word = heap.words(iu)[address];
  if (address < map.pageTable) return { region: systemName(scene, address), raw: false };
  if (address < map.scratchBase) {
    const offset = address - map.pageTable;
    const field = (offset % 2 ** Page.EntryBits) as keyof typeof PAGE_FIELDS;
    const note = `${PAGE_FIELDS[field]} ${field === Page.Kind ? (PAGE_KINDS[word] ?? word) : word}`;
    return { region: `page table, page ${offset >> Page.EntryBits}`, raw: true, note };
  }
  if (address < map.bucketBase) {
    return { region: `scratch of c${Math.floor((address - map.scratchBase) / map.scratchWords)}`, raw: false };
  }
  if (address < map.bucketBase + map.buckets) return { region: "Remote-Mark bucket", raw: false };
  if (address < map.codeOrigin) return { region: "the collector's", raw: false };
  if (code.unired.contains(address)) {
    return { region: `code, ${code.unired.label(address)}`, raw: true, note: code.unired.line(address).text };
  }
  const page = heap.pageOf(bits.pointerWord(Tag.Ref, iu, address));
  if (page) {
    const { from, to, others } = usableRange(scene, iu);
    const index = page.number - map.firstPage;
    if (index < from || index >= to) return { region: `${others}, page ${page.number}`, raw: false };
    const unused = address >= page.base + page.extent && !scene.moving && PAGE_KINDS[page.kind] !== "free";
    return { region: `${PAGE_KINDS[page.kind]} page ${page.number}${unused ? ", not allocated" : ""}`, raw: false };
  }
  if (address < map.reserve || address >= map.reserve + map.reserveWords) return { region: "unused", raw: false };
  const collecting = scene.machine.host.phase > Phase.Stopping;
  const field = (address - map.reserve) % Entry.Size === Entry.Target ? "target" : "next";
  return { region: collecting ? `reserve, Remote-Mark entry's ${field}` : "reserve", raw: false };
}

function collectorNote(
  scene: Scene,
  { iu, address }: Location,
  view: WordView,
  reversed: Set<number>,
): string | undefined {
  const { word, flag, value } = view;
  const { collector } = scene;
  if (collector.marksInBitmap) return collector.isMarked(iu, address) ? "marked in the bitmap" : undefined;
  if (collector.forwardingAddress(iu, address) !== undefined) return "forwarding address";
  if (scene.compacting) {
    if (flag) return `threaded: the cell at ${value} waits for this word's new address`;
  } else if (scene.machine.host.phase > Phase.Stopping && (flag || reversed.has(address))) {
    return `reversed: the way back ${word >>> Word.LocationShift === 0 ? "ends here" : `leads to ${value}`}`;
  } else if (scene.machine.ius[iu].controls.ports[Port.Collecting] !== 0 && (flag || view.mark)) {
    return "in use by the local collector";
  }
  return bits.tagOf(word) === Tag.Entry ? `stands for a pointer into IU ${bits.iuOf(word)}` : undefined;
}

/** A goalframe's code address has no tag of its own. It is known by the length before it and by what it names. */
function codeNote({ heap, code }: Scene, { iu, address }: Location): string | undefined {
  const words = heap.words(iu);
  const [length, word] = [words[address - Frame.Code + Frame.Length], words[address] & ~Word.CollectorBits];
  const pc = word >>> Word.LocationShift;
  const plausible = bits.tagOf(length) === Tag.Integer && bits.integerOf(length) >= Frame.Arguments;
  if (!plausible || (word & Word.LowBits) !== 0 || !code.unired.contains(pc)) return undefined;
  const { start, goal } = code.unired.routine(pc);
  return pc === start && goal !== undefined ? `as a goalframe's code, ${goal}` : undefined;
}

/** Up to `count` words from the location on. */
export function cellViews(scene: Scene, { iu, address: first }: Location, count = 1): CellView[] {
  const reversed = reversedCells(scene, iu);
  return Array.from(scene.heap.words(iu).subarray(first, first + count), (word, offset) => {
    const location = { iu, address: first + offset };
    const view = wordView(scene, word);
    const { region, raw, note } = placeOf(scene, location);
    return {
      ...view,
      location,
      region,
      raw,
      note: raw ? note : (collectorNote(scene, location, view, reversed) ?? codeNote(scene, location)),
    };
  });
}
