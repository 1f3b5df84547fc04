/** The lessons on the paper's three collectors. */
import { Port } from "../../hardware/signals.js";
import type { ArrowKind, Box, BoxCell } from "../../debugger/views/heap/picture.js";
import type { TapePage } from "../../debugger/views/heap/tapes.js";
import { type Lesson, type Moment, tinyProject } from "./lesson.js";

type Test = (cell: BoxCell, box: Box) => boolean;

const boxWith = (test: Test) => (moment: Moment) =>
  moment.picture().boxes.find((box) => box.cells.some((cell) => test(cell, box)));

const arrow = (kind: ArrowKind, from?: Box["kind"]): ((moment: Moment) => Box | undefined) =>
  boxWith((cell, box) => cell.arrow?.kind === kind && (from ?? box.kind) === box.kind);

const framePage = (test: (page: TapePage, moment: Moment) => boolean) => (moment: Moment) =>
  moment.picture().tapes[0].pages.some((page) => page.kind === "goalframe" && test(page, moment));

const jobs = (moment: Moment): Box[] =>
  moment.picture().boxes.filter(({ cells }) => cells.some(({ text }) => text === "job/1"));

const pageCount: Lesson = {
  id: "page-count",
  title: "A page count reaches zero",
  summary: "The real-time collector frees a page without looking at it.",
  project: tinyProject("three.fl", "start :- job(a), job(b), job(c).\n\njob(_).\n", "start", {
    ius: 1,
    "unired.contexts": 1,
  }),
  steps: [
    {
      at: "start/0",
      until: framePage(({ count }, moment) => count === 3 && jobs(moment).length === 3),
      view: "heap",
      say: "A goalframe has just one reference, so its page needs only one count: that of its live objects. Three goals are alive, and the strip above says count 3.",
    },
    {
      until: framePage(({ count }, moment) => count === 1 && jobs(moment).length === 1),
      view: "heap",
      say: "Each time a goal is done, the SPARC takes one off. The dead goalframes still lie in the page, grey in the strip, and one live one keeps them there.",
    },
    {
      until: framePage(({ count, words }, { notes }) => count === 0 && (notes.words = words.length) > 0),
      view: "heap",
      say: "The last goal is done, and the count is zero. So all {words} words of the page are garbage, and nobody has had to mark any.",
    },
    {
      until: framePage(({ words }) => words.length === 0),
      view: "heap",
      say: "The page is empty again, and the machine never stopped. Most words are reclaimed in this way.",
    },
  ],
};

const SLEEPERS = `
% One goal sleeps behind dead ones, and pins
% their page. The run goes on for ever.
start(X) :- job(a), job(b), sleep(X), spin.

job(_).
sleep(go).
spin :- spin.
`;

const sleeper = (moment: Moment): Box | undefined => boxWith(({ text }) => text === "sleep/1")(moment);

const localCollection: Lesson = {
  id: "local-collection",
  title: "The local collector",
  summary: "One IU slides its live goalframes together.",
  project: tinyProject("sleeper.fl", SLEEPERS, "start(_X)", { ius: 1, "gc.every": 1100 }),
  steps: [
    {
      at: "gc local",
      until: (moment) => {
        moment.notes.from = sleeper(moment)?.address ?? 0;
        return sleeper(moment);
      },
      view: "heap",
      say: "The goal sleep/1 waits for a variable, so its page's count never reaches zero, and the dead goalframes around it stay: see the grey words in the strip. Here gc.every has forced a local collection.",
    },
    {
      until: (moment) => sleeper(moment)?.cells[0].arrow?.kind === "reversed" && sleeper(moment),
      view: "heap",
      say: "It marks a goalframe by exchanging its first cell with the one pointer to it. The goalframe now points back at its suspension record, which keeps the length.",
    },
    {
      until: (moment) => moment.picture().tapes[0].scan?.from === moment.notes.from && sleeper(moment),
      view: "heap",
      say: "One scan goes up the page, and steps over each dead goalframe by its length. Here it has come to a marked one.",
    },
    {
      until: (moment) => {
        moment.notes.to = sleeper(moment)?.address ?? 0;
        return moment.scene.machine.ius[0].controls.ports[Port.Collecting] === 0 && sleeper(moment);
      },
      view: "heap",
      say: "The goalframe has slid from {from} to {to}, and the reversed pointer told the collector which cell to mend. Other IUs know only the record, so they need not be told.",
    },
  ],
};

