/** The Debug Adapter Protocol, over the debugger's core. Requests are served one by one, in their order. */
import { setImmediate } from "node:timers/promises";
import { DebugSession, Event, Response } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { z } from "zod";
import type { Debugger, Stop } from "../../../debugger/debugger.js";
import { DebuggerError } from "../../../debugger/errors.js";
import { raise } from "../../../debugger/goals/frame.js";
import type { Motion } from "../../../debugger/timeline.js";
import { whyAdvice } from "../../../run/deadlock.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { Progress } from "../../running/drive.js";
import { type Debuggee, openDebuggee } from "../../running/debuggee.js";
import { EditorBreakpoints } from "./breakpoints.js";
import { Inspection } from "./inspection.js";
import { launchFlags } from "./launch.js";
import { step, type Step } from "./steps.js";

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsEvaluateForHovers: true,
  supportsDelayedStackTraceLoading: true,
  supportsTerminateRequest: true,
};

const whole = z.int().min(0);
const text = z
  .string()
  .nullish()
  .transform((given) => given ?? undefined);
const THREAD = z.object({ threadId: whole, granularity: text });
const STACK = z.object({ threadId: whole, startFrame: whole.nullish(), levels: whole.nullish() });
const LINES = z.object({
  source: z.object({ path: z.string() }),
  breakpoints: z.array(z.object({ line: whole, condition: text })).nullish(),
});
const FUNCTIONS = z.object({ breakpoints: z.array(z.object({ name: z.string(), condition: text })) });
const EVALUATE = z.object({ expression: z.string(), frameId: whole.nullish(), context: text });

/** These are served at once, whatever is under way. */
const URGENT = ["pause", "threads", "disconnect", "terminate"];
/** A run gives way to these, and then goes on. */
const PASSING = ["setBreakpoints", "setFunctionBreakpoints", "setExceptionBreakpoints"];

type Arguments = Record<string, unknown>;
/** Gives the body of the reply. `then` takes what is to follow that. */
type Handler = (args: Arguments, then: (next: () => unknown) => void) => unknown;

function messageOf(error: unknown): string {
  return error instanceof z.ZodError ? z.prettifyError(error) : error instanceof Error ? error.message : String(error);
}

export class Adapter extends DebugSession {
  /** Once the editor has left, and the results are written. */
  readonly ended: Promise<void>;
  private leave!: () => void;
  private left = false;
  private launched: (Debuggee & { breakpoints: EditorBreakpoints; args: Arguments }) | undefined;
  private inspected: Inspection | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  /** `passing` if `continue` has been interrupted only to let a request by. */
  private state: "stopped" | "moving" | "continuing" | "passing" = "stopped";
  private pauses = 0;
  private answered = false;
  /** Whether the ancestor in hand was chosen in the editor's stack, and not by `up`. */
  private raisedByEditor = false;

  private readonly handlers: Readonly<Record<string, Handler>> = {
    launch: (args, then) => this.launch(args, then),
    configurationDone: (_, then) => {
      const { args } = this.debuggee;
      const entry = args.stopOnEntry === true && args.noDebug !== true;
      then(() => (entry ? this.move(this.core.stepReductions(1), "entry") : this.resume()));
    },
    setBreakpoints: (args) => {
      const { source, breakpoints } = LINES.parse(args);
      const wishes = (breakpoints ?? []).map((each) => ({
        ...each,
        line: this.convertClientLineToDebugger(each.line),
      }));
      const added = this.debuggee.breakpoints.inFile(source.path, this.debuggee.args.noDebug ? [] : wishes);
      return {
        breakpoints: added.map((each) => ({ ...each, line: each.line && this.convertDebuggerLineToClient(each.line) })),
      };
    },
    setFunctionBreakpoints: (args) => ({
      breakpoints: this.debuggee.breakpoints.onFunctions(FUNCTIONS.parse(args).breakpoints),
    }),
    setExceptionBreakpoints: () => undefined,
    threads: () => ({
      threads: this.launched?.session.core.scene.machine.ius.map(({ iu }) => ({ id: iu + 1, name: `IU ${iu}` })) ?? [],
    }),
    stackTrace: async (args) => {
      const { threadId, startFrame, levels } = STACK.parse(args);
      const body = await this.drive(this.inspection.stack(this.iuOf(threadId), startFrame ?? 0, levels ?? 0));
      for (const frame of body.stackFrames.filter(({ source }) => source)) {
        frame.line = this.convertDebuggerLineToClient(frame.line);
        frame.column = this.convertDebuggerColumnToClient(frame.column);
      }
      return body;
    },
    scopes: (args) => ({ scopes: this.inspection.scopes(z.object({ frameId: whole }).parse(args).frameId) }),
    variables: (args) => ({
      variables: this.inspection.variables(z.object({ variablesReference: whole }).parse(args).variablesReference),
    }),
    evaluate: (args, then) => this.evaluate(EVALUATE.parse(args), then),
    continue: (_, then) => {
      const { outcome } = this.core;
      then(() => (outcome ? this.exit() : this.resume()));
      return { allThreadsContinued: true };
    },
    reverseContinue: (_, then) => {
      const { core } = this;
      then(() => this.move(core.reverseContinue(), "entry"));
    },
    next: this.stepper("next"),
    stepIn: this.stepper("stepIn"),
    stepOut: this.stepper("stepOut"),
    stepBack: this.stepper("stepBack"),
    pause: () => {
      this.debuggee.session.interrupt();
      this.pauses++;
    },
    terminate: (_, then) => {
      this.launched?.session.interrupt();
      this.pauses++;
      then(() => this.enqueue(() => this.emitEvent("terminated")));
    },
    disconnect: (_, then) => then(() => this.shutdown()),
  };

