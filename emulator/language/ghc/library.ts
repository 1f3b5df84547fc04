/** KL1's built-in predicates of bodies, written in GHC. Each `$` stands for the library's prefix. */
import { LIBRARY, libraryName } from "../origin.js";
import type { Source } from "../source.js";
import { spell } from "../spelling.js";
import { MAX_INTEGER, STRING, VECTOR } from "../term.js";
import { FAN_OUT, TREE } from "../vectors.js";
import { NodeKind, Request } from "./input.js";

/** firmware/unired/kl1/vectors.s has code for six levels. */
const MOST_ELEMENTS = 2 ** 24;

/** A guard's `$name` is the probe. A goal fails in its first predicate if it can, for that tells the user's line. */
const TERMS = `
$functor(T, Name, Arity) :- $functor(T, F, N) | Name = F, Arity = N.
$arg(K, T, A) :- $arg(K, T, X) | A = X.
$setarg(K, T, New, T1) :- $setarg(K, T, New, X) | T1 = X.
$setarg(K, T, Old, New, T1) :- $arg(K, T, A), $setarg(K, T, New, X) | Old = A, T1 = X.
$compare(X, Y, R) :- $order(X, Y, C) | R = C.
$hash(X, H) :- $hash(X, V) | H = V.
$current_priority(P) :- $current_priority(V) | P = V.

$new_functor(T, Name, 0) :- $functor(Name, _, 0) | T = Name.
$new_functor(T, Name, N) :- atom(Name), N > 0 | $repeat(N, 0, [], Args), $structure(Name, N, Args, T).
$=..(T, [Name|Args]) :- $functor(Name, _, 0) | $length(Args, 0, N), $structure(Name, N, Args, T).

$structure(Name, 0, _, T) :- T = Name.
$structure('.', 2, [A, B], T) :- T = [A|B].
otherwise.
$structure(Name, N, Args, T) :- $pack(Name, N, Args, S, _) | T = S.

$length([], N, Length) :- Length = N.
$length([_|Xs], N, Length) :- $length(Xs, ~(N + 1), Length).

$repeat(0, _, Tail, List) :- List = Tail.
$repeat(N, X, Tail, List) :- N > 0 | $repeat(~(N - 1), X, [X|Tail], List).
`;

/** See vectors.ts for the shapes. A new vector of zeros shares all its full nodes of one level. */
const VECTORS = `
$vector(V, N) :- $vector(V, L) | N = L.
$vector_element(V, K, E) :- $vector_element(V, K, X) | E = X.
$set_vector_element(V, K, New, V1) :- $set_vector_element(V, K, New, X) | V1 = X.
$set_vector_element(V, K, Old, New, V1) :- $vector_element(V, K, E), $set_vector_element(V, K, New, X) | Old = E, V1 = X.

$new_vector(V, 0) :- V = TREE(0, 0).
$new_vector(V, N) :- N > 0, N =< ${MOST_ELEMENTS} | $zeros(N, 0, 0, Root), $rooted(N, Root, V).
$new_vector(V, []) :- V = TREE(0, 0).
$new_vector(V, [X|Xs]) :- $length(Xs, 1, N), $levels(N, [X|Xs], Root), $rooted(N, Root, V).

$rooted(N, Root, V) :- N =< FAN, wait(Root) | V = Root.
$rooted(N, Root, V) :- N > FAN, wait(Root) | V = TREE(N, Root).

$zeros(N, Full, Last, Root) :- N =< FAN | $node(N, Full, Last, Root).
$zeros(N, Full, Last, Root) :- N > FAN, M := N - 1 |
    $node(FAN, Full, Full, Full1), $node(~(M mod FAN + 1), Full, Last, Last1), $zeros(~(M / FAN + 1), Full1, Last1, Root).
$node(N, Full, Last, Node) :- wait(Full), wait(Last) | $repeat(~(N - 1), Full, [Last], Parts), $nodes(N, Parts, [Node]).

$levels(N, Parts, Root) :- N =< FAN | $nodes(N, Parts, [Root]).
$levels(N, Parts, Root) :- N > FAN | $levels(~((N - 1) / FAN + 1), Nodes, Root), $nodes(N, Parts, Nodes).
$nodes(N, Parts, Nodes) :- N =< FAN, $pack(NODE, N, Parts, Node, _) | Nodes = [Node].
$nodes(N, Parts, Nodes) :- N > FAN, $pack(NODE, FAN, Parts, Node, Rest) | Nodes = [Node|More], $nodes(~(N - FAN), Rest, More).

$elements(_, From, To, Tail, List) :- From >= To | List = Tail.
$elements(V, From, To, Tail, List) :- From < To, K := To - 1, $vector_element(V, K, E) | $elements(V, From, K, [E|Tail], List).
$slice(V, From, To, Slice) :- $new_vector(Slice, List), $elements(V, From, To, [], List).
`;

