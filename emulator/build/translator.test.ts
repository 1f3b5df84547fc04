import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { recordModule } from "./record-module.js";
import { MachineState } from "../hardware/state.js";
import { Arena, instantiate, webAssembly } from "../accelerator/arena.js";
import { definitionsOf, Untranslatable } from "../accelerator/definitions.js";
import { ExitServer } from "../accelerator/exits.js";
import { Translator } from "../accelerator/translator.js";

const PATIENT = { timeout: 120_000 };
const EDGES = [0, 1, -1, 2, 31, 32, 33, 255, 2 ** 20, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)];

/** A part with these methods. Its `run` reads the words `this.in` and writes the floats `this.out`. */
function part(methods: string, routines: string[] = [], more = {}) {
  const source = `class Part { ${methods} }`;
  const Part = new Function(`return ${source}`)();
  const recorded = new Function("own", `return ${recordModule(`export ${source}`, () => "own")}`)({ Part });
  const arena = Arena.reserve(1 << 16)!;
  const state = new MachineState(arena);
  const self = Object.assign(new Part(), { in: state.words("in", 3), out: state.counters("out", 1), count: 0 });
  const none = { wires: [], outside: [], dropped: [], folded: [], rolled: [], tables: {}, cases: {} };
  const hints = { ...none, routines: ["Part.run", ...routines], ...more };
  const translator = new Translator(definitionsOf([recorded]), hints, arena);
  const module = new (webAssembly().Module)(translator.translate({ run: [self.run, self] }));
  const exits = new ExitServer(translator.exits.plan, arena.buffer);
  const { run } = instantiate(module, arena.memory, 0, (action) => exits.act(action, 0));
  const result = (how: () => void, inputs: number[]) => {
    self.in.set(inputs);
    self.out.fill(0);
    try {
      how();
    } catch (error) {
      return error;
    }
    return self.out[0] + 0; // a word has no -0
  };
  return {
    expectAlike(inputs: number[]) {
      const expected = result(() => self.run(), inputs);
      const translated = result(() => run(0), inputs);
      expect(translated, `${inputs}`).toEqual(expected);
      return expected;
    },
  };
}

const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const inner = tie("expression");
  const operator = fc.constantFrom("+", "-", "&", "|", "^", "<<", ">>", ">>>", "&&", "||");
  const comparison = fc.constantFrom("<", ">", "<=", ">=", "===", "!==");
  return {
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(
        fc.constantFrom("a", "b", "c"),
        fc.constantFrom(...EDGES, 2 ** 32, 0.5).map((value) => `(${value})`),
      ),
      fc.tuple(inner, operator, inner).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(inner, operator, inner).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(inner, comparison, inner).map((parts) => `(${parts.join(" ")} ? 1 : 0)`),
      fc.tuple(inner, inner, inner).map(([test, yes, no]) => `(!${test} ? ${yes} : ${no})`),
      fc.tuple(fc.constantFrom("-", "~", "13 * ", "Math.clz32", "this.same"), inner).map(([of, x]) => `(${of}(${x}))`),
      fc.tuple(fc.constantFrom("min", "max"), inner, inner).map(([name, x, y]) => `Math.${name}(${x}, ${y})`),
    ),
  };
});

const word = fc.oneof(fc.constantFrom(...EDGES), fc.integer());
const inputs = fc.array(fc.tuple(word, word, word), { minLength: 20, maxLength: 20 });
const INPUTS = "const a = this.in[0], b = this.in[1], c = this.in[2];";

describe("the translator", PATIENT, () => {
  it("gives JavaScript's result, also where that does not fit in 32 bits", () => {
    const property = fc.property(expression, inputs, (text, all) => {
      const subject = part(`same(x) { return x; } run() { ${INPUTS} this.out[0] = ${text}; }`, ["Part.same"]);
      for (const each of all) subject.expectAlike(each);
    });
    fc.assert(property, { seed: 64, numRuns: 400 });
  });

  it("follows loops, switches that fall through, and early returns", () => {
    const subject = part(`
      find(x) { for (let n = 0; n < 9; n++) { if (n === 2) continue; if ((x >> n) & 1) return n; } return -1; }
      run() {
        ${INPUTS}
        let sum = 1;
        switch (a & 7) { case 0: sum += 2; case 1: sum *= 3; break; default: sum = 7; case 5: case 6: sum--; }
        while (sum < (c & 63)) { sum += 5; if (sum === 21) break; }
        this.out[0] = sum * 100 + this.find(b) + (a + b + 2 * 4294967296) % 7;
      }`);
    fc.assert(
      fc.property(word, word, word, (...each) => void subject.expectAlike(each)),
      { seed: 64, numRuns: 500 },
    );
  });

  it("unrolls short loops, folds constant calls and switches, and calls by a table", () => {
    const subject = part(
      `scale(n, x) { switch (n) { case 0: this.out[0] += 1; case 1: return x ^ 9; case 2: break; default: return -1; } return x >> 1; }
      pick(n, x) { return n >= 2 ? x & 5 : this.scale(n, x); }
      run() {
        ${INPUTS}
        let sum = 0;
        for (let n = 1; n < 40; n <<= 1) { if (a & n) continue; if (b & n & c) break; sum += n; }
        for (let n = 0; n < 4; n++) { if (c & 1) n++; sum ^= this.scale(n, b); }
        for (let n = 0; n < 4; n++) sum ^= this.scale(n, c) << n;
        const picked = this.pick(a & 3, b);
        this.out[0] += sum + picked;
      }`,
      ["Part.scale", "Part.pick"],
      { folded: ["Part.scale"], tables: { "Part.pick": [0, 1, 2, 2] } },
    );
    fc.assert(
      fc.property(word, word, word, (...each) => void subject.expectAlike(each)),
      { seed: 64, numRuns: 500 },
    );
  });

  it("throws the error that JavaScript would, through routines and catches", () => {
    const subject = part(
      `check(x) { if (x < 0) throw new RangeError(\`\${x >>> 0} is too big\`); }
      run() {
        let step = 1;
        try { this.check(this.in[0]); step = 2; this.check(this.in[1]); }
        catch (error) { throw new Error(\`step \${step}: \${error.message}\`); }
      }`,
      ["Part.check"],
    );
    expect(subject.expectAlike([0, -1, 0])).toEqual(new Error("step 2: 4294967295 is too big"));
    expect(subject.expectAlike([-2, 0, 0])).toEqual(new Error("step 1: 4294967294 is too big"));
  });

  it.each([
    ["this.count++;", /assignment.*in Part.run/],
    ["for (const x of this.in) this.out[0] += x;", /ForOfStatement/],
    ["this.out[0] = this.in[0] / 2;", /operator \//],
    ["let x = 0; x = this.out[0];", /float/],
    ["if (this.in[0]) this.run();", /recursion/],
  ])("refuses %s", (statement, reason) => {
    const translate = () => part(`run() { ${statement} }`);
    expect(translate).toThrow(Untranslatable);
    expect(translate).toThrow(reason);
  });
});
