/**
 * Runs in a process of its own, so that it starts cold and its peak memory is its own. It takes the settings of some
 * machines as JSON, runs them and the yardstick by turns, and prints their figures as JSON.
 */
import { log } from "node:console";
import { argv, resourceUsage } from "node:process";
import { imageOf } from "../../dist/emulator/node/settings.js";
import { Run } from "../../dist/emulator/run/run.js";
import { median, timed } from "./measures.js";
import { yardstick } from "./yardstick.js";

const SLICE_BUSY_CLOCKS = 2_000_000;
const HOST_PAGE_WORDS = 1024;

class Subject {
  /** For each slice: its busy IU-clocks, its seconds, the yardstick's clocks a second after it, and the peak memory. */
  slices = [];
  busy = 0;

  constructor(flags, evaluation) {
    this.run = new Run(imageOf(flags), { print() {}, evaluation });
    this.busyIus = this.run.machine.ius.length;
  }

  slice() {
    const { run } = this;
    const { ius } = run.machine;
    const start = this.busy;
    const seconds = timed(() => {
      while (this.busy < start + SLICE_BUSY_CLOCKS) {
        const outcome = run.advance(run.machine.clock + Math.ceil(SLICE_BUSY_CLOCKS / 4 / this.busyIus));
        if (outcome) throw new Error(`the run has ended too soon: ${outcome.message ?? outcome.status}`);
        this.busy = ius.reduce((sum, { busyClocks }) => sum + busyClocks, 0);
        this.busyIus = this.busy / run.machine.clock;
      }
    });
    this.slices.push({
      busy: this.busy - start,
      seconds,
      yardstick: yardstick(),
      megabytes: resourceUsage().maxRSS / 1024,
    });
  }

  figures() {
    const { slices, busy } = this;
    const { clocks, gc, ius } = this.run.statistics("interrupted");
    const of = (figure) => median(slices.map(figure));
    return {
      speed: of((slice) => slice.busy / slice.seconds),
      yardstick: of((slice) => slice.yardstick),
      ratio: of((slice) => slice.busy / slice.seconds / slice.yardstick),
      wholeRatio: busy / slices.reduce((sum, slice) => sum + slice.seconds * slice.yardstick, 0),
      busyIus: this.busyIus,
      collecting: (gc.global.clocks + gc.local.clocks / ius.length) / clocks,
      peaks: slices.map((slice) => slice.megabytes),
    };
  }
}

const { machines, busyClocks, evaluation, touch } = JSON.parse(argv[2]);
const subjects = machines.map((flags) => new Subject(flags, evaluation));
// The operating system provides only the pages that are written to.
for (const { lmem } of touch ? subjects[0].run.machine.ius : []) {
  for (let at = 0; at < lmem.words.length; at += HOST_PAGE_WORDS) Atomics.or(lmem.words, at, 0);
}
while (subjects[0].busy < busyClocks) for (const subject of subjects) subject.slice();
log(JSON.stringify(subjects.map((subject) => subject.figures())));
