/** What a protocol model sees of its node, and what it must supply. docs/design/rivals-models.md explains both. */

/** Names an object for ever, as an index into its node's descriptor table would. */
export type Ref = number;
export const NIL: Ref = -1;
export const MOST_NODES = 1024;

export function homeOf(ref: Ref): number {
  return ref % MOST_NODES;
}

/** The model breaks a rule of the simulator, or does not end. */
export class ModelError extends Error {}

/** Clocks and words are counted in whole numbers. */
export function wholeNumber(value: number, what: string): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new ModelError(`${what} must be a whole number, not ${value}`);
}

export interface HeapObject {
  readonly ref: Ref;
  readonly words: number;
  /** The cells that may hold references. */
  readonly fields: readonly Ref[];
}

/** The clocks charged for each local step. They are stated, not counted; only the network's clocks are counted. */
export const COSTS = {
  /** To make a message and queue it. */
  send: 10,
  /** To take a message and dispatch on it. */
  receive: 10,
  /** To test and set an object's mark. */
  mark: 4,
  /** To read a word of a marked object. */
  scan: 2,
  /** To pass an object in a sweep, or to free one. */
  sweep: 2,
  /** To move or copy a word. */
  move: 2,
  /** To look up or change an entry of a table, or a count. */
  table: 4,
  /** One operation of the mutator. */
  mutate: 20,
  /** From a change on the host's status lines until every node sees it. */
  line: 10,
};
export type Costs = Readonly<typeof COSTS>;

/** A collector's message. Kinds that start with `mark` count as marking traffic. */
export interface Message {
  readonly kind: string;
  /** Its length after the header word. */
  readonly words?: number;
  /** The receiver's port answers with one word on the same circuit, as a slave NIP does. */
  readonly answered?: boolean;
}

/** A mutator's message. */
export interface Letter {
  readonly from: number;
  readonly to: number;
  readonly refs: readonly Ref[];
  /** A few bits in the header, for the collector's own use. */
  note?: number;
}

export interface Node<M extends Message = Message> {
  readonly id: number;
  readonly nodes: number;
  /** In the order of their addresses. */
  readonly objects: ReadonlyMap<Ref, HeapObject>;
  /** The words that they occupy. */
  readonly words: number;
  /** An object that is never freed, and whose fields are the mutator's roots. */
  readonly root: Ref;
  /** The root, and the references in letters that have arrived and are not yet consumed. */
  roots(): Ref[];
  owns(ref: Ref): boolean;
  charge(step: keyof Costs, times?: number): void;
  /** Messages between two nodes keep their order. One to the node itself does not enter the network. */
  send(to: number, message: M): void;
  /** Runs the task as a step of its own. */
  after(clocks: number, task: () => void): void;
  /** Stops the mutator. Letters still arrive, and wait. */
  stop(): void;
  resume(): void;
  /** Marks all that the references lead to in this node, as far as `within` allows, and reports each remote one met. */
  trace(refs: Iterable<Ref>, marked: Set<Ref>, remote?: (ref: Ref) => void, within?: (ref: Ref) => boolean): void;
  free(ref: Ref): void;
  /**
   * Frees all that is not kept, in the whole heap or `within` a segment, and gives the words freed.
   * Survivors slide down, or are copied to the other space.
   */
  reclaim(keep: (ref: Ref) => boolean, method?: "slide" | "copy", within?: (ref: Ref) => boolean): number;
  /** PIE64's status lines, which are no part of the network: every node receives the message. */
  signal(message: M): void;
  /** Every node receives the message once all have asked for it and no other message is left. */
  barrier(message: M): void;
}

/** One node's part of a collector. It shares nothing with the others. Each call is one indivisible step. */
export interface Collector<M extends Message = Message> {
  /** Memory is short, and this many words are wanted. Infinity asks for all that can be found. */
  collect(need: number): void;
  receive(message: M, from: number): void;
  /** The words that its tables and extra fields take now, without reserves or message buffers. Called after every step. */
  overhead(): number;
  allocated?(object: HeapObject): void;
  /** The mutator has replaced `old` by `value` in a field of the object. */
  wrote?(object: HeapObject, old: Ref, value: Ref): void;
  sending?(letter: Letter): void;
  arrived?(letter: Letter): void;
  consumed?(letter: Letter): void;
  /** Its last collection changed something, so that another may free more even if that one freed nothing. */
  readonly progressing?: boolean;
}

/** The garbage that a collector promises to free: all, or all that no garbage cycle of some kind leads to. */
export type Completeness = "all" | "no-remote-cycles" | "no-cycles";

export interface Design {
  readonly name: string;
  readonly summary: string;
  readonly frees: Completeness;
  /** It relies on the Omega network delivering all of a node's messages in order, whatever their destinations. */
  readonly needsSenderOrder?: boolean;
  create(node: Node): Collector;
}
