/** The lessons on how the machine computes. */
import { Counter } from "../../hardware/signals.js";
import { networkViews, type CircuitView } from "../../debugger/views/network.js";
import { nipViews } from "../../debugger/views/processors.js";
import { isAnswerBound } from "../../debugger/views/terms.js";
import { type Lesson, type Moment, tinyProject } from "./lesson.js";

const goal = (name: string) => (moment: Moment) =>
  moment.picture().boxes.find(({ kind, cells }) => kind === "goalframe" && cells.some(({ text }) => text === name));

const circuits = ({ scene }: Moment): readonly CircuitView[] =>
  networkViews(scene).find(({ name }) => name === "daan")!.circuits;

const reduction: Lesson = {
  id: "reduction",
  title: "A reduction",
  summary: "A goal meets a clause, and is replaced by its body.",
  project: tinyProject("swap.fl", "swap(pair(X, Y), P) :-\n    P = pair(Y, X).\n", "swap(pair(a, b), P)", { ius: 1 }),
  steps: [
    {
      at: "swap/2",
      until: goal("swap/2"),
      view: "heap",
      say: "A goal is a goalframe in memory: its length, its predicate and its arguments. This one points at the structure pair(a, b) and at the variable P, which is unbound.",
    },
    {
      until: ({ scene, notes }) => (notes.first ??= scene.machine.clock) + 3 <= scene.machine.clock,
      view: "code",
      say: "UNIRED runs the clause's compiled code. It loads the first argument into a register, and tests that it is a pair/2. Press → to go a clock at a time.",
    },
    {
      until: ({ scene, notes }) => {
        const reductions = scene.machine.ius[0].controls.counters[Counter.Reductions];
        return reductions > (notes.reductions ??= reductions);
      },
      view: "code",
      say: "The head matches and the body's space is reserved, so the goal commits: that is one reduction. The stores that follow build the body.",
    },
    {
      until: goal("unify/3"),
      view: "heap",
      say: "The body is a new goal, unify/3, with the new structure pair(b, a). The old goalframe is about to be released.",
    },
    {
      until: (moment) =>
        isAnswerBound(moment.scene, 0) && moment.picture().boxes.find(({ kind }) => kind === "variable"),
      view: "heap",
      say: "That goal has run in its turn, and bound P. Nothing points at pair(a, b) any more: it is garbage, and has left the picture.",
    },
  ],
};

const READERS = `
% The pair is built on IU 0, and read on IU 1.
start :- call_at(ask(pair(1, 2)), 1).

ask(Pair) :- look(Pair), look(Pair).

look(pair(_, _)).
`;

const reader = ({ scene }: Moment): number | undefined =>
  nipViews(scene, 1).find(({ name }) => name === "daan-master")!.sender;

const remoteRead: Lesson = {
  id: "remote-read",
  title: "A remote read",
  summary: "A context waits for another IU's word, and a second one takes the pipeline.",
  project: tinyProject("remote.fl", READERS, "start", { ius: 2, "network.stages": 3 }),
  steps: [
    {
      at: "look/1",
      until: goal("look/1"),
      view: "heap",
      say: "Two goals look/1 are on IU 1, but their argument points into IU 0. A pointer can name any word of any IU.",
    },
    {
      until: (moment) => {
        const context = reader(moment);
        return (
          context !== undefined &&
          moment.scene.machine.ius[1].unired.ready !== 0 &&
          (moment.notes.context = context) >= 0
        );
      },
      view: "iu",
      say: "Context c{context} has tried to load a remote word. It has handed a Read to DAAN's master NIP and left the pipeline: its row turns into a grey line.",
    },
    {
      until: (moment) => circuits(moment).some(({ from, state }) => from === 1 && state === "connected"),
      view: "iu",
      say: "While c{context} waits, another context has the pipeline. Nothing had to be saved for that, since each context has its own registers.",
    },
    {
      at: "slave_read iu 0",
      view: "code",
      say: "The circuit stands, and IU 0's slave NIP loads the word and sends it back. IU 0's UNIRED and SPARC are not disturbed.",
    },
    {
      until: ({ scene, notes }) => scene.contextState(1, notes.context) === "ready",
      view: "iu",
      iu: 1,
      say: "The reply is in its register, and c{context} is ready again. The length of its grey line is the price of one remote word.",
    },
  ],
};

const CROWD = `
% Many IUs read one list, which lies on IU 0.
start :- crowd(7, [1, 2, 3, 4, 5, 6, 7, 8]).

crowd(0, _).
crowd(#N, List) :-
    call_at(walk(List), N),
    M is N - 1,
    crowd(M, List).

walk([_|Rest]) :- walk(Rest).
walk([]).
`;

const ownCircuit = (state: CircuitView["state"]) => (moment: Moment) =>
  circuits(moment).some((circuit) => circuit.from === moment.notes.loser && circuit.state === state);

const blockedCircuit: Lesson = {
  id: "blocked-circuit",
  title: "A blocked circuit",
  summary: "Two IUs want one path, and a switch makes one of them wait.",
  project: tinyProject("crowd.fl", CROWD, "start", { ius: 8, "network.stages": 2 }),
  steps: [
    {
      at: "walk/1",
      until: (moment) => circuits(moment).some(({ state }) => state === "connected"),
      view: "machine",
      say: "To read a remote word, an IU opens a circuit through DAAN, from the left to the right. The switches buffer nothing, so a circuit holds every link of its path.",
    },
    {
      until: (moment) => {
        const loser = circuits(moment).find(({ state }) => state === "blocked");
        const winner = circuits(moment).find(({ state }) => state === "connected");
        return Boolean(loser && winner && Object.assign(moment.notes, { loser: loser.from, winner: winner.from }));
      },
      view: "machine",
      say: "IU {loser} wants IU 0 as well, but IU {winner} has a circuit there. The request stops at the cross, keeps the links that it has, and waits.",
    },
    {
      until: ownCircuit("acknowledging"),
      view: "machine",
      say: "The link has been released, and the switch has granted it to IU {loser}. The line is dashed until the acknowledgement has travelled back.",
    },
    {
      until: ownCircuit("connected"),
      view: "machine",
      say: "Now IU {loser} has its circuit. Each switch serves its inputs in rotation, so no request is passed over more than three times.",
    },
  ],
};

export const COMPUTING_LESSONS = [reduction, remoteRead, blockedCircuit];
