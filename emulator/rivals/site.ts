/** One node: a heap, and a processor that takes turns between its collector and its mutator. */
import type { Collector, Costs, HeapObject, Letter, Message, Node, Ref } from "./model.js";
import { homeOf, ModelError, MOST_NODES, NIL, wholeNumber } from "./model.js";
import type { Oracle } from "./oracle.js";
import { Queue } from "./queues.js";

type Task = () => void;

/** What a node needs of the simulation that it is part of. */
interface World {
  readonly clock: number;
  readonly costs: Costs;
  readonly loading: boolean;
  readonly oracle: Oracle;
  at(clock: number, task: Task): void;
  whileLoading(task: Task): void;
  upAt(node: number, clock: number): number;
  send(sender: Site, to: number, message: Message, handle: (receiver: Site) => void): void;
  signal(clock: number, message: Message): void;
  barrier(message: Message): void;
  paused(clocks: number): void;
  stepped(): void;
}

export class Site implements Node {
  readonly objects = new Map<Ref, HeapObject>();
  readonly root: Ref;
  words = 0;
  collector!: Collector;
  stopped = false;
  busyUntil = 0;
  /** Words allocated since memory was last short or reclaimed. */
  fresh = 0;
  peakOverhead = 0;
  private readonly inbox = new Queue<Task>();
  private readonly operations = new Queue<Task>();
  private readonly waiting = new Set<Letter>();
  private serial = 0;
  private spent = 0;
  private scheduled = false;
  private mutatorsTurn = false;
  /** When the collector stopped the mutator. */
  private pausedSince: number | undefined;

  constructor(
    private readonly world: World,
    readonly id: number,
    readonly nodes: number,
  ) {
    this.root = id;
  }

  /** The clock that the running step has reached. */
  get now(): number {
    return this.world.clock + this.spent;
  }

  roots(): Ref[] {
    return [this.root, ...[...this.waiting].flatMap(({ refs }) => refs)];
  }

  owns(ref: Ref): boolean {
    return homeOf(ref) === this.id;
  }

  charge(step: keyof Costs, times = 1): void {
    const clocks = this.world.costs[step];
    if (clocks === undefined) throw new ModelError(`there is no step ${step} to charge for`);
    if (!this.world.loading) this.spent += clocks * wholeNumber(times, "the number of steps");
  }

  send(to: number, message: Message): void {
    this.charge(to === this.id ? "table" : "send");
    this.world.send(this, to, message, (receiver) => receiver.collector.receive(message, this.id));
  }

  after(clocks: number, task: Task): void {
    this.world.at(this.now + wholeNumber(clocks, "a timer's clocks"), () => this.enqueue(task));
  }

  stop(): void {
    this.stopped = true;
  }

  resume(): void {
    this.stopped = false;
  }

  trace(refs: Iterable<Ref>, marked: Set<Ref>, remote?: (ref: Ref) => void, within?: (ref: Ref) => boolean): void {
    const stack = [...refs];
    while (stack.length > 0) {
      const ref = stack.pop()!;
      if (ref === NIL || within?.(ref) === false) continue;
      if (!this.owns(ref)) {
        remote?.(ref);
        continue;
      }
      this.charge("mark");
      const object = this.objects.get(ref);
      if (!object || marked.has(ref)) continue;
      marked.add(ref);
      this.charge("scan", object.words);
      for (const field of object.fields) stack.push(field);
    }
  }

  free(ref: Ref): void {
    const object = this.objects.get(ref);
    if (!object) throw new ModelError(`node ${this.id} frees ${ref}, which it does not hold`);
    this.objects.delete(ref);
    this.words -= object.words;
    this.world.oracle.freed(ref, this.now);
  }

  reclaim(keep: (ref: Ref) => boolean, method: "slide" | "copy" = "slide", within?: (ref: Ref) => boolean): number {
    const before = this.words;
    for (const { ref, words } of this.objects.values()) {
      if (within?.(ref) === false) continue;
      if (method === "slide") this.charge("sweep");
      if (ref !== this.root && !keep(ref)) this.free(ref);
      else if (method === "copy" || this.words < before) this.charge("move", words);
    }
    this.fresh = 0;
    return before - this.words;
  }

  signal(message: Message): void {
    this.world.signal(this.now, message);
  }

  barrier(message: Message): void {
    this.world.barrier(message);
  }

  /** For the mutator. The first object is the root. */
  allocate(words: number, fields: number): HeapObject {
    const object = { ref: this.serial++ * MOST_NODES + this.id, words, fields: Array<Ref>(fields).fill(NIL) };
    this.objects.set(object.ref, object);
    this.words += words;
    this.fresh += words;
    this.world.oracle.born(object, this.now);
    this.collector.allocated?.(object);
    return object;
  }

  /** For the mutator. */
  write(object: HeapObject, field: number, value: Ref): void {
    const old = object.fields[field];
    (object.fields as Ref[])[field] = value;
    this.world.oracle.dropped(old, this.now);
    this.collector.wrote?.(object, old, value);
  }

  /** For the mutator: sends references to another node, whose mutator then does `use`. */
  post(to: number, refs: readonly Ref[], use: (receiver: Site) => void): void {
    const letter: Letter = { from: this.id, to, refs };
    this.world.oracle.letters.add(letter);
    this.collector.sending?.(letter);
    this.charge("send");
    this.world.send(this, to, { kind: "letter", words: refs.length }, (receiver) => receiver.accept(letter, use));
  }

  /** Queues a step of the collector, or the arrival of a letter. */
  enqueue(task: Task): void {
    if (this.world.loading) return this.world.whileLoading(task);
    this.inbox.push(task);
    this.wake();
  }

  /** Queues a step of the mutator. */
  operate(task: Task): void {
    if (this.world.loading) return this.world.whileLoading(task);
    this.operations.push(task);
    this.wake();
  }

  private accept(letter: Letter, use: (receiver: Site) => void): void {
    const { oracle } = this.world;
    this.waiting.add(letter);
    this.collector.arrived?.(letter);
    this.operate(() => {
      use(this);
      this.waiting.delete(letter);
      oracle.letters.delete(letter);
      for (const ref of letter.refs) oracle.dropped(ref, this.now);
      this.collector.consumed?.(letter);
    });
  }

  private get mayMutate(): boolean {
    return !this.stopped && this.operations.length > 0;
  }

  private wake(): void {
    if (this.scheduled || (this.inbox.length === 0 && !this.mayMutate)) return;
    this.scheduled = true;
    const { world } = this;
    world.at(world.upAt(this.id, Math.max(world.clock, this.busyUntil)), () => this.step());
  }

  private step(): void {
    const { world } = this;
    const mutates = this.mayMutate && (this.mutatorsTurn || this.inbox.length === 0);
    this.mutatorsTurn = !mutates;
    (mutates ? this.operations : this.inbox).shift()();
    // What a mutator's step has spent so far went to barriers, counts and messages.
    if (this.stopped) this.pausedSince ??= world.clock;
    else {
      world.paused(this.now - (this.pausedSince ?? world.clock));
      this.pausedSince = undefined;
    }
    if (mutates) this.charge("mutate");
    this.busyUntil = this.now;
    this.spent = 0;
    this.peakOverhead = Math.max(this.peakOverhead, this.collector.overhead());
    this.scheduled = false;
    this.wake();
    world.stepped();
  }
}
