/**
 * The order in which a predicate's clauses are tried. Under unired2, consecutive clauses that all have a symbol at one
 * argument form a block, which looks at that argument once and tries only the clauses with its symbol.
 */
import type { Clause } from "../../language/clause.js";
import { inputsOf } from "../../language/guard.js";
import type { ClauseCompiler } from "./clause.js";
import type { Emitter } from "./emitter.js";
import { variableOf } from "./head.js";

/** Up to this many symbols are compared in turn; more are halved. */
const MOST_IN_TURN = 4;

/** The clauses of a block that have one symbol. */
interface Chain {
  readonly label: string;
  readonly clauses: Clause[];
}

/** The longest block that starts at a clause, over the arguments that are in registers. */
function longestBlock(clauses: readonly Clause[], start: number, registers: number): { argument: number; end: number } {
  let best = { argument: 0, end: start };
  for (let argument = 0; argument < Math.min(registers, clauses[start].head.length); argument++) {
    let end = start;
    while (end < clauses.length && !variableOf(clauses[end].head[argument])) end++;
    if (end > best.end) best = { argument, end };
  }
  return best;
}

/** Whether no other argument can rule the clause out. */
function dependsOnlyOn({ head, guard = [] }: Clause, argument: number): boolean {
  const others = head.filter((_, index) => index !== argument).map(variableOf);
  const needsIt = guard.every((test) =>
    inputsOf(test).some((term) => term.kind === "variable" && !others.includes(term)),
  );
  return needsIt && !others.includes(undefined) && new Set(others).size === others.length;
}

/** Jumps to the chain whose word is in the register. The chains are in rising order. */
function search(code: Emitter, register: string, chains: readonly (readonly [number, Chain])[], none: string): void {
  if (chains.length <= MOST_IN_TURN) {
    for (const [word, { label }] of chains) code.emit(`beq ${register}, ${code.constant(word, "t0")}, ${label}`);
    return code.emit(`jmp ${none}`);
  }
  const middle = chains.length >> 1;
  const upper = code.newLabel();
  code.emit(`bge ${register}, ${code.constant(chains[middle][0], "t0")}, ${upper}`);
  search(code, register, chains.slice(0, middle), none);
  code.label(upper);
  search(code, register, chains.slice(middle), none);
}

function compileBlock(
  compiler: ClauseCompiler,
  block: readonly Clause[],
  argument: number,
  earlier: boolean,
  isLast: boolean,
): void {
  const { code, names } = compiler.context;
  const [unbound, after] = [code.newLabel(), code.newLabel()];
  const register = code.read(code.argumentHome(argument), "a0");
  const lists: Chain = { label: code.newLabel(), clauses: [] };
  const chains = new Map<number, Chain>();
  for (const clause of block) {
    const pattern = clause.head[argument];
    if (pattern.kind === "cons" || pattern.kind === "variable") {
      lists.clauses.push(clause);
      continue;
    }
    const word =
      pattern.kind === "structure"
        ? names.functor(pattern.name, pattern.args.length, clause.place)
        : names.constant(pattern);
    if (!chains.has(word)) chains.set(word, { label: code.newLabel(), clauses: [] });
    chains.get(word)!.clauses.push(clause);
  }
  const compileChain = ({ label, clauses }: Chain): void => {
    code.label(label);
    clauses.reduce((mayWait, clause) => compiler.clause(clause, mayWait, argument), earlier);
    code.emit(`jmp ${after}`);
  };

  // Lists come first, so that a loop over a list takes no branch but its last call.
  if (lists.clauses.length > 0) {
    const other = code.newLabel();
    code.place = lists.clauses[0].place;
    code.emit(`expect ${register}, list, ${other}`);
    compileChain(lists);
    code.label(other);
  }
  code.place = block[0].place;
  code.emit(`deref ${register}`, `bis ${register}, ref, ${unbound}`);
  if (lists.clauses.length > 0) code.emit(`bis ${register}, list, ${lists.label}`);
  const hasStructures = block.some(({ head }) => head[argument].kind === "structure");
  if (hasStructures) code.emit(`mov t1, ${register}`, `bnot t1, struct, . + 2`, "ld t1, [t1]");
  const sorted = [...chains].sort(([one], [other]) => one - other);
  search(code, hasStructures ? "t1" : register, sorted, after);
  for (const chain of chains.values()) compileChain(chain);

  // No clause of the block can commit now. If one cannot be ruled out either, it speaks for all.
  code.label(unbound);
  const decisive = block.find((clause) => dependsOnlyOn(clause, argument));
  if (decisive && isLast && !earlier) code.emit(`mov a0, ${register}`, "jmp wait_for");
  else
    (decisive ? [decisive] : block).forEach((clause, index) =>
      compiler.waiting(clause, earlier || index > 0, argument),
    );
  code.label(after);
}

/** A group of clauses is tried only when all before it have failed, and so have left the wait list empty. */
export function compileClauses(compiler: ClauseCompiler, clauses: readonly Clause[]): void {
  const starts = [...clauses.keys()].filter((index) => index === 0 || clauses[index].otherwise);
  starts.forEach((start, index) => {
    if (index > 0) compiler.context.code.emit("bne kept, scratch, no_clause_matched", "mov waits, scratch");
    compileGroup(compiler, clauses.slice(start, starts.at(index + 1)));
  });
}

function compileGroup(compiler: ClauseCompiler, clauses: readonly Clause[]): void {
  let mayWait = false;
  for (let start = 0; start < clauses.length;) {
    const { argument, end } = longestBlock(clauses, start, compiler.context.code.convention.arguments);
    if (end > start) compileBlock(compiler, clauses.slice(start, end), argument, mayWait, end === clauses.length);
    mayWait = end > start || compiler.clause(clauses[start], mayWait);
    start = Math.max(end, start + 1);
  }
}