  constructor() {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
    // The library would end the session at a message that is no JSON.
    this.removeAllListeners("error").on("error", ({ body }: { body?: string }) => {
      if (!this.left) this.say(["error: a message could not be read", ...(body ? [body] : [])]);
    });
    this.ended = new Promise<void>((resolve) => (this.leave = resolve))
      .then(() => this.queue)
      .then(() => this.launched?.finish());
  }

  override shutdown(): void {
    this.left = true;
    this.launched?.session.interrupt();
    this.leave();
  }

  protected override initializeRequest(response: DebugProtocol.InitializeResponse): void {
    response.body = CAPABILITIES;
    this.sendResponse(response);
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { command } = request;
    if (command === "initialize")
      return super.dispatchRequest({ ...request, arguments: { pathFormat: "path", ...request.arguments } });
    if (URGENT.includes(command)) return void this.serve(request);
    if (this.state === "continuing" || this.state === "passing") {
      if (!PASSING.includes(command))
        return this.refuse(new Response(request), "the program is running; pause it first");
      this.state = "passing";
      this.core.interrupt();
    }
    this.enqueue(() => this.serve(request));
  }

  private get debuggee(): NonNullable<Adapter["launched"]> {
    if (!this.launched) throw new DebuggerError("no program has been launched");
    return this.launched;
  }

  private get core(): Debugger {
    return this.debuggee.session.core;
  }

  private get inspection(): Inspection {
    return (this.inspected ??= new Inspection(this.core));
  }

  private enqueue(task: () => unknown): void {
    this.queue = this.queue.then(() => this.left || task()).catch((error) => this.say([`error: ${messageOf(error)}`]));
  }

  private async serve(request: DebugProtocol.Request): Promise<void> {
    const response: DebugProtocol.Response = new Response(request);
    let next: (() => unknown) | undefined;
    try {
      if (!Object.hasOwn(this.handlers, request.command))
        throw new DebuggerError(`${request.command} is not supported`);
      response.body = await this.handlers[request.command](request.arguments ?? {}, (given) => (next = given));
      this.sendResponse(response);
    } catch (error) {
      this.refuse(response, messageOf(error));
    }
    await next?.();
  }

  /** The library's own error replies would take braces in a term for a format's. */
  private refuse(response: DebugProtocol.Response, message: string): void {
    const error = { id: 1, format: "{_text}", variables: { _text: message }, showUser: response.command === "launch" };
    this.sendResponse({ ...response, success: false, message, body: { error } });
  }

  private emitEvent(name: string, body?: object): void {
    this.sendEvent(new Event(name, body));
  }

  private say(lines: readonly string[], category = "console"): void {
    if (lines.length > 0) this.emitEvent("output", { category, output: `${lines.join("\n")}\n` });
  }

  private async launch(args: Arguments, then: Parameters<Handler>[1]): Promise<void> {
    if (this.launched) throw new DebuggerError("a program has been launched already");
    const printer = (category: string) => (output: string) => this.emitEvent("output", { category, output });
    const streams = { print: printer("stdout"), printError: printer("stderr"), printBytes: undefined };
    const debuggee = await openDebuggee(launchFlags(args), new Progress(""), (lines) => this.say(lines), streams);
    this.launched = { ...debuggee, breakpoints: new EditorBreakpoints(debuggee.session.core), args };
    then(() => this.emitEvent("initialized"));
  }