const TWO_IUS = `
% A tree on IU 0 leads to a list on IU 1.
% The run goes on for ever.
start(T) :-
    T = tree(leaf(1), Far),
    call_at(list(Far), 1),
    spin.

list(L) :- L = [2, 3].
spin :- spin.
`;

const twoIus = tinyProject("two-ius.fl", TWO_IUS, "start(T)", { ius: 2, "gc.every": 2500 });

const remotePointer = (moment: Moment): Box | undefined => {
  const { boxes } = moment.picture();
  return boxWith(({ arrow }, { iu }) =>
    boxes.some((to) => to.id === arrow?.box && to.iu !== iu && to.kind !== "entry"),
  )(moment);
};

const marking: Lesson = {
  id: "marking",
  title: "Marking",
  summary: "Mark, Backward and Remote-Mark find what is alive.",
  project: twoIus,
  steps: [
    {
      at: "gc marking",
      until: remotePointer,
      view: "heap",
      iu: 0,
      say: "Every IU has stopped. The boxes are what the query and the goals lead to, and one pointer crosses to IU 1. The grey words in the strips are garbage, but the machine does not know that yet.",
    },
    {
      until: boxWith(({ mark }, { kind }) => mark && kind === "structure"),
      view: "heap",
      say: "The SPARC gives UNIRED the roots. A context claims an object by the mark bit of its first cell, shown as M, and then marks its cells from the last to the first.",
    },
    {
      until: arrow("reversed"),
      view: "heap",
      say: "There is no stack. To go down a pointer, the context turns it round, so that it remembers the way back: the dashed arrow. Backward will turn it forwards again.",
    },
    {
      until: arrow("entry"),
      view: "heap",
      say: "The remote pointer has become a Remote-Mark, as in the paper's figure 5. IU 1 has stored it in an entry, and the cell on IU 0 now points at that entry.",
    },
    {
      until: boxWith(({ mark }, { kind }) => mark && kind === "list cell"),
      view: "heap",
      iu: 1,
      say: "IU 1 takes the entry as one more root, and marks its list from there.",
    },
    {
      at: "gc phase-one",
      view: "heap",
      say: "No task is left on any IU, so marking has ended. Every live object is marked, and no pointer is reversed any more. The remote one still leads to its entry, which needs no mark. The grey words are the garbage.",
    },
  ],
};

const compaction: Lesson = {
  id: "compaction",
  title: "Compaction and Restore",
  summary: "Morris's two phases move the live words, and Restore mends remote pointers.",
  project: twoIus,
  steps: [
    {
      at: "gc phase-one",
      view: "heap",
      iu: 0,
      say: "The marked words are to slide to the low end of memory: a box that will move shows its new address after →. Every pointer must be mended, and there is no room for a table.",
    },
    {
      until: (moment) =>
        boxWith(({ text }, { kind }) => kind === "entry" && text === "(2)")(moment) &&
        arrow("chain", "list cell")(moment),
      view: "heap",
      say: "So pointers are threaded. The list cell's first word, 2, has gone into the entry that pointed at it, and in its place is a link to that entry: a Morris chain, flagged F.",
    },
    {
      until: arrow("mended", "entry"),
      view: "heap",
      say: "Phase one scans downwards and counts the live words, so it knows each one's new address. It has handed that down the chain: the entry now has it, and the list cell has its word back.",
    },
    {
      at: "gc phase-two",
      until: (moment) => moment.picture().tapes[0].scan !== undefined && arrow("chain")(moment),
      view: "heap",
      say: "Phase two scans upwards and moves each word. A pointer that leads up is threaded now, from its new place, and is mended when the scan gets to its target.",
    },
    {
      at: "restore",
      view: "code",
      say: "The scan has met the cell that points at an entry. For that, DAAN's master NIP runs Restore: it reads the entry in the other IU, and writes what it finds to the cell's new place.",
    },
    {
      until: remotePointer,
      view: "heap",
      say: "The remote pointer is back, with the list's new address. That completes the paper's figure 5.",
    },
    {
      at: "gc end",
      view: "heap",
      say: "The live words lie side by side at the bottom of each memory, the entries are dropped, and the goals run again.",
    },
  ],
};

export const COLLECTING_LESSONS = [pageCount, localCollection, marking, compaction];
