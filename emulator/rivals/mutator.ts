/** A seeded program that builds, shares, follows and drops references. It touches only what its roots lead to. */
import { type HeapObject, homeOf, NIL, type Ref } from "./model.js";
import { Random } from "./random.js";
import type { Simulation } from "./simulation.js";
import type { Site } from "./site.js";

export interface Mutation {
  /** For each node. */
  readonly operations: number;
  /** The share of operations that send no letter. */
  readonly locality: number;
  /** The chance that a store which could close a cycle is made. At 0 the mutator makes no cycle. */
  readonly cycles: number;
  /** The references that a letter carries, beside its target. */
  readonly inFlight: number;
  /** Memory is short on a node when it has allocated this many words since it was last reclaimed. */
  readonly nursery: number;
}

/** The mutator uses this many roots of each node. Any further roots keep their data alive and unchanged. */
export const REGISTERS = 8;
const FIELDS = 3;
const OBJECT_WORDS = 4;
/** The mean clocks of other work between two operations. */
const THINKING = 100;

/** A fixed order of all objects. References that lead down it can form no cycle. */
function rank(ref: Ref): number {
  return Math.imul(ref ^ (ref >>> 9), 0x9e3779b1) >>> 0;
}

class Mutator {
  private left: number;
  /** Decides when the mutator acts and whether it allocates or sends, alike under every collector. */
  private readonly plan: Random;
  /** Chooses among references, which depend on when letters arrive. */
  private readonly random: Random;

  constructor(
    private readonly world: Simulation,
    private readonly site: Site,
    private readonly mutation: Mutation,
    seed: number,
    private readonly peers: readonly Mutator[],
  ) {
    this.left = mutation.operations;
    this.plan = new Random(seed, 2 * site.id + 2);
    this.random = new Random(seed, 2 * site.id + 3);
  }

  next(): void {
    const { site, world } = this;
    if (this.left-- === 0) return;
    world.at(site.now + this.plan.below(2 * THINKING), () =>
      site.operate(() => {
        this.operate();
        if (site.fresh >= this.mutation.nursery) {
          site.fresh = 0;
          world.collect(site.id, this.mutation.nursery / 2);
        }
        this.next();
      }),
    );
  }

  private operate(): void {
    const { plan, random, site } = this;
    if (site.nodes > 1 && !plan.chance(this.mutation.locality)) return this.communicate();
    const holder = this.walk();
    if (plan.chance(0.4)) return this.store(holder, random.chance(0.2) ? NIL : this.pick());
    const object = site.allocate(OBJECT_WORDS, FIELDS);
    for (let field = 0; field < FIELDS - 1; field++) {
      const value = field === 0 && holder.ref !== site.root ? holder.ref : this.pick();
      if (value !== NIL && this.allows(object, value)) site.write(object, field, value);
    }
    this.store(holder, object.ref);
  }

  /** Hands references to another node's roots, stores them in a remote object, or reads one. */
  private communicate(): void {
    const { random, site, peers } = this;
    const values = Array.from({ length: this.mutation.inFlight }, () => this.pick()).filter((ref) => ref !== NIL);
    const target = [this.pick(), this.pick(), this.pick()].find((ref) => ref !== NIL && !site.owns(ref));
    if (target === undefined || random.chance(0.3)) this.hand(random.other(site.nodes, site.id), values);
    else if (random.chance(0.5)) site.post(homeOf(target), [target], ({ id }) => peers[id].read(target, site.id));
    else site.post(homeOf(target), [target, ...values], ({ id }) => peers[id].storeAll(target, values));
    // Often the letter is left with the only reference.
    const { root } = this;
    for (let field = 0; field < REGISTERS; field++) {
      const ref = root.fields[field];
      if (ref !== NIL && (ref === target || values.includes(ref)) && random.chance(0.5)) site.write(root, field, NIL);
    }
  }

  private hand(to: number, values: readonly Ref[]): void {
    if (values.length > 0) this.site.post(to, values, ({ root }) => this.peers[to].storeAll(root, values));
  }

  /** Answers with a field of the object, and sometimes takes it out. */
  private read(target: Ref, asker: number): void {
    const object = this.site.objects.get(target);
    const field = object?.fields.length ? this.field(object) : NIL;
    if (!object || field === NIL || object.fields[field] === NIL) return;
    this.hand(asker, [object.fields[field]]);
    if (this.random.chance(0.3)) this.site.write(object, field, NIL);
  }

  private storeAll(target: Ref, values: readonly Ref[]): void {
    const object = this.site.objects.get(target);
    if (object) for (const value of values) this.store(object, value);
  }

  private store(object: HeapObject, value: Ref): void {
    const holder = object.fields.length > 0 && (value === NIL || this.allows(object, value)) ? object : this.root;
    this.site.write(holder, this.field(holder), value);
  }

  private allows(holder: HeapObject, value: Ref): boolean {
    return holder.ref === this.site.root || rank(holder.ref) > rank(value) || this.random.chance(this.mutation.cycles);
  }

  private get root(): HeapObject {
    return this.site.objects.get(this.site.root)!;
  }

  private field({ ref, fields }: HeapObject): number {
    return this.random.below(ref === this.site.root ? REGISTERS : fields.length);
  }

  /** Some object of this node, a few steps from the root. */
  private walk(): HeapObject {
    let object = this.root;
    while (this.random.chance(0.8)) object = this.site.objects.get(object.fields[this.field(object)]) ?? object;
    return object;
  }

  private pick(): Ref {
    const object = this.random.chance(0.5) ? this.root : this.walk();
    return object.fields[this.field(object)] ?? NIL;
  }
}

/** Each node needs `REGISTERS` roots. */
export function startMutators(world: Simulation, mutation: Mutation, seed: number): void {
  const peers: Mutator[] = [];
  for (const site of world.sites) peers.push(new Mutator(world, site, mutation, seed, peers));
  for (const mutator of peers) mutator.next();
}
