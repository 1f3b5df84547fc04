/** The stacks, scopes and variables of one stop. Their numbers mean nothing after the next move. */
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Handles } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { Debugger } from "../../../debugger/debugger.js";
import { DebuggerError } from "../../../debugger/errors.js";
import {
  ancestorsOf,
  type Frame,
  framesOf,
  lastReduction,
  NOT_KEPT,
  reductionInHand,
} from "../../../debugger/goals/frame.js";
import { type Unit, unitName } from "../../../debugger/scene.js";
import { definiteUnit, units } from "../../../debugger/terminal/arguments.js";
import { wordText } from "../../../debugger/terminal/words-text.js";
import type { Motion } from "../../../debugger/timeline.js";
import { contextViews, nipViews, sparcView } from "../../../debugger/views/processors.js";
import type { Place } from "../../../language/source.js";
import type { Term } from "../../../language/term.js";
import { TermsAt } from "../../../observe/goals/view.js";
import { hex } from "../../../run/heap/heap.js";

const MOST_FRAMES = 200;
/** A longer list ends in its tail, which unfolds in turn. */
const ELEMENTS_SHOWN = 100;
const VALUE_LENGTH = 200;

export interface Activation {
  readonly iu: number;
  /** Nothing in the firmware. */
  readonly frame?: Frame;
  /** How far `up` would go to get to it, if it is an ancestor of the goal in hand. */
  readonly level?: number;
}

type Variables = () => DebugProtocol.Variable[];

/** The instructions that the processor in hand is in, innermost first, unless it is in the program's own code. */
export function firmwareCalls(core: Debugger): { name: string; place: Place | undefined }[] {
  if (core.outcome) return [];
  const unit = definiteUnit(core, core.unit);
  const code = core.scene.code[unit.processor];
  const { pc, calls } = core.calls(unit);
  if (pc === undefined || code.routine(pc).compiled) return [];
  return [pc, ...calls.toReversed()].map((each) => ({
    name: `${unitName(unit)}: ${code.label(each)}`,
    place: code.place(each),
  }));
}

export class Inspection {
  private readonly activations = new Handles<Activation>();
  private readonly containers = new Handles<Variables>();
  private readonly view: TermsAt;

  constructor(private readonly core: Debugger) {
    this.view = new TermsAt(core.scene.image, core.clock);
  }

  /** An IU that has no goal in hand shows its last reduction. */
  *stack(iu: number, from: number, count: number): Motion<DebugProtocol.StackTraceResponse["body"]> {
    const { core } = this;
    const calls = iu === core.iu ? firmwareCalls(core) : [];
    const inHand = iu === core.iu ? yield* reductionInHand(core) : undefined;
    const number = inHand?.number ?? (calls.length > 0 ? undefined : yield* lastReduction(core, iu));
    const numbers = number === undefined ? [] : ancestorsOf(yield* core.lineage.reach(core.clock), number);
    if (calls.length + numbers.length === 0) calls.push({ name: "(no reduction yet)", place: undefined });
    const to = from + (count || MOST_FRAMES);
    const [first, last] = [from, to].map((each) => Math.max(0, each - calls.length));
    const frames = yield* framesOf(core, numbers.slice(first, last));
    const stackFrames = [
      ...calls.slice(from, to).map(({ name, place }) => this.stackFrame({ iu }, name, place)),
      ...frames.map((frame, index) =>
        this.stackFrame(
          { iu, frame, level: inHand && first + index },
          frame.goalText(),
          frame.record.plan.commit.clause.place,
        ),
      ),
    ];
    return { stackFrames, totalFrames: calls.length + numbers.length };
  }

  activation(id: number): Activation {
    const activation = this.activations.get(id) as Activation | undefined;
    if (!activation) throw new DebuggerError(`there is no frame ${id}`);
    return activation;
  }

  scopes(id: number): DebugProtocol.Scope[] {
    const { iu, frame } = this.activation(id);
    const scope = (name: string, variables: Variables): DebugProtocol.Scope => ({
      name,
      variablesReference: this.containers.create(variables),
      expensive: false,
    });
    const processors = units(this.core).filter(({ processor, lane }) => lane !== undefined || processor === "sparc");
    const registers: Variables = () =>
      processors.map((unit) => ({
        name: unitName(unit),
        value: "",
        variablesReference: this.containers.create(() => this.registers(iu, unit)),
      }));
    return [
      ...(frame ? [scope("Locals", () => frame.names.map((name) => this.variable(name, frame.local(name))))] : []),
      { ...scope("Registers", registers), presentationHint: "registers" },
    ];
  }

  variables(reference: number): DebugProtocol.Variable[] {
    const variables = this.containers.get(reference) as Variables | undefined;
    if (!variables) throw new DebuggerError(`there are no variables ${reference}`);
    return variables();
  }

  variable(name: string, term: Term | undefined): DebugProtocol.Variable {
    if (!term) return { name, value: NOT_KEPT, variablesReference: 0 };
    const value = this.view.value(term);
    const variablesReference = "args" in value ? this.containers.create(() => this.parts(value)) : 0;
    return { name, value: this.view.text(value, VALUE_LENGTH), variablesReference };
  }

  private parts(whole: Term): DebugProtocol.Variable[] {
    if (whole.kind === "structure") return whole.args.map((arg, index) => this.variable(String(index + 1), arg));
    const parts: DebugProtocol.Variable[] = [];
    let rest: Term = whole;
    for (; rest.kind === "cons" && parts.length < ELEMENTS_SHOWN; rest = this.view.value(rest.args[1]))
      parts.push(this.variable(String(parts.length + 1), rest.args[0]));
    return rest.kind === "atom" && rest.name === "[]" ? parts : [...parts, this.variable("tail", rest)];
  }

  private registers(iu: number, { processor, lane = 0 }: Unit): DebugProtocol.Variable[] {
    const { scene } = this.core;
    const { registers } =
      processor === "sparc" ? sparcView(scene, iu) : (processor === "nip" ? nipViews : contextViews)(scene, iu)[lane];
    return registers.map((each) => ({
      name: each.alias ?? each.name,
      value: `${hex(each.word)}  ${wordText(each)}`,
      variablesReference: 0,
    }));
  }

  private stackFrame(activation: Activation, name: string, place: Place | undefined): DebugProtocol.StackFrame {
    const id = this.activations.create(activation);
    if (!place || !existsSync(place.source.name)) return { id, name, line: 0, column: 0 };
    const path = resolve(place.source.name);
    return { id, name, source: { name: basename(path), path }, line: place.line, column: place.column };
  }
}
