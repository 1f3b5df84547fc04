import { describe, expect, it } from "vitest";
import { type Design, NIL } from "../model.js";
import { act, collectOn, heapOf, named, objectOf, slowed } from "../rivals.testkit.js";
import { Simulation } from "../simulation.js";
import { runTrial } from "../trial.js";
import { TaskBalance, TaskCounts } from "./norcross-club.js";
import { type MarkSweepFault, MarkSweepSite } from "./norcross-mark-sweep.js";

it("Task Balancing is not fooled when a task's end is reported before its start", () => {
  const [home, first, second] = [new TaskBalance(), new TaskCounts(), new TaskCounts()];
  home.add(1, 1);
  first.receive();
  first.send(2);
  second.receive();
  home.apply(2, second.update());
  expect(home.terminated).toBe(false);
  home.apply(1, first.update());
  expect(home.terminated).toBe(true);
});

it.each([
  ["norcross-counting", 3],
  ["norcross-counting-semi-space", 2],
  ["norcross-counting-mark-compact", 2],
  ["norcross-mark-sweep", 0],
  ["norcross-generational", 0],
])("of a local cycle, a remote cycle and a remote list, %s keeps %i words", (name, floating) => {
  const graph = heapOf([[0, 0], [0, 2], [1, 1], [0, 4], [1]], [[], []]);
  expect(runTrial(named(name), { name, graph })).toMatchObject({ floating, reclaimed: 5 - floating, overdue: 0 });
});

it("a collection of the young generation keeps what a dead old object refers to", () => {
  const world = new Simulation(named("norcross-generational"), heapOf([[0, NIL]], [[0], []]));
  const collectYoung = () => (world.collect(0, 1), collectOn(world));
  collectYoung();
  act(world, 0, 0, (site) => {
    site.write(objectOf(site, world.refs[0]), 0, site.allocate(10, 0).ref);
    site.allocate(100, 0);
    site.write(objectOf(site), 0, NIL);
  });
  world.settle();
  expect(collectYoung()).toMatchObject({ reclaimed: 100, floating: 11 });
  expect(collectOn(world, 0).floating).toBe(0);
});

describe("the mark-sweep club's rules as printed lose a live object", () => {
  function compare(fault: MarkSweepFault, scene: (design: Design) => Simulation) {
    const lost = [fault, undefined].map((asPrinted) => {
      const create: Design["create"] = (node) => new MarkSweepSite(node, "none", asPrinted);
      return collectOn(scene({ ...named("norcross-mark-sweep"), create }), 0).liveLost;
    });
    expect(lost).toEqual([1, 0]);
  }

  it("whose address goes from a site that has not traced its roots to one that has", () => {
    compare("early-ack", (design) => {
      const world = slowed(design, heapOf([[0]], [[], [0], [NIL]]), { kind: "roots", to: 1 });
      const [ref] = world.refs;
      act(world, 1, 1000, (site) => {
        site.post(2, [ref], (receiver) => receiver.write(objectOf(receiver), 0, ref));
        site.write(objectOf(site), 0, NIL);
      });
      return world;
    });
  });

  it("that a mutator takes out of an object before its marking task comes", () => {
    compare("no-barrier", (design) => {
      const world = slowed(design, heapOf([[0, 1], [0]], [[NIL], [0]]), { kind: "roots", to: 1 });
      const [holder, moved] = world.refs;
      act(world, 1, 1000, (site) =>
        site.post(0, [holder], (owner) => {
          owner.write(objectOf(owner), 0, moved);
          owner.write(objectOf(owner, holder), 0, NIL);
        }),
      );
      return world;
    });
  });

  it("to which only an object refers that was born marked between two collections", () => {
    compare("born-marked", (design) => {
      const world = new Simulation(design, heapOf([[0]], [[0], []]));
      collectOn(world, 0);
      act(world, 0, 0, (site) => {
        const young = site.allocate(1, 1);
        site.write(young, 0, world.refs[0]);
        site.write(objectOf(site), 0, young.ref);
      });
      world.settle();
      return world;
    });
  });
});
