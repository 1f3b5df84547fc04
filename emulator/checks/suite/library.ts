/** The FLENG predicates that generated programs are built from. Each makes the same reductions under any schedule. */

const TEXT = `
range(0, _, L) :- L = [].
range(#N, X, L) :- L = [X|T], M is N - 1, range(M, N, T).

sum([], S0, S) :- S = S0.
sum([X|T], S0, S) :- S1 is (S0 * 3 + X) mod 1009, sum(T, S1, S).

total([], S0, S) :- S = S0.
total([X|T], S0, S) :- S1 is S0 + X, total(T, S1, S).

append([], B, C) :- C = B.
append([X|A], B, C) :- C = [X|D], append(A, B, D).

reverse([], Acc, R) :- R = Acc.
reverse([X|T], Acc, R) :- reverse(T, [X|Acc], R).

split([], _, A, B) :- A = [], B = [].
split([X|T], P, A, B) :- compute(<, X, P, Less), place(Less, X, T, P, A, B).

place(true, X, T, P, A, B) :- A = [X|C], split(T, P, C, B).
place(false, X, T, P, A, B) :- B = [X|C], split(T, P, A, C).

merge([X|A], B, C) :- C = [X|D], merge(B, A, D).
merge(A, [X|B], C) :- C = [X|D], merge(B, A, D).
merge([], [], C) :- C = [].

demand(0, Slots, L) :- Slots = [], L = [].
demand(#N, Slots, L) :- Slots = [X|T], L = [X|U], M is N - 1, demanded(X, M, T, U).

demanded(#_, N, Slots, L) :- demand(N, Slots, L).

supply([], _).
supply([X|T], N) :- X = N, M is N + 1, supply(T, M).

take(0, _, L) :- L = [].
take(#N, [X|T], L) :- L = [X|U], M is N - 1, take(M, T, U).

ring([], Start, End, Done) :- unify(Done, End, Start).
ring([#X|T], Start, End, Done) :- End = [X|Next], ring(T, Start, Next, Done).

match(#_, #_, A, B, R) :- unify(R, A, B).

same(X, X, R) :- R = same.

chain(0, A, B) :- A = B.
chain(#D, A, B) :- E is D - 1, chain(E, A, M), chain(E, B, M).

after(0, X, V) :- X = V.
after(#N, X, V) :- M is N - 1, after(M, X, V).

race(0, #K, V, Wins) :- unify(R, V, won(K)), score(R, Wins).
race(#D, #K, V, Wins) :- E is D - 1, J is K + (1 << E), race(E, K, V, A), race(E, J, V, B), Wins is A + B.

score(true, N) :- N = 1.
score(false, N) :- N = 0.

either(#_, _, _, X, R) :- R = X.
either(_, #_, _, X, R) :- R = X.
either(_, _, #_, X, R) :- R = X.

pester(0, _, X, R) :- R = X.
pester(#N, Never, X, R) :- M is N - 1, either(Never, _, M, M, K), pester(K, Never, X, R).

watch(0, V, N) :- seen(V, N).
watch(#D, V, N) :- E is D - 1, watch(E, V, A), watch(E, V, B), N is A + B.

seen(#_, N) :- N = 1.

share(0, T, R) :- R = T.
share(#D, T, R) :- E is D - 1, share(E, s(T,T), R).

nest(0, T, R) :- R = T.
nest(#N, T, R) :- M is N - 1, nest(M, n(T,N), R).

tree(0, X, T) :- T = X.
tree(#D, X, T) :- E is D - 1, T = s(L,R), tree(E, X, L), tree(E, X, R).

tour(0, X, L) :- L = [X].
tour(#N, X, L) :- L = [N|T], M is N - 1, call_at(tour(M, X, T), M).

churn(0, _, X, R) :- R = X.
churn(#N, _, X, R) :- M is N - 1, churn(M, j([N,N,N,N,N,N,N,N],j(M,M,M,M,M,M,M,M,M,M,M,M,M,M,M,M,M,M,M,M,X)), X, R).

ground([H|T], G0, G) :- ground(H, G0, G1), ground(T, G1, G).
ground(f(A), G0, G) :- ground(A, G0, G).
ground(s(A,B), G0, G) :- ground(A, G0, G1), ground(B, G1, G).
ground(n(A,B), G0, G) :- ground([A|B], G0, G).
ground(h(A,B,C), G0, G) :- ground([A,B|C], G0, G).
ground(#_, G0, G) :- G = G0.
`;

/** The clauses of each predicate, by its name. */
const PREDICATES = new Map(
  TEXT.trim()
    .split("\n\n")
    .map((clauses) => [/^\w+/.exec(clauses)![0], clauses]),
);

/** The text, and the predicates that it and the goal need. */
export function withLibrary(text: string, goal = ""): string {
  const needed = new Set([goal, text]);
  for (const clauses of needed) {
    for (const [, name] of clauses.matchAll(/(\w+)\(/g)) if (PREDICATES.has(name)) needed.add(PREDICATES.get(name)!);
  }
  return `${[...needed].slice(1).join("\n")}\n`;
}
