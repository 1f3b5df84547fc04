/** `pie64 debug`: the debugger's commands from a terminal or a pipe. */
import { setImmediate } from "node:timers/promises";
import { DebuggerError } from "../../../debugger/errors.js";
import type { Session } from "../../../debugger/terminal/session.js";
import { positionText } from "../../../debugger/terminal/stop-text.js";
import { fitSource } from "../../../debugger/terminal/words-text.js";
import { verifyAdvice } from "../../../run/outcome.js";
import { counted } from "../../../run/text.js";
import { Progress } from "../../running/drive.js";
import { EXIT_CODES, WRONG_CALL } from "../../../run/exit.js";
import { printLines, tell } from "../../../node/output.js";
import { Prompt } from "./prompt.js";
import { type Debuggee, openDebuggee } from "../../running/debuggee.js";
import type { RunFlags } from "../../running/session.js";

interface DebugFlags extends RunFlags {
  readonly stopOnError?: boolean;
}

function reply(lines: readonly string[]): void {
  const { isTTY, columns } = process.stdout;
  printLines(isTTY && columns > 0 ? lines.map((line) => fitSource(line, columns)) : lines);
}

class Conversation {
  private readonly prompt: Prompt;
  private readonly session: Session;
  private busy = false;
  /** Set by a signal or a lost standard output. No further command runs. */
  private aborted = false;
  private failed = false;
  private advised = false;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly progress: Progress,
    private readonly flags: DebugFlags,
  ) {
    const session = (this.session = debuggee.session);
    this.prompt = new Prompt({
      text: "(pie64) ",
      complete: (line) => session.complete(line),
      interrupt: () => this.interrupt(),
    });
  }

  /** Gives the exit code. */
  async hold(): Promise<number> {
    const { prompt, session } = this;
    const abort = (): void => this.abort();
    // main.ts reports a lost standard output as a SIGINT that no signal has sent.
    const interrupt = (signal?: string): void => (signal === undefined ? abort() : this.interrupt());
    process.on("SIGINT", interrupt).on("SIGTERM", abort).on("SIGHUP", abort);
    try {
      if (prompt.interactive) {
        const machine = counted(session.core.scene.machine.ius.length, "IU");
        reply([`PIE64 with ${machine}. Type help for the commands.`, ...positionText(session.core)]);
      }
      for await (const line of prompt.lines()) {
        if (!this.aborted) await this.execute(line);
        if (session.ended || this.aborted || this.failed) break;
      }
    } finally {
      process.off("SIGINT", interrupt).off("SIGTERM", abort).off("SIGHUP", abort);
      prompt.close();
    }
    return this.aborted ? EXIT_CODES.interrupted : this.failed ? WRONG_CALL : 0;
  }

  private advise(): void {
    const { verify, verifyEnds, firmware } = this.flags;
    const outcome = this.session.core.outcome;
    if (!outcome || this.advised || verify || verifyEnds) return;
    this.advised = true;
    tell(verifyAdvice(outcome.status, firmware !== undefined));
  }

  private abort(): void {
    this.aborted = true;
    this.session.interrupt();
    this.prompt.close();
  }

  /** Ctrl-C stops the command that is running, or else drops the line that is being typed. */
  private interrupt(): void {
    if (this.busy) this.session.interrupt();
    else if (this.prompt.interactive) this.prompt.cancel("^C (quit or Ctrl-D leaves)");
    else this.abort();
  }

  private async execute(line: string): Promise<void> {
    const { session, progress } = this;
    this.busy = true;
    progress.hide();
    try {
      const motion = session.execute(line);
      let step = motion.next();
      for (; !step.done; step = motion.next()) {
        progress.show(session.core.run);
        await this.debuggee.turn();
      }
      progress.hide();
      reply(step.value);
      this.advise();
    } catch (error) {
      if (!(error instanceof DebuggerError)) throw error;
      progress.hide();
      tell([`error: ${error.message}`]);
      this.failed = Boolean(this.flags.stopOnError) && !this.prompt.interactive;
    }
    // A script's next command may be waiting already, and signals get their turn only here.
    await setImmediate();
    this.busy = false;
  }
}

export async function debugCommand(flags: DebugFlags): Promise<number> {
  const progress = new Progress("");
  const debuggee = await openDebuggee(flags, progress, (lines) => (progress.hide(), reply(lines)));
  const exit = await new Conversation(debuggee, progress, flags).hold();
  debuggee.finish();
  return exit;
}