const STRINGS = `
$string(STRING(V), N, Bits) :- $vector(V, L) | N = L, Bits = 8.
$string_element(STRING(V), K, C) :- $vector_element(V, K, X) | C = X.
$set_string_element(STRING(V), K, C, S) :- C >= 0, C < 256, $set_vector_element(V, K, C, X) | S = STRING(X).

$new_string(S, N, 8) :- N >= 0, N =< ${MOST_ELEMENTS} | $new_vector(V, N), S = STRING(V).
$new_string(S, [], 8) :- S = "".
$new_string(S, [C|Cs], 8) :- $bytes([C|Cs], [C|Cs], S).
$bytes([], All, S) :- $new_vector(V, All), S = STRING(V).
$bytes([C|Cs], All, S) :- C >= 0, C < 256 | $bytes(Cs, All, S).

$search_character(STRING(V), From, To, C, At) :- $vector(V, N), From >= 0, To =< N, integer(C) | $search(V, From, To, C, At).
$search(V, K, To, C, At) :- K < To, $vector_element(V, K, X), X =\\= C | $search(V, ~(K + 1), To, C, At).
$search(_, K, To, _, At) :- K >= To | At = -1.
otherwise.
$search(_, K, _, _, At) :- At = K.
`;

/** The methods of generic:, which take a string or a vector. */
const METHODS = `
$size(STRING(V), N) :- $vector(V, L) | N = L.
$size(V, N) :- $vector(V, L) | N = L.
$element_size(STRING(_), Bits) :- Bits = 8.
$element(STRING(V), K, E) :- $vector_element(V, K, X) | E = X.
$element(V, K, E) :- $vector_element(V, K, X) | E = X.
$set_element(STRING(V), K, C, S) :- C >= 0, C < 256, $set_vector_element(V, K, C, X) | S = STRING(X).
$set_element(V, K, New, V1) :- $set_vector_element(V, K, New, X) | V1 = X.
$set_element(X, K, Old, New, X1) :- $element(X, K, Old), $set_element(X, K, New, X1).
$split(STRING(V), At, Low, High) :- $vector(V, N), At >= 0, At =< N | Low = STRING(L), High = STRING(H), $split(V, At, L, H).
$split(V, At, Low, High) :- $vector(V, N), At >= 0, At =< N | $slice(V, 0, At, Low), $slice(V, At, N, High).
$join(STRING(Low), STRING(High), S) :- S = STRING(V), $join(Low, High, V).
$join(Low, High, V) :- $vector(Low, M), $vector(High, N) |
    $new_vector(V, List), $elements(High, 0, N, [], Tail), $elements(Low, 0, M, Tail, List).
`;

/** The rank of the merger that writes the output. */
const TOP = MAX_INTEGER;

/**
 * A tree of two-way mergers. An inner one that has a single input left steps aside, so any stream may end in a vector.
 *
 * A loop that adds one input after another would make the tree a chain. So a merger of rank 0 whose input splits steps
 * aside too, and ends its output in `$grown(Growing, Others, Rank)`. Those above it join the others of equal rank, as
 * a binary counter carries, and the depth stays logarithmic.
 */
