/**
 * A guard, tested in place. A test that fails jumps to the next clause. One that needs an unbound variable notes it on
 * the wait list, and the guard goes on, since a later test may still fail. A variable that the head or a test could
 * not give a value holds TAG_UNBOUND, and tests that read it are skipped.
 */
import { computeArguments } from "../../language/expression.js";
import { type Calculation, calculates, type Equation, inputsOf, isAnything } from "../../language/guard.js";
import { type Probe, PROBES, type Test } from "../../language/guard.js";
import { countOccurrences } from "../../language/occurrences.js";
import { isCompound, MAX_INTEGER, sameFunctor, integer, type Term, type Variable } from "../../language/term.js";
import { Arithmetic, computeOrStop } from "./arithmetic.js";
import { type BodyContext, loadPriority } from "./body.js";
import type { Emitter, Home } from "./emitter.js";
import type { HeadCompiler } from "./head.js";
import { isRoutine } from "./needs.js";
import { callProbe, homeOfInput, loadInput } from "./probes.js";

function variablesOf(terms: readonly Term[]): Variable[] {
  return [...countOccurrences(terms).keys()];
}

/** What is left of `left \= right` once the two are laid over each other. Nothing if they differ anyway. */
function undecidedPairs(left: Term, right: Term): [Variable, Term][] | undefined {
  const pairs: [Variable, Term][] = [];
  const pending = [[left, right]];
  for (const [a, b] of pending) {
    if (isAnything(a) || isAnything(b)) continue;
    if (a.kind === "variable") pairs.push([a, b]);
    else if (b.kind === "variable") pairs.push([b, a]);
    else if (!sameFunctor(a, b)) return undefined;
    else if (isCompound(a) && isCompound(b)) a.args.forEach((arg, index) => pending.push([arg, b.args[index]]));
  }
  return pairs;
}

export class GuardCompiler {
  private readonly code: Emitter;
  /** The end of the test being compiled. */
  private skip = "";

  /** `caller` is the user's predicate. What holds of the variables at the commit is added to the head's knowledge. */
  constructor(
    private readonly context: BodyContext,
    private readonly head: HeadCompiler,
    private readonly mismatch: string,
    private readonly caller: string,
  ) {
    this.code = context.code;
  }

  compile(tests: readonly Test[]): void {
    const { code, head } = this;
    const { place } = code;
    for (const test of tests) {
      // Where only a part of the head is matched, some variables can have no value.
      if (!variablesOf(inputsOf(test)).every((each) => head.homes.has(each))) continue;
      code.place = test.place;
      this.skip = code.newLabel();
      if (test.kind === "probe") this.probe(test);
      else if ("left" in test) this.differ(test);
      else this.calculate(test);
      code.label(this.skip);
      head.mayWait = true;
    }
    code.place = place;
  }

  /** Dereferences the variables in their homes. The test waits for any that is unbound, or else fails on a type. */
  private require(terms: readonly Term[], type?: "integer" | "atom"): void {
    const { code, head, skip, mismatch } = this;
    const variables = [...new Set(terms)].filter((term) => term.kind === "variable");
    if (variables.length === 0) return;
    const homes = variables.map((each) => head.homes.get(each)!);
    const stub = code.aside(() => {
      const note = code.newLabel();
      for (const home of homes) {
        code.move("a0", code.read(home, "a0"));
        code.emit(`bis a0, ref, ${note}`, `bis a0, unbound, ${skip}`);
      }
      code.emit(`jmp ${mismatch}`);
      code.label(note);
      code.emit("call note_wait", `jmp ${skip}`);
    });
    // The stub must see what the tests saw, so all are dereferenced first.
    for (const home of homes) {
      const register = code.read(home, "a0");
      code.emit(`deref ${register}`);
      code.write(home, register);
    }
    variables.forEach((variable, index) => {
      const isInA0 = homes.length === 1 && "address" in homes[0];
      const register = isInA0 ? "a0" : code.read(homes[index], "a0");
      code.emit(type ? `bnot ${register}, ${type}, ${stub}` : `bis ${register}, ref, ${stub}`);
      if (!type && head.isUncertain(variable)) code.emit(`bis ${register}, unbound, ${skip}`);
      head.bound.add(variable);
      if (type === "integer") head.integers.add(variable);
    });
  }

