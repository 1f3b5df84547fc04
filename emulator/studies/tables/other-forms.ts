/**
 * Table 1 for other readings of the paper's benchmarks. Our small programs make their input lists, where the paper's
 * probably had them given; and our clauses are compiled, where the authors ran an interpreter.
 */
import type { Program } from "../../language/clause.js";
import { interpret } from "../../language/interpreter.js";
import { countOccurrences, subterms } from "../../language/occurrences.js";
import type { Statistics } from "../../run/statistics.js";
import { Cell, Frame } from "../../toolchain/runtime.js";
import { formatFigure, valueOf } from "../figures.js";
import type { Grid } from "../report/grid.js";
import { columnsOf, type Experiment } from "./tables.js";

type Allocation = Pick<Statistics["alloc"], "sro" | "unsro">;
type Figures = Readonly<Record<string, number | null>>;

export interface OtherForms {
  readonly name: string;
  readonly argv: readonly string[];
  /** Measured on the machine. */
  readonly givenInputs: Figures;
  /** Counted by `interpreterAllocation`. */
  readonly interpreter: Figures;
  readonly paper: Figures;
}

/**
 * What an interpreter would allocate. Each commit takes a heap word for each of the clause's variables and the cells
 * of its body's terms; and a goalframe and a queue cell for each body goal, and for the unification of each argument
 * of its head. The query's terms are constants.
 */
export function interpreterAllocation(program: Program): Allocation {
  const sro = { objects: 0, words: 0 };
  const unsro = { objects: 0, words: 0 };
  const addGoal = (arity: number): void => {
    sro.objects += 2;
    sro.words += Frame.Arguments + arity + Cell.Size;
  };
  const addData = (words: number): void => {
    unsro.objects++;
    unsro.words += words;
  };
  for (const { args } of program.query?.body ?? []) addGoal(args.length);
  interpret(program, {
    onCommit({ head, body }) {
      const terms = body.flatMap(({ args }) => args);
      head.forEach(() => addGoal(2));
      for (const { args } of body) addGoal(args.length);
      countOccurrences([...head, ...terms]).forEach(() => addData(1));
      for (const term of subterms(terms)) {
        if ("args" in term) addData(term.args.length + (term.kind === "structure" ? 1 : 0));
      }
    },
  });
  return { sro, unsro };
}

function figuresOf(alloc: Allocation): Figures {
  const result = { status: "finished", statistics: { alloc } as Statistics } as const;
  return Object.fromEntries(columnsOf(1).map(({ key, figure }) => [key, valueOf(figure, result)]));
}

export function otherForms(
  { name, paper }: Experiment,
  argv: readonly string[],
  { alloc }: Statistics,
  program: Program,
): OtherForms {
  return { name, argv, givenInputs: figuresOf(alloc), interpreter: figuresOf(interpreterAllocation(program)), paper };
}

export function otherFormsGrid(rows: readonly OtherForms[]): Grid {
  const texts = (figures: Figures): string[] =>
    columnsOf(1).map(({ key, decimals }) => formatFigure(figures[key], decimals));
  return {
    title: "Table 1 in other forms, with the input lists given in the query",
    labels: 2,
    headings: ["", "", ...columnsOf(1).map(({ heading }) => heading)],
    rows: rows.flatMap(({ name, givenInputs, interpreter, paper }) => [
      [name, "measured", ...texts(givenInputs)],
      ["", "interpreter", ...texts(interpreter)],
      ["", "paper", ...texts(paper)],
    ]),
    notes: [
      "The measured rows include the cells of the inputs, which the query builds.",
      "The interpreter's rows are counted by rule and not run on the machine: a heap word for each variable of a clause, and a goal for each body goal and each argument of its head.",
    ],
  };
}