const MERGER = `
$merge([X|Xs], Out) :- Out = [X|Rest], $merge(Xs, Rest).
$merge([], Out) :- Out = [].
$merge({}, Out) :- Out = [].
$merge(NODE(Xs, Ys), Out) :- $merge(Xs, Ys, Out, ${TOP}).
$merge($grown(Xs, Ys, _), Out) :- $merge(Xs, Ys, Out, ${TOP}).
$merge(V, Out) :- $vector(V, N) | $halves(V, 0, N, Out, ${TOP}).

$merge([X|Xs], Ys, Out, Rank) :- Out = [X|Rest], $merge(Ys, Xs, Rest, Rank).
$merge(Xs, [Y|Ys], Out, Rank) :- Out = [Y|Rest], $merge(Xs, Ys, Rest, Rank).
$merge(End, Ys, Out, Rank) :- wait(End) | $input_ends(End, Ys, Out, Rank).
$merge(Xs, End, Out, Rank) :- wait(End) | $input_ends(End, Xs, Out, Rank).

$input_ends([], Ys, Out, ${TOP}) :- $merge(Ys, Out).
$input_ends([], Ys, Out, Rank) :- Rank < ${TOP} | Out = Ys.
$input_ends({}, Ys, Out, Rank) :- $input_ends([], Ys, Out, Rank).
$input_ends(NODE(As, Bs), Ys, Out, 0) :- Out = $grown(Xs, Ys, 1), $merge(As, Bs, Xs, 0).
$input_ends(NODE(As, Bs), Ys, Out, Rank) :- Rank > 0 | $merge(Xs, Ys, Out, Rank), $merge(As, Bs, Xs, 0).
$input_ends($grown(As, Bs, R), Ys, Out, Rank) :- R < Rank | $merge(Xs, Ys, Out, Rank), $merge(As, Bs, Xs, R).
$input_ends($grown(As, Bs, R), Ys, Out, Rank) :- R >= Rank | Out = $grown(As, Xs, ~(R + 1)), $merge(Bs, Ys, Xs, R).
$input_ends(V, Ys, Out, 0) :- $vector(V, N) | Out = $grown(Xs, Ys, 1), $inputs(V, 0, N, Xs).
$input_ends(V, Ys, Out, Rank) :- Rank > 0, $vector(V, N) | $merge(Xs, Ys, Out, Rank), $inputs(V, 0, N, Xs).

$halves(V, K, N, Out, Rank) :- Half := N >> 1 |
    $inputs(V, K, Half, Xs), $inputs(V, ~(K + Half), ~(N - Half), Ys), $merge(Xs, Ys, Out, Rank).
$inputs(_, _, 0, Out) :- Out = [].
$inputs(V, K, 1, Out) :- $vector_element(V, K, In) | Out = In.
$inputs(V, K, N, Out) :- N > 1 | $halves(V, K, N, Out, 0).
`;

/** A stream's style, ghc or kl1, is that of the file that opened it. output.ts says what the host makes of `$out`. */
const OUTPUT = `
$print(T) :- write($out(stdout, kl1, print, T), _).

$klicio([], _).
$klicio([Request|Requests], Style) :- $request(Request, Style), $klicio(Requests, Style).
$request(stdout(R), Style) :- R = normal(S), $stdout(true, S, stdout, Style).
$request(stderr(R), Style) :- R = normal(S), $stdout(true, S, stderr, Style).
$request(stdin(R), _) :- R = normal(S), $stdin(true, S).
$outstream(S) :- $stdout(true, S, stdout, kl1).

$stdout(true, [], _, _).
$stdout(true, [Message|S], To, Style) :- $stdout(Done, S, To, Style), $message(Message, To, Style, Done).
$message(putt(T), To, Style, Done) :- write($out(To, Style, term, T), Done).
$message(puttq(T), To, _, Done) :- write($out(To, kl1, term, T), Done).
$message(print(T), To, _, Done) :- write($out(To, kl1, plain, T), Done).
$message(nl, To, Style, Done) :- write($out(To, Style, character, 10), Done).
$message(putc(C), To, Style, Done) :- integer(C) | write($out(To, Style, character, C), Done).
$message(fwrite(S), To, Style, Done) :- write($out(To, Style, text, S), Done).
$message(puts(S), To, Style, Done) :- write($out(To, Style, text, S), Done).
$message(fwrite(STRING(V), N), To, Style, Done) :- $vector(V, L) | write($out(To, Style, text, STRING(V)), Done), $after(Done, L, N).
$message(fflush(R), _, _, Done) :- R = 0, Done = true.
$message(fclose(R), _, _, Done) :- R = 0, Done = true.
$message(sync(R), _, _, Done) :- R = 0, Done = true.
$message(flush, _, _, Done) :- Done = true.
$message(C, To, _, Done) :- integer(C) | write($out(To, kl1, character, C), Done).

$after(Done, Value, X) :- wait(Done) | X = Value.
`;