  private iuOf(threadId: number): number {
    if (threadId < 1 || threadId > this.core.scene.machine.ius.length)
      throw new DebuggerError(`there is no thread ${threadId}`);
    return threadId - 1;
  }

  private stepper(kind: Step): Handler {
    return (args, then) => {
      const { threadId, granularity } = THREAD.parse(args);
      const iu = this.iuOf(threadId);
      const ends = this.core.outcome && kind !== "stepBack";
      then(() => (ends ? this.exit() : this.move(step(this.core, kind, iu, granularity === "instruction"), "step")));
    };
  }

  /** In the console a line is a command of the debugger's. Elsewhere it is what `print` takes. */
  private async evaluate(
    { expression, frameId, context }: z.infer<typeof EVALUATE>,
    then: Parameters<Handler>[1],
  ): Promise<DebugProtocol.EvaluateResponse["body"]> {
    const { core, inspection } = this;
    const { session } = this.debuggee;
    const { frame, level } = frameId ? inspection.activation(frameId) : {};
    if (frame?.names.includes(expression.trim())) {
      const { value, variablesReference } = inspection.variable(expression, frame.local(expression.trim()));
      return { result: value, variablesReference };
    }
    const isCommand = context === "repl" || context === undefined;
    if (level !== undefined && (level > 0 || !isCommand || this.raisedByEditor)) raise(core, level);
    this.raisedByEditor = Boolean(level);
    const position = (): string => [core.clock, core.iu].join();
    const before = position();
    then(() => {
      if (session.ended) this.emitEvent("terminated");
      else if (position() !== before) this.stopped("goto");
    });
    const lines = await this.drive(session.execute(isCommand ? expression : `print ${expression}`));
    this.answered ||= core.outcome !== undefined;
    const result = lines.join("\n");
    return { result: isCommand ? result : result.replace(`${expression.trim()} = `, ""), variablesReference: 0 };
  }

  private async drive<Result>(motion: Motion<Result>): Promise<Result> {
    this.core.timeline.interrupted = false;
    for (let next = motion.next(); ; next = motion.next()) {
      if (next.done) return next.value;
      await this.debuggee.turn();
    }
  }

  private async resume(pauses = this.pauses): Promise<void> {
    if (pauses !== this.pauses) return this.stopped("pause");
    await this.move(this.core.continue(), "pause", "continuing");
  }

  /** `arrival` is the reason to give if the motion gets where it was going. */
  private async move(motion: Motion<Stop>, arrival: string, state: Adapter["state"] = "moving"): Promise<void> {
    const { core, pauses } = this;
    const { tracer } = this.debuggee.session;
    let stop: Stop | undefined;
    function* traced(): Motion<string[]> {
      stop = yield* motion;
      return [];
    }
    this.state = state;
    this.inspected = undefined;
    try {
      await this.drive(tracer?.along(traced(), (lines) => this.say(lines)) ?? traced());
    } catch (error) {
      if (!core.timeline.interrupted) this.say([`error: ${messageOf(error)}`]);
    }
    await setImmediate();
    const passing = (this.state as Adapter["state"]) === "passing";
    this.state = "stopped";
    if (passing && stop?.reason === "interrupted") return this.enqueue(() => this.resume(pauses));
    if (stop?.reason === "breakpoint")
      return this.stopped("breakpoint", { hitBreakpointIds: stop.hits.map(({ breakpoint }) => breakpoint.id) });
    if (core.outcome) return this.arriveAtEnd();
    if (stop?.reason === "clock-limit") this.say(["Stopped by maxClocks."]);
    this.stopped(stop?.reason === "arrived" || stop?.reason === "start" ? arrival : "pause");
  }

  /** A run that has gone wrong stays, so that it can be asked why. */
  private arriveAtEnd(): void {
    const { answers, message, status } = this.core.outcome!;
    const { noDebug, stopAtEnd } = this.debuggee.args;
    if (!this.answered) this.say(answers, "stdout");
    this.answered = true;
    if (message !== undefined) this.say([message], "stderr");
    if (noDebug || (message === undefined && !stopAtEnd)) return this.exit();
    if (status === "deadlock") this.say(whyAdvice(this.core.scene.heap, "type in the console"));
    this.stopped(message === undefined ? "pause" : "exception", { description: status, text: message });
  }

  private exit(): void {
    const { exitCode, status } = this.core.outcome!;
    this.emitEvent("exited", { exitCode: exitCode ?? EXIT_CODES[status] });
    this.emitEvent("terminated");
  }

  private stopped(reason: string, more: object = {}): void {
    this.inspected = undefined;
    this.emitEvent("stopped", { reason, threadId: this.core.iu + 1, allThreadsStopped: true, ...more });
  }
}
