/** A debugger inside the test's process, on the built code. */
import { built, imageOf, startMachine } from "./machine.testkit.js";
import type { MachineFlags } from "../../node/settings.js";
import type { Run } from "../../run/run.js";
import type { Debugger, DebuggerOptions } from "../../debugger/debugger.js";
import type { Session } from "../../debugger/terminal/session.js";

const core = built<typeof import("../../debugger/debugger.js")>("debugger/debugger.js");
const sessions = built<typeof import("../../debugger/terminal/session.js")>("debugger/terminal/session.js");
export const { complete } = built<typeof import("../../debugger/timeline.js")>("debugger/timeline.js");
export const { hashState } = built<typeof import("../../run/state-copy.js")>("run/state-copy.js");

/** Close enough for a short run to have many, and few enough for some to be dropped. */
const CHECKPOINTS = { checkpointWork: 20_000, mostCheckpoints: 12 };

export interface Debugged {
  readonly core: Debugger;
  readonly session: Session;
  /** Runs commands, and gives the last one's reply. */
  readonly type: (...commands: string[]) => string;
}

export function debugRun(run: Run, options: DebuggerOptions = {}): Debugged {
  const debug = new core.Debugger(run, { ...CHECKPOINTS, ...options });
  const session = new sessions.Session(debug, { save() {} });
  const type = (...commands: string[]) => commands.map((line) => complete(session.execute(line)).join("\n")).at(-1)!;
  return { core: debug, session, type };
}

/** `lines` gets the program's output. */
export function debug(flags: MachineFlags, options?: DebuggerOptions): Debugged & { lines: string[] } {
  const { run, lines } = startMachine(imageOf(flags), { verify: true });
  return { ...debugRun(run, options), lines };
}

/** The clocks at which the command stops for a breakpoint, until it stops for something else. */
export function stops({ core, type }: Debugged, command: string): number[] {
  const clocks: number[] = [];
  while (/^(Break|Watch)point/m.test(type(command))) clocks.push(core.clock);
  return clocks;
}
