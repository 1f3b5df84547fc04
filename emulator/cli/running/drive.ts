/** Runs a machine in slices, between which the terminal gets its progress display and Ctrl-C gets its turn. */
import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import type { SingleBar } from "cli-progress";
import { onStopSignal } from "../../node/signals.js";
import type { ProgramInput } from "../../node/standard-input.js";
import { type Outcome, stopped } from "../../run/outcome.js";
import type { Run } from "../../run/run.js";
import { count } from "../../run/text.js";

/** About a tenth of a second of work. */
const SLICE_IU_CLOCKS = 1_000_000;
const QUIET_MILLISECONDS = 500;

/** Most runs end before they show one, and need not wait for the library to load. */
function makeBar(): SingleBar {
  const library = createRequire(import.meta.url)("cli-progress") as typeof import("cli-progress");
  return new library.SingleBar({ format: "{text}", clearOnComplete: true, linewrap: null });
}

/** A status line on a terminal. It appears once a run has taken a while. */
export class Progress {
  private bar: SingleBar | undefined;
  private quietUntil = Date.now() + QUIET_MILLISECONDS;
  private shown = false;

  constructor(private readonly title: string) {}

  show(run: Run, title = this.title): void {
    if (!process.stderr.isTTY || Date.now() < this.quietUntil) return;
    const { clocks, reductions, gc } = run.statistics("interrupted");
    const collections = `${count(gc.local.runs)} local and ${count(gc.global.runs)} global collections`;
    const text = `${title}clock ${count(clocks)}, ${count(reductions)} reductions, ${collections}`;
    const payload = { text: text.slice(0, (process.stderr.columns || Infinity) - 1) };
    this.bar ??= makeBar();
    if (this.shown) this.bar.update(payload);
    else this.bar.start(1, 0, payload);
    this.shown = true;
  }

  /** Clears the line, and keeps it clear for a while: something else is about to be printed. */
  hide(): void {
    if (this.shown) this.bar?.stop();
    this.shown = false;
    this.quietUntil = Date.now() + QUIET_MILLISECONDS;
  }
}

function atClockLimit(clock: number): Outcome {
  return stopped("clock-limit", `stopped at clock ${count(clock)} by --max-clocks`);
}

export async function drive(run: Run, progress: Progress, input: ProgramInput, maxClocks = Infinity): Promise<Outcome> {
  const { machine } = run;
  const slice = Math.ceil(SLICE_IU_CLOCKS / machine.ius.length);
  let interrupted = false;
  const stopListening = onStopSignal(() => {
    interrupted = true;
    input.interrupt();
  });
  try {
    for (;;) {
      const outcome = run.advance(Math.min(maxClocks, machine.clock + slice));
      if (outcome) return outcome;
      if (machine.clock >= maxClocks) return atClockLimit(maxClocks);
      if (run.awaitsInput) progress.hide();
      else progress.show(run);
      await (run.awaitsInput ? input.arrival() : setImmediate());
      if (interrupted) return stopped("interrupted", `interrupted at clock ${count(machine.clock)}`);
    }
  } finally {
    stopListening();
    progress.hide();
  }
}
