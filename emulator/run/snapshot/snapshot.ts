/** A run as bytes, and back. docs/tasks/snapshots.md gives the format. */
import { strFromU8, strToU8 } from "fflate";
import { SPARE_ARRAY } from "../../hardware/network/fabric.js";
import { NO_INPUT_READ, type InputPosition, type InputRecord } from "../../language/ghc/input.js";
import type { Image } from "../../toolchain/image.js";
import { Run, type RunOptions, type RunState } from "../run.js";
import { type ArrayCopy, BLOCK_WORDS, bytesOf, holdsBlock, type StateCopy, stateWords } from "../state-copy.js";
import { NO_PART_CHARACTERS, type PartCharacters } from "../streams.js";
import { pack, SnapshotError, unpack } from "./container.js";
import { checkConventions, type Conventions, conventions } from "./conventions.js";
import { type ImageRecord, recordImage, reviveImage } from "./image-record.js";

export interface Snapshot extends RunState {
  readonly image: Image;
  readonly received?: InputRecord | undefined;
  /** Whether the verifier was on. It changes no clock, and the command leaves it to the flags of the resumed run. */
  readonly verify?: boolean | undefined;
}

/** For each block that is not all zero: its number in the array, and where it starts among the words after the JSON. */
type ArrayRecord = readonly [name: string, length: number, blocks: (readonly [number, number])[]];

interface Description {
  readonly clock: number;
  readonly conventions: Conventions;
  readonly image: ImageRecord;
  readonly failedGoals: readonly string[];
  readonly arrays: readonly ArrayRecord[];
  /** How far the program has read its standard input, and what the host has of it. Missing if it has none. */
  readonly input?: { readonly position: InputPosition; readonly received: InputRecord };
  readonly awaitsInput?: true;
  readonly partCharacters?: PartCharacters;
  readonly verify?: true;
}

/** The length of the JSON comes first. */
const PREFIX_BYTES = 4;

/** A block that equals the one in the same place of the IU before, as code does, is stored once. */
function layOut(state: StateCopy): { arrays: ArrayRecord[]; stored: Int32Array[]; words: number } {
  const stored: Int32Array[] = [];
  const lastIn = new Map<string, { block: Int32Array; start: number }>();
  let words = 0;
  const arrays = [...state].map(([name, { length, blocks }]): ArrayRecord => {
    const starts: [number, number][] = [];
    blocks.forEach((block, number) => {
      if (!block) return;
      const place = `${length} ${number}`;
      let last = lastIn.get(place);
      if (!last || !holdsBlock(block, 0, last.block)) {
        lastIn.set(place, (last = { block, start: words }));
        stored.push(block);
        words += block.length;
      }
      starts.push([number, last.start]);
    });
    return [name, length, starts];
  });
  return { arrays, stored, words };
}

export function encodeSnapshot(run: Run): Uint8Array {
  run.streams.receiveRest();
  const { clock, state, failedGoals, input: position, awaitsInput, partCharacters } = run.capture();
  const received = run.streams.input.record;
  const input =
    received.ended || received.bytes.length + position.putBack.length > 0 ? { position, received } : undefined;
  const { arrays, stored, words } = layOut(state);
  const image = recordImage(run.image);
  const optional = {
    ...(awaitsInput && { awaitsInput }),
    ...(partCharacters.flat().length > 0 && { partCharacters }),
    ...(run.verifies && { verify: run.verifies }),
  };
  const json = strToU8(
    JSON.stringify({
      clock,
      conventions: conventions(),
      image,
      failedGoals,
      arrays,
      input,
      ...optional,
    } satisfies Description),
  );
  const content = new Uint8Array(PREFIX_BYTES + json.length + 4 * words);
  new DataView(content.buffer).setUint32(0, json.length, true);
  content.set(json, PREFIX_BYTES);
  let at = PREFIX_BYTES + json.length;
  for (const block of stored) {
    content.set(bytesOf(block), at);
    at += block.byteLength;
  }
  return pack(content);
}

function readArrays(arrays: readonly ArrayRecord[], words: Int32Array): StateCopy {
  const copies = arrays.map(([name, length, starts]): [string, ArrayCopy] => {
    const blocks: (Int32Array | undefined)[] = [];
    for (const [number, start] of starts) {
      const size = Math.min(BLOCK_WORDS, length - number * BLOCK_WORDS);
      if (size <= 0 || start + size > words.length) throw new Error(`a block of ${name} is missing`);
      blocks[number] = words.subarray(start, start + size);
    }
    return [name, { length, blocks }];
  });
  return new Map(copies);
}

/** The checksum has passed by now, so a failure means that something else than pie64 wrote the file. */
function understanding<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof SnapshotError) throw error;
    throw new SnapshotError(`its content is not what pie64 writes (${(error as Error).message})`);
  }
}

/** Throws `SnapshotError`. */
export function decodeSnapshot(file: Uint8Array): Snapshot {
  return understanding(() => {
    const content = unpack(file);
    const end = PREFIX_BYTES + new DataView(content.buffer, content.byteOffset).getUint32(0, true);
    const description = JSON.parse(strFromU8(content.subarray(PREFIX_BYTES, end))) as Description;
    checkConventions(description.conventions);
    const state = readArrays(description.arrays, new Int32Array(content.slice(end).buffer));
    const { clock, failedGoals, input } = description;
    return {
      image: reviveImage(description.image),
      clock,
      state,
      failedGoals,
      input: input?.position ?? NO_INPUT_READ,
      received: input?.received,
      awaitsInput: description.awaitsInput ?? false,
      partCharacters: description.partCharacters ?? NO_PART_CHARACTERS,
      verify: description.verify,
    };
  });
}

/** A run that goes on from the snapshot. State that is newer than the snapshot starts as at reset. */
export function resumeRun(snapshot: Snapshot, options: RunOptions): Run {
  return understanding(() => {
    const ownSwitch = snapshot.state.has(`pan.fabric${SPARE_ARRAY}`);
    if (ownSwitch && !options.switchUnit)
      throw new SnapshotError("its run had a switch unit of its own; give that again, as with --switch");
    if (!ownSwitch && options.switchUnit)
      throw new SnapshotError("its run had PIE64's switch unit, and cannot change it");
    const run = new Run(snapshot.image, options);
    const arrays = stateWords(run.machine);
    for (const [name, { length }] of snapshot.state) {
      if (length <= (arrays.get(name)?.length ?? -1)) continue;
      throw new SnapshotError(`it is from a pie64 with other hardware: this one has no room for its ${name}`);
    }
    if (snapshot.received) run.streams.input.record = structuredClone(snapshot.received);
    run.restore(snapshot);
    return run;
  });
}