/** The host parses a term for gett, and the machine builds it from the table that input.ts describes. */
const INPUT = `
$stdin(Done, []) :- wait(Done) | true.
$stdin(Done, [Message|S]) :- wait(Done) | $stdin(Next, S), $input(Message, Next).
$input(getc(C), Done) :- $read(${Request.Byte}, 0, Done), $after(Done, Done, C).
$input(ungetc(C), Done) :- integer(C) | $read(${Request.PutBack}, C, Done).
$input(feof(R), Done) :- $read(${Request.AtEnd}, 0, Done), $after(Done, Done, R).
$input(fread(Most, S), Done) :- Most >= 0 | $fread(Most, Bytes, Done), $new_string(S, Bytes, 8).
$input(gett(T), Done) :- $read(${Request.Term}, 0, Done), $gett(Done, T).
$input(fclose(R), Done) :- R = 0, Done = true.
$input(sync(R), Done) :- R = 0, Done = true.

$fread(0, Bytes, Done) :- Bytes = [], Done = true.
$fread(N, Bytes, Done) :- N > 0 | $read(${Request.Byte}, 0, C), $fread(C, N, Bytes, Done).
$fread(-1, _, Bytes, Done) :- Bytes = [], Done = true.
$fread(C, N, Bytes, Done) :- C >= 0 | Bytes = [C|More], $fread(~(N - 1), More, Done).

$gett(Table, T) :- integer(Table) | $read(Table, 0, N), $fresh(N, List), $new_vector(Vars, List), $part(Table, 1, Vars, T).
$fresh(0, List) :- List = [].
$fresh(N, List) :- N > 0 | List = [_|More], $fresh(~(N - 1), More).
$part(Table, At, Vars, T) :- integer(At) | $read(Table, At, Kind), $read(Table, ~(At + 1), X), $part(Kind, X, Table, At, Vars, T).
$part(${NodeKind.Variable}, K, _, _, Vars, T) :- $vector_element(Vars, K, X) | T = X.
$part(${NodeKind.Cons}, _, Table, At, Vars, T) :- T = [A|B], $parts(2, Table, At, Vars, [A, B]).
$part(N, Name, Table, At, Vars, T) :- N >= 0, wait(Name) | $parts(N, Table, At, Vars, Args), $named(N, Name, Args, T).
$named(0, X, _, T) :- T = X.
$named(N, Name, Args, T) :- $pack(Name, N, Args, S, _) | T = S.
$parts(0, _, _, _, Args) :- Args = [].
$parts(N, Table, At, Vars, Args) :- N > 0 |
    Args = [A|More], $read(Table, ~(At + 2), Child), $part(Table, Child, Vars, A), $parts(~(N - 1), Table, ~(At + 1), Vars, More).
`;

const WORDS: Readonly<Record<string, string>> = {
  TREE: spell(TREE),
  STRING: spell(STRING),
  NODE: spell(VECTOR),
  FAN: String(FAN_OUT),
};

export const LIBRARY_SOURCE: Source = {
  name: LIBRARY,
  text: [TERMS, VECTORS, STRINGS, METHODS, MERGER, OUTPUT, INPUT]
    .join("")
    .replace(/\$(\w+|=\.\.)|\b(?:TREE|STRING|NODE|FAN)\b/g, (word, name?: string) =>
      name ? spell(libraryName(name)) : WORDS[word],
    ),
};