  /** Skips the test if one of these has not been reached. */
  private reached(terms: readonly Term[]): void {
    const { code, head } = this;
    for (const each of variablesOf(terms)) {
      if (head.isUncertain(each)) code.emit(`bis ${code.read(head.homes.get(each)!, "a0")}, unbound, ${this.skip}`);
    }
  }

  private calculate(test: Calculation): void {
    const { code, context, head } = this;
    const { operations, place } = test;
    const last = operations.at(-1)!;
    if (calculates(test)) code.emit(`bis waits, marked, ${this.skip}`);
    this.require(inputsOf(test), "integer");
    for (const operation of test.kind === "assign" ? operations : operations.slice(0, -1)) {
      const goal = { name: "compute", args: computeArguments(operation), primitive: true, place, caller: this.caller };
      computeOrStop(context, head, goal, head.homeFor(operation.result as Variable));
    }
    if (test.kind === "compare") {
      code.emit(
        `${new Arithmetic(context, head, "").branch(last.operator, last.left, last.right, false)}, ${this.mismatch}`,
      );
    }
    for (const { result } of operations.slice(0, -1)) code.free(head.homes.get(result as Variable)!);
  }

  private probe({ name, inputs, results }: Probe): void {
    const { code, context, head, skip, mismatch } = this;
    const type = name === "atom" ? name : name === "integer" || name === "priority" ? "integer" : undefined;
    const isStrict = (term: Term, index: number): boolean =>
      term.kind === "variable" && !PROBES[name].lazy?.includes(index);
    this.reached(inputs.filter((term, index) => !isStrict(term, index)));
    this.require(inputs.filter(isStrict), type);
    const [first] = inputs;
    if (type && first.kind !== "variable" && first.kind !== type) return code.emit(`jmp ${mismatch}`);
    const homes = inputs.map((term) => homeOfInput(context, term, head));
    if (isRoutine(name)) {
      const refused = code.aside(() =>
        code.emit(`bis t0, unbound, ${mismatch}`, "mov a0, t0", "call note_wait", `jmp ${skip}`),
      );
      callProbe(context, name, inputs, homes, refused);
    } else if (name === "atomic" && homes[0]) {
      code.emit(`bis ${code.read(homes[0], "a0")}, compound, ${mismatch}`);
    } else if (name === "current_priority") {
      if (context.priorities) loadPriority(code, "a0");
      else loadInput(context, integer(MAX_INTEGER), undefined, "a0");
    } else if (name === "priority" && context.priorities) {
      loadInput(context, first, homes[0], "a0");
      if (first.kind !== "integer" || first.value < 0) {
        const positive = code.newLabel();
        code.emit(`bge a0, zero, ${positive}`, "seti a0, 0");
        code.label(positive);
      }
      code.write((head.priority = code.newHome()), "a0");
      code.emit("call raise_level");
    }
    head.receive(results);
  }

  /** It holds if matching finds a mismatch, and what that had to wait for on the way then no longer matters. */
  private differ({ left, right }: Equation): void {
    const { code, context, head, mismatch } = this;
    const pairs = undecidedPairs(left, right);
    if (!pairs) return;
    this.reached([left, right]);
    if (pairs.length === 0) return code.emit(`jmp ${mismatch}`);
    const [[variable, pattern]] = pairs;
    if (pairs.length === 1 && (pattern.kind === "integer" || pattern.kind === "atom")) {
      this.require([variable]);
      const constant = code.constant(context.names.constant(pattern), "t0");
      return code.emit(`beq ${code.read(head.homes.get(variable)!, "a0")}, ${constant}, ${mismatch}`);
    }
    const holds = code.newLabel();
    const before: Home = code.newHome();
    code.write(before, "waits");
    code.emit("andi waits, waits, ~WORD_MARK");
    for (const [each, against] of pairs) head.matchAgainst(head.homes.get(each)!, against, holds);
    code.emit(`bnot waits, marked, ${mismatch}`, `jmp ${this.skip}`);
    code.label(holds);
    code.move("waits", code.read(before, "waits"));
    code.free(before);
  }
}
