/** One run in the panel: its debugger, its output and its breakpoints. */
import type { Hit } from "../../debugger/breakpoints.js";
import { Debugger, type Stop } from "../../debugger/debugger.js";
import { DebuggerError } from "../../debugger/errors.js";
import { Session } from "../../debugger/terminal/session.js";
import { hitText } from "../../debugger/terminal/stop-text.js";
import { complete, type Motion } from "../../debugger/timeline.js";
import type { Run, RunOptions } from "../../run/run.js";
import type { Frame, ViewName } from "../protocol.js";
import { frameOf } from "./frames.js";
import { Transcript } from "./transcript.js";

export class Sitting {
  readonly core: Debugger;
  private readonly transcript = new Transcript();
  private readonly breakpoints = new Map<string, number>();

  constructor(start: (options: RunOptions) => Run) {
    const run: Run = start({ print: (text) => this.transcript.add(run.machine.clock, text) });
    this.core = new Debugger(run);
  }

  frame(view: ViewName, running: boolean): Frame {
    return frameOf(this.core, view, running, this.transcript.upTo(this.core.clock));
  }

  /** Those that are set already stay, since a watched variable may have moved. */
  setBreakpoints(titles: readonly string[]): [title: string, reason: string][] {
    const { core, breakpoints } = this;
    for (const [title, id] of breakpoints) {
      if (titles.includes(title)) continue;
      core.breakpoints.remove(id);
      breakpoints.delete(title);
    }
    const session = new Session(core, { save() {} });
    return titles.flatMap((title): [string, string][] => {
      if (breakpoints.has(title)) return [];
      try {
        complete(session.execute(/^(break|watch)\s/.test(title) ? title : `break ${title}`));
        breakpoints.set(title, core.breakpoints.list.at(-1)!.id);
        return [];
      } catch (error) {
        if (!(error instanceof DebuggerError)) throw error;
        return [[title, error.message]];
      }
    });
  }

  /** As `Debugger.continue`, and stops too when a global collection begins. */
  *toCollection(limit: number): Motion<Stop> {
    const { breakpoints } = this.core;
    const { id } = breakpoints.add("", { kind: "gc", event: "global" });
    try {
      return yield* this.core.continue(limit);
    } finally {
      breakpoints.remove(id);
    }
  }

  /** Says nothing of the collection that `toCollection` has found, as the page shows the phase. */
  describe(hits: readonly Hit[]): string | undefined {
    const own = hits.filter(({ breakpoint }) => breakpoint.title !== "");
    const hit = own.find(({ iu }) => iu === this.core.iu) ?? own.at(0);
    const more = own.length > 1 ? `, and ${own.length - 1} more in this clock` : "";
    return hit && `${hitText(this.core.scene, hit).replace(/^(\w+) \d+,/, "$1")}${more}.`;
  }
}
