/**
 * An image as JSON. A snapshot holds the assembled bits with their labels and sources, and is never compiled again,
 * so later changes to the compiler, the firmware or the defaults do not reach it.
 */
import type { Place, Source } from "../../language/source.js";
import type { Collector } from "../../toolchain/collectors/collector.js";
import { parseDescription } from "../../toolchain/collectors/description.js";
import { formerDescription } from "../../toolchain/collectors/former.js";
import { type FullConfig, makeConfig } from "../../toolchain/config.js";
import { ADDED_COLLECTORS } from "../../toolchain/firmware.js";
import type { Image } from "../../toolchain/image.js";

/** In place of the folder that the firmware came from, which means nothing on another computer. */
const FIRMWARE_ROOT = "firmware";

export interface ImageRecord {
  readonly sources: readonly Source[];
  /** What `Compilation.describe` says of each label that it knows. */
  readonly descriptions: readonly (readonly [string, string])[];
  /** The image's fields. What JSON lacks is written as a `Tagged`. */
  readonly fields: unknown;
}

interface Tagged {
  readonly $words?: number[];
  readonly $map?: [unknown, unknown][];
  readonly $source?: number;
  readonly $place?: [source: number, line: number, column: number];
}

function isPlace(value: object): value is Place {
  return "source" in value && "line" in value && "column" in value;
}

function isSource(value: object): value is Source {
  return "name" in value && "text" in value;
}

function mapValues(object: object, convert: (value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]));
}

export function recordImage(image: Image): ImageRecord {
  const sources = new Map<Source, number>();
  const numberOf = (source: Source): number => sources.get(source) ?? sources.set(source, sources.size).size - 1;
  const write = (value: unknown): unknown => {
    if (typeof value === "function") throw new Error("a snapshot cannot hold a function of the image");
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(write);
    if (value instanceof Int32Array) return { $words: [...value] };
    if (value instanceof Map) return { $map: write([...value]) };
    if (isPlace(value)) return { $place: [numberOf(value.source), value.line, value.column] };
    if (isSource(value)) return { $source: numberOf(value) };
    if (Object.getPrototypeOf(value) !== Object.prototype) throw new Error("a snapshot holds only plain data");
    return mapValues(value, write);
  };

  const { describe, ...compilation } = { ...image.compilation, commits: undefined };
  const { folder } = image.collector;
  const name = image.config["gc.collector"];
  const moves = [[image.firmwareRoot, FIRMWARE_ROOT]];
  if (folder && name.startsWith("./")) moves.unshift([folder, `${FIRMWARE_ROOT}/${ADDED_COLLECTORS}${name.slice(1)}`]);
  const portable = (path: string): string => {
    const move = moves.find(([from]) => path === from || path.startsWith(`${from}/`));
    return move ? move[1] + path.slice(move[0].length) : path;
  };
  const collector = { ...image.collector, folder: folder && portable(folder) };
  const fields = write({ ...image, compilation, collector, firmwareRoot: FIRMWARE_ROOT });
  return {
    sources: [...sources.keys()].map((source) => ({ ...source, name: portable(source.name) })),
    descriptions: [...image.unired.labels.keys()]
      .map((label) => [label, describe(label)] as const)
      .filter(([label, description]) => description !== label),
    fields,
  };
}

/** What firmware did before these could be set, where that is not today's default. */
const FORMERLY = { "scheduler.growth": 0, "scheduler.adapts": true };

/** Any other setting that is newer than the snapshot gets its default, which must leave the hardware as it was. */
function completeConfig(stored: FullConfig): FullConfig {
  const newer = Object.entries(makeConfig(FORMERLY)).filter(([key]) => !(key in stored));
  return { ...stored, ...Object.fromEntries(newer) };
}

function completeCollector(stored: Collector | undefined, config: FullConfig): Collector {
  if (!stored) return { ...formerDescription(config["gc.collector"]), files: [] };
  const { folder, files, ...description } = stored;
  return { ...parseDescription(description, "its collector"), folder, files };
}

/** A field that is added to `Image` gets its value for older snapshots here. */
export function reviveImage({ sources, descriptions, fields }: ImageRecord): Image {
  const read = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value ?? undefined;
    if (Array.isArray(value)) return value.map(read);
    const { $words, $map, $source, $place } = value as Tagged;
    if ($words) return Int32Array.from($words);
    if ($map) return new Map($map.map(([key, each]) => [key, read(each)]));
    if ($place) return { source: sources[$place[0]], line: $place[1], column: $place[2] };
    return $source === undefined ? mapValues(value, read) : sources[$source];
  };

  const image = read(fields) as Image;
  const described = new Map(descriptions);
  const config = completeConfig(image.config);
  return {
    ...image,
    kl1: image.kl1 ?? false,
    firmwareSources: image.firmwareSources,
    argv: image.argv,
    config,
    collector: completeCollector(image.collector, config),
    compilation: {
      ...image.compilation,
      commits: [],
      constants: image.compilation.constants ?? {},
      describe: (label) => described.get(label) ?? label,
    },
  };
}
