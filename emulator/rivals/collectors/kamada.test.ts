import { expect, it } from "vitest";
import { NIL } from "../model.js";
import { marking } from "../papers.js";
import { act, collectOn, heapOf, named, objectOf, slowed } from "../rivals.testkit.js";
import { Simulation } from "../simulation.js";

it(
  "weights halve the baseline's traffic, in a time that does not grow from 16 to 64 nodes",
  { timeout: 60_000 },
  () => {
    const [small, large] = [16, 64].map((nodes) => marking(nodes, "heavy"));
    large.forEach(({ marks, others, baseline, clocks }, index) => {
      expect(others / marks).toBeLessThan(0.15);
      expect((marks + others) / baseline).toBeCloseTo(0.5, 1);
      expect(clocks / small[index].clocks).toBeLessThan(1.15);
    });
    expect(large[1].others).toBeGreaterThan(large[0].others);
  },
);

it("the write barrier keeps an object that is moved out of an unmarked one", () => {
  const lost = (barrier: boolean) => {
    const design = named("kamada");
    const create: typeof design.create = (node) => Object.assign(design.create(node), barrier ? {} : { wrote() {} });
    // Node 2 marks object 0 of node 1, slowly. Meanwhile its reference goes there by way of node 0.
    const world = slowed({ ...design, create }, heapOf([[1, 1], [1]], [[], [NIL], [0]]), { kind: "mark", to: 1 });
    const [holder, moved] = world.refs;
    const move = (site: (typeof world.sites)[0]) => {
      site.write(objectOf(site), 0, moved);
      site.write(objectOf(site, holder), 0, NIL);
    };
    act(world, 2, 500, (site) => site.post(0, [holder], (relay) => relay.post(1, [holder], move)));
    return collectOn(world, 0).liveLost;
  };
  expect([lost(true), lost(false)]).toEqual([0, 1]);
});

it("a local collection spares the export set, which only a global one empties", () => {
  const world = new Simulation(named("kamada"), heapOf([[0], [0], [1, 1]], [[], []]));
  world.collect(0, 1);
  expect(collectOn(world)).toMatchObject({ reclaimed: 1, floating: 2 });
  expect(world.tally.kinds).toEqual({});
  expect(collectOn(world, 0).floating).toBe(0);
});

it.each(["kamada", "kamada-acks", "kamada-bulldozing"])(
  "%s waits for a letter that holds the only reference",
  (name) => {
    const world = slowed(named(name), heapOf([[2]], [[NIL], [NIL], [0]]), { kind: "letter", to: 1 });
    const [only] = world.refs;
    act(world, 2, 0, (site) => {
      site.post(1, [only], (receiver) => receiver.write(objectOf(receiver), 0, only));
      site.write(objectOf(site), 0, NIL);
    });
    world.at(100, () => world.collect(0));
    expect(collectOn(world)).toMatchObject({ liveLost: 0, live: 1 });
    expect(world.tally.first.sweep).toBeGreaterThan(5000);
  },
);

it.each(["kamada", "kamada-bulldozing"])(
  "%s combines its reports, so that the host hears only from its children",
  (name) => {
    const senders = new Set<number>();
    const delay = (from: number, to: number) => (to === 0 && senders.add(from), 0);
    const graph = heapOf([[63]], Array(64).fill([]));
    const world = new Simulation(named(name), graph, { delay });
    expect(collectOn(world, 0).reclaimed).toBe(1);
    expect([...senders].sort()).toEqual([1, 2, 3, 4]);
  },
);
