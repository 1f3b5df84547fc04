/** The FLENG that translated programs call. Each `$` stands for the library's prefix. Only what is used is linked. */
import { LIBRARY, libraryName } from "../origin.js";
import type { Source } from "../source.js";
import { spell } from "../spelling.js";

/**
 * The steps of examination.ts. Each takes a verdict first and gives one last, and does nothing unless the first is
 * `true`. None waits for a variable of the program, apart from the watchers.
 */
const STEPS = `
$watch(#_, Go) :- Go = go.
$watch(_, go).
$watch_pair(X, X, Go) :- Go = go.
$watch_pair(_, _, go).

$all(#V, [], R) :- R = V.
$all(#_, [false|Vs], R) :- $all(false, Vs, R).
$all(true, [#V|Vs], R) :- $all(V, Vs, R).
$all(#V, [#_|Vs], R) :- $all(V, Vs, R).

$either(false, Earlier, R) :- R = Earlier.
$either(#V, _, R) :- R = V.

$after(#_, V, R) :- R = V.

$bound(true, [#_|Xs], Go, R) :- $bound(true, Xs, Go, R).
$bound(true, [X|_], Go, R) :- $watch(X, Go), R = wait.
$bound(#V, _, _, R) :- R = V.

$typed(true, [X|Xs], Sample, R) :- compute(sametype, X, Sample, V), $typed(V, Xs, Sample, R).
$typed(#V, _, _, R) :- R = V.

$compute(true, Op, X, Y, Z, R) :- compute(Op, X, Y, Z), $after(Z, true, R).
$compute(#V, _, _, _, _, R) :- R = V.

$compare(true, Op, X, Y, R) :- compute(Op, X, Y, R).
$compare(#V, _, _, _, R) :- R = V.

$open(true, #X, Shape, _, R) :- unify(R, Shape, X).
$open(true, X, _, Go, R) :- $watch(X, Go), R = wait.
$open(#V, _, _, _, R) :- R = V.

$differ_now(X, Y, R) :- $equal(true, X, Y, go, V), $not(V, R).
$differ(true, X, Y, Go, R) :- $equal(true, X, Y, Go, V), $not(V, R).
$differ(#V, _, _, _, R) :- R = V.
$not(true, R) :- R = false.
$not(false, R) :- R = true.
$not(wait, R) :- R = wait.

$equal(true, X, X, _, R) :- R = true.
$equal(true, X, Y, Go, R) :- $walk(X, Y, Go, R).
$equal(#V, _, _, _, R) :- R = V.

$rest(true, X, Y, Go, R) :- $walk(X, Y, Go, R).
$rest(false, _, _, _, R) :- R = false.
$rest(wait, X, Y, Go, R) :- $equal(true, X, Y, Go, V), $all(wait, [V], R).

$walk($any, _, _, R) :- R = true.
$walk(_, $any, _, R) :- R = true.
$walk([A|As], [B|Bs], Go, R) :- $equal(true, A, B, Go, V), $rest(V, As, Bs, Go, R).
$walk(X, X, _, R) :- R = true.
$walk(#X, #Y, Go, R) :- $walk_structures(X, Y, Go, R).
$walk(#_, Y, Go, R) :- $watch(Y, Go), R = wait.
$walk(X, #_, Go, R) :- $watch(X, Go), R = wait.
$walk(X, Y, Go, R) :- $watch(X, Go), $watch(Y, Go), $watch_pair(X, Y, Go), R = wait.
`;

/** Standard output. See output.ts for what the host makes of `put` and `putc`. */
const OUTPUT = `
$klicio([]).
$klicio([Request|Requests]) :- $request(Request), $klicio(Requests).
$request(stdout(R)) :- unify(true, R, normal(S)), $stdout(true, S).

$stdout(true, []).
$stdout(true, [Message|S]) :- $message(Message, Done), $stdout(Done, S).
$message(putt(T), Done) :- write($put(T), Done).
$message(fwrite(T), Done) :- write($put(T), Done).
$message(putc(C), Done) :- compute(+, C, 0, Code), write($putc(Code), Done).
$message(nl, Done) :- write('', Done).
`;

export type Functor = readonly [name: string, arity: number];

function expand(text: string): string {
  return text.replace(/\$(\w+)/g, (_, name: string) => spell(libraryName(name)));
}

/** FLENG cannot take an unknown structure apart, so comparing needs a clause for each of the program's functors. */
export function librarySource(functors: readonly Functor[]): Source {
  const [head, body] = [expand("$walk_structures"), expand("$walk")];
  const clauses = functors.map(([name, arity]) => {
    const [a, b] = ["A", "B"].map((letter) => Array.from({ length: arity }, (_, at) => letter + at).join(", "));
    return `${head}(${spell(name)}(${a}), ${spell(name)}(${b}), Go, R) :- ${body}([${a}], [${b}], Go, R).\n`;
  });
  return { name: LIBRARY, text: `${expand(OUTPUT + STEPS)}${clauses.join("")}${head}(_, _, _, R) :- R = false.\n` };
}
