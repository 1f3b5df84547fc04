/** KL1's notation and built-in predicates: on the machine under both presets, in the interpreter, and from a listing. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inputOf } from "../../language/ghc/input.js";
import { built, PATIENT, ROOT, runMachine, scratchFile } from "../kits/machine.testkit.js";

const { interpret } = built<typeof import("../../language/interpreter.js")>("language/interpreter.js");
const { loadProgram } = built<typeof import("../../language/program.js")>("language/program.js");
const { printProgram } = built<typeof import("../../language/listing.js")>("language/listing.js");

const HELPERS = `
later(0, X, V) :- X = V.
later(N, X, V) :- N > 0 | later(~(N - 1), X, V).
count(From, To, L) :- From >= To | L = [].
count(From, To, L) :- From < To | L = [From|T], count(~(From + 1), To, T).
show(T) :- klicio:klicio([stdout(normal([putt(T), nl]))]).
order(X, Y, R) :- compare(X, Y, C) | ( C < 0 -> R = less ; C > 0 -> R = more ; C =:= 0 -> R = same ).`;

const LONG = "abcdefghijklmnopqrstuvwxyz";
const upTo = (length: number): string => Array.from({ length }, (_, index) => index).join(",");

/** POSIX's nrand48, seeded as KLIC does. */
function randomNumbers(count: number, range: number, seed: number): number[] {
  const numbers: number[] = [];
  let state = [0, 8, 16].reduce((high, shift) => (high << 16n) | BigInt((seed >> shift) & 0xffff), 0n);
  while (numbers.length < count) {
    state = BigInt.asUintN(48, 0x5deece66dn * state + 11n);
    const draw = Number(state >> 17n);
    if (draw < Math.floor((2 ** 31 - 1) / range) * range) numbers.push(draw % range);
  }
  return numbers;
}

/** A program with a main/0, what it prints without the last newline, and its input. */
const PROGRAMS: Readonly<Record<string, readonly [string, string, string?]>> = {
  "numbers after a minus, and operators that print": [
    `main :- X=#"a", show([X, -#"a", -16#"ff", 3 - 1, - 1, 1 - -1, a:b-c, (a:b)-c, 2*3 mod 4, (2*3) mod 4, mode, f(++), a++]).`,
    "[97,-97,-255,3-1,-1,1- -1,a:b-c,(a:b)-c,2*3 mod 4,(2*3) mod 4,mode,f(++),++(a)]",
  ],
  "random numbers that several goals read, in ranges that make draws be repeated": [
    `main :- generic:new(random_numbers, Rs, 126400000, -77), take(40, Rs, A), take(40, Rs, A)@node(1), take(9, Rs, _)@node(2),
       generic:new(random_numbers, Ss, 6), Ss = [B, C|_], generic:new(random_numbers, Ts, 1, 3), take(2, Ts, D), show([A, B, C, D]).
     take(0, _, L) :- L = [].
     take(N, [X|Xs], L) :- N > 0 | L = [X|T], take(~(N - 1), Xs, T).`,
    `[[${randomNumbers(40, 126400000, -77)}],${randomNumbers(2, 6, 0)},[0,0]]`,
  ],
  "an order of vectors that is by elements at any length, and apart from other structures": [
    `main :- order({${upTo(20)}}, {0, 2}, A), order({0, 1}, {${upTo(20)}}, B), order({${upTo(40)}}, {${upTo(17)}}, C), order({}, {_}, D),
       order(f({${upTo(18)}}, b), f({${upTo(18)}}, a), E), order({1}, m(1), F), order({${upTo(17)}}, m(1), F), order("b", "${LONG}", G),
       later(9, X, 5), order({1, X}, {1, 4, 0}, H), show([A, B, C, D, E, G, H]).`,
    "[less,less,more,less,more,more,more]",
  ],
  "a search to either side, up to the ends and past them": [
    `main :- search_character("abab", 3, 0, 0'a, A), search_character("abab", 1, 1, 0'a, B), search_character("", 0, -1, 0'a, C),
       search_character("abab", 0, 4, 0'c, D), show([A, B, C, D]).`,
    "[2,-1,-1,-1]",
  ],
  "terms in backquotes, and => among other goals": [
    ":- with((K = 7)).\nmain :- p+[]+L, show([``(f(~(1 + 2))), `(f(K)), L, '=>'(a, (b, c))]).\np-S :- 1 => S, 2 => S.",
    "[f(~(1+2)),f(7),[2,1],(a=>(b,c))]",
  ],
  "the streams of Ueda's system": [
    "main :- instream([read(T), get0(C), writeq(T), tab(0), tab(1), write(T), put(C), read(E), write(E), nl]).",
    "f('A b',1+2) f(A b,1+2)xend_of_file",
    "f('A b', 1 + 2). x",
  ],
  "strings of bytes": [
    String.raw`main :- S = "é\0011\x41\n", ( string(S, N, 8) -> show([N, S, "\303\251"]) ).`,
    String.raw`[6,"é\0011A\n","é"]`,
  ],
  "the plain form of print": [
    `main :- builtin:print(f('A b', "s t", 1+2, [-(1)|{a}])).`,
    `f(A b,"s t",+(1,2),[-(1)|{a}])`,
  ],
  "values in heads and guards": [
    `:- with((Two = 2)).\n:- with((Four = ~(Two * 2))).
     main :- p(3, 4, A), p(3, 5, B), q({a, b}, 0, C), show([A, B, C, Four]).
     p(X, ~(X + 1), R) :- R = next.\notherwise.\np(_, _, R) :- R = no.
     q(V, K, R) :- vector_element(V, ~(K + 1), E) | R = E.`,
    "[next,no,b,4]",
  ],
  "argument pairs through guards, conditionals, modules and pragmas": [
    `main :- p+[1, 2, -3]+[]+0+Sum+[]+Seen, show(Sum-Seen).
     p-In-_Sum-_Seen :- In = [] | true.
     p-In-Sum-Seen :- In <= X | ( X > 0 -> Sum += X, (X => Seen) ; otherwise ; true -> main:twice-Sum@lower_priority ), p-In-Sum-Seen.
     twice-N :- N *= 2.`,
    "6-[2,1]",
  ],
  "\\= on strings and vectors": [
    `main :- p("a", "b", A), p("${LONG}", "${LONG}", B), p({1}, {2}, C), p({}, {${upTo(17)}}, D), p(f(_), X, E), later(9, X, f(1)),
       ( X \\= f(2) -> F = differ ; otherwise ; true -> F = alike ), show([A, B, C, D, E, F]).
     p(X, Y, R) :- X \\= Y | R = differ.\notherwise.\np(_, _, R) :- R = alike.`,
    "[differ,alike,alike,differ,alike,alike]",
  ],
  "an order that waits only for what it reads": [
    `main :- order(f(1, _), f(2, _), A), order([g(X, X), h(Y)], [g(X, X), h(2)], B), later(9, Y, 3), order(apple, pear, C),
       order("b", "${LONG}", D), order("${LONG}", "${LONG}a", E), order(-5, 3, F), order(f(f(f(1, 1), 2), 3), f(f(f(1, 1), 2), 3), G),
       show([A, B, C, D, E, F, G]).`,
    "[less,more,less,more,less,less,same]",
  ],
  "an order on cyclic terms": [
    "main :- X = [a, b|X], Y = [a, b, a, b|Y], Z = [a, b, a, c|Z], order(X, Y, A), order(X, Z, B), show([A, B]).",
    "[same,less]",
  ],
  "a string of two lines": ['main :- show("a\r\nb").', '"a\\nb"'],
  "equal hashes for equal terms, however they were made": [
    `main :- new_string(S, [0'a, C], 8), later(5, C, 0'b), p(f(1, [S]), f(1, ["ab"]), A), p("ab", "ba", B), show([A, B]).
     p(X, Y, R) :- hash(X, H), hash(Y, H), H >= 0 | R = same.\notherwise.\np(_, _, R) :- R = other.`,
    "[same,other]",
  ],
  "functors of lists, strings and wide structures": [
    `main :- functor([a], F, N), functor("s", G, M), new_functor(C, '.', 2), setarg(2, [a|b], Old, [], L), new_functor(K, 7, 0),
       count(0, 40, Args), functor_table:'=..'(W, [w|Args]), setarg(39, W, x, W1), arg(39, W1, X), arg(40, W1, Y), arg(1, W1, Z),
       functor_table:'=..'(One, [a]), show([F, N, G, M, C, Old, L, K, X, Y, Z, One]).`,
    `['.',2,"s",0,[0|0],b,[a],7,x,39,0,a]`,
  ],
  "long vectors that unify with written ones, and split and join": [
    `main :- count(0, 40, L), new_vector(V, L), V = {${upTo(40)}}, generic:split(V, 17, Low, High), generic:join(Low, High, V),
       generic:split(V, 0, None, V), new_vector(Z, 17), generic:set_element(Z, 16, Old, x, Z1), generic:size(High, N),
       show([Low, None, Old, Z1, N]).`,
    `[{${upTo(17)}},{},0,{${"0,".repeat(16)}x},23]`,
  ],
  "vectors of every depth": [
    `main :- try([1, 16, 17, 256, 257, 4096, 4097, 65537, 1048577, 16777216], Rs), show(Rs).
     try([], Rs) :- Rs = [].
     try([N|Ns], Rs) :- Last := N - 1, Half := N / 2 |
       new_vector(V0, N), set_vector_element(V0, Half, half, V1), set_vector_element(V1, Last, N, V2),
       check(V1, V2, Half, Last, R), Rs = [R|More], try(Ns, More).
     check(V1, V2, Half, Last, R) :- vector_element(V1, Half, half), vector_element(V2, Last, N), vector(V2, N),
       (Last =:= 0 ; vector_element(V1, Last, 0), vector_element(V2, Half, half), vector_element(V2, 0, 0)) | R = ok.`,
    `[${Array(10).fill("ok")}]`,
  ],
  "searching and changing strings": [
    `main :- S = "${LONG}", search_character(S, 0, 26, 0'z, A), search_character(S, 0, 25, 0'z, B), search_character(S, 3, 3, 0'd, C),
       generic:element(S, 20, D), generic:set_element(S, 25, 0'!, T), generic:string(T, N, Bits), generic:element_size(S, 8),
       generic:new(string, Z, 2, 8), new_string(E, [], 8), show([A, B, C, D, T, N, Bits, Z, E]).`,
    String.raw`[25,25,3,117,"abcdefghijklmnopqrstuvwxy!",26,8,"\000\000",""]`,
  ],
  "a merger that keeps each input's order while inputs come and go": [
    `main :- merge(In, Out), new_vector(Next, 60), grow(0, In), check(Out, Next, 0, N), show(N), merge({_, [a]}, _).
     grow(60, In) :- In = {}.
     grow(K, In) :- K < 60 | ( K mod 7 =:= 0 -> In = {More, [], Own} ; K mod 7 > 0 -> In = {Own, More} ),
       Own = [K-0|Rest], later(~((K * 37) mod 50), Rest, [K-1|{[K-2]}]), grow(~(K + 1), More).
     check([], _, N, R) :- R = N.
     check([K-I|Out], Next, N, R) :- vector_element(Next, K, I) | set_vector_element(Next, K, ~(I + 1), V), check(Out, V, ~(N + 1), R).`,
    "180",
  ],
  "priorities that are inherited, lowered and bound late": [
    `main :- own(A), own(B)@lower_priority, deep(C)@priority(P), later(9, P, 100), own(D)@priority(7)@node(1), show([A, B, C, D]).
     deep(R) :- own(R)@lower_priority(30).
     own(R) :- current_priority(P) | R = P.`,
    "[134217727,134217726,70,7]",
  ],
  "requests that are made at run time": [
    `main :- unix:unix(L), ask(L), unix:argc(0), unix:argv([]).
     ask(L) :- L = [stdout(R)|More], use(R), More = [].
     use(normal(S)) :- S = [fwrite("ab", N), 10, putc(~(N + 48)), nl, fclose(0)].`,
    "ab\n2",
  ],
  "bytes that are read, and put back": [
    `main :- klicio:klicio([stdin(normal([feof(A), getc(B), ungetc(0'x), fread(3, C), fread(30, D), feof(E), getc(F), fread(1, G)]))]),
       show([A, B, C, D, E, F, G]).`,
    `[0,97,"xbc","${LONG.slice(3)}",1,-1,""]`,
    LONG,
  ],
  "terms that are read": [
    `main :- klicio:klicio([stdin(normal([gett(A), gett(B), gett(C), gett(D)]))]), A = known(X, _, Y), X = 1, functor(B, F, _),
       show([Y, F, B, C, D]).`,
    `[1,new,new("a. b",'x. ',46,{${upTo(18)}},[-1|z]),a=..b,end_of_file]`,
    `known(X, _, X). % it's. \n new("a. b", 'x. ', 0'., /* . */ {${upTo(18)}}, [-1|z]).\na =.. b. /* end */\n`,
  ],
};

describe("the interpreter", () => {
  it.each(Object.entries(PROGRAMS))("runs %s, and its listing too", (_, [text, out, input = ""]) => {
    const program = loadProgram([{ name: "p.kl1", text: text + HELPERS }], "main");
    const listed = loadProgram([{ name: "p.fl", text: printProgram(program) }], "main");
    for (const each of [program, listed]) {
      const { status, output, error } = interpret(each, { input: inputOf(input) });
      expect({ status, output }, error).toEqual({ status: "finished", output: `${out}\n` });
    }
  });
});

describe.each(["paper", "unired2"])("under the preset %s", PATIENT, (preset) => {
  const run = (text: string, set: string[] = [], input = "", ius = "3", gcEvery = "6000") => {
    const files = [scratchFile("p.kl1", text + HELPERS)];
    const flags = { files, goal: "main", preset, ius, gcEvery, set: ["lmem.words=131072", "page.words=64", ...set] };
    return runMachine(flags, { input: inputOf(input) });
  };

  it.each(Object.entries(PROGRAMS))("the machine runs %s", (_, [text, out, input]) => {
    const result = run(text, [], input);
    expect({ exit: result.exit, out: result.out }, result.message).toEqual({ exit: 0, out: `${out}\n` });
  });

  it.each([
    [
      "main :-\n vector_element({a}, 1, _).",
      /vector_element\(\{a\},1,_1\) has an argument .* out of range \(in main\/0, .*:2\)$/,
    ],
    ['main :-\n set_string_element("a", 0, 256, _).', /set_string_element\("a",0,256,_1\) has an argument .*:2\)$/],
    ["main :-\n new_vector(_, -1).", /new_vector\(_1,-1\) has an argument .*:2\)$/],
    ["main :-\n arg(1, {a}, _).", /arg\(1,\{a\},_1\) has an argument .*:2\)$/],
    ["main :- merge({[a], oops}, _).", /merge\(oops\) needs a list or a vector/],
    ["main :- merge([a], [b]).", /\[(a|b).*=\[(a|b).* fails$/],
    ["main :- new_string(_, [1, a], 8).", /new_string\(_1,\[1,a\]\) needs a list of integers/],
    ["main :- new_functor(_, f, 63).", /new_functor\(_1,f,63\) needs an atom, and at most 62 arguments/],
    ["main :- klicio:klicio([stdin(normal([getwt(_)]))]).", /stdin\(getwt\(_1\)\) is not supported/],
    ["main :- generic:new(random_numbers, _, 0).", /random_numbers\(_1,0\) has an argument/],
    ["main :- P = high,\n main@priority(P).", /priority\(high\) is no integer \(in main\/0, .*:2\)$/],
    ["main :- klicio:klicio([stdin(normal([gett(_)]))]).", /gett\('expected .*, in f\(\.'\) cannot read a term/],
    ["main :- p(134217727).\np(X) :- X * 2 > 0 | true.", /overflow in _1:=134217727\*2 .*:2\); .*arithmetic\.wrap/],
  ])("says what is wrong in %j", (text, message) => {
    expect(run(text, [], "f(. ")).toMatchObject({ exit: 6, message: expect.stringMatching(message) });
  });

  it("multiplies, divides and shifts by variables and by constants as JavaScript does", () => {
    const numbers = [0, 1, 2, 3, 7, 8, 100, 8191, 8192, 12345, 67108864, 134217727, -1, -8, -9, -134217728];
    const exact = {
      "*": (x, y) => x * y,
      "/": (x, y) => Math.trunc(x / y),
      mod: (x, y) => x % y,
      ">>": (x, y) => x >> Math.min(y, 31),
    };
    const clauses = Object.entries(exact).flatMap(([operator, apply], op) =>
      numbers.flatMap((y, at) => {
        const rows = numbers.map((x) => [x, apply(x, y) + 0]).filter(([, z]) => Math.abs(z) < 2 ** 27);
        if (operator === ">>" && y < 0) return [];
        const [name, table] = [`p${op}_${at}`, rows.map(([x, z]) => `t(${x}, ${z})`)];
        return [
          [
            `${name}([${table}], ${y})`,
            `${name}([], _).
          ${name}([t(X, Z)|Ts], Y) :- Z =:= X ${operator} Y, Z =:= X ${operator} (${y}) | ${name}(Ts, Y).`,
          ],
        ];
      }),
    );
    const text = clauses.map(([goal, clause], at) => `m${at} :- ${goal}, m${at + 1}.\n${clause}`).join("\n");
    const result = run(`main :- m0.\n${text}\nm${clauses.length} :- show(ok).`, [], "", "1", "0");
    expect(result.out, result.message).toBe("ok\n");
  });

  it("runs on the firmware of version 0.1.0, with one priority and without input or wrapping", () => {
    const firmware = join(ROOT, "emulator/checks/released/6b62f0f/firmware");
    const old = (text: string, set: string[] = []) =>
      runMachine({ files: [scratchFile("p.kl1", text + HELPERS)], goal: "main", preset, ius: "2", firmware, set });
    const text = `main :- p("ab", R)@lower_priority, show(R).
      p(S, R) :- string(S, N, 8), N * N > 3, current_priority(P) | R = P.`;
    expect(old(text).out).toBe("134217727\n");
    expect(old("main :- klicio:klicio([stdin(normal([getc(_)]))]).").message).toMatch(/firmware is too old/);
    expect(() => old("main.", ["arithmetic.wrap=true"])).toThrow(/does not know arithmetic.wrap/);
  });

  it.each(["6b62f0f"])("says that the firmware of %s lacks random numbers, and runs the rest", (release) => {
    const firmware = join(ROOT, "emulator/checks/released", release, "firmware");
    const old = (text: string) =>
      runMachine({ files: [scratchFile("p.kl1", text + HELPERS)], goal: "main", preset, ius: "2", firmware });
    expect(() => old("main :- generic:new(random_numbers, _, 6).")).toThrow(/too old for random_numbers/);
    const text = `main :- merge({[1], [], []}, L), new_functor(T, f, 2), arg(1, T, A, _), show([L, T, A])@priority(-1).`;
    expect(old(text).out).toBe("[[1],f(0,0),0]\n");
  });

  it("takes a written vector of any length, and makes a functor in little more than its own words", () => {
    const long = run(`main :- vector_element({${upTo(5000)}}, 4999, E), show(E).`, ["page.words=1024"], "", "1", "0");
    expect(long.out, long.message).toBe("4999\n");
    const [small, large] = [10, 60].map((arity) => run(`main :- new_functor(_, f, ${arity}).`, [], "", "1", "0"));
    expect(large.statistics.alloc.unsro.words - small.statistics.alloc.unsro.words).toBe(50);
  });

  it("wraps around at 28 bits if the setting says so", () => {
    const cases = [
      [134217727, "+", 1],
      [-134217728, "-", 5],
      [123456789, "*", 1103515245],
      [99999999, "*", 10],
      [-134217728, "/", -1],
      [12345, "<<", 20],
      [1, "<<", 40],
    ] as const;
    const exact = {
      "+": (x, y) => x + y,
      "-": (x, y) => x - y,
      "*": (x, y) => x * y,
      "/": (x, y) => x / y,
      "<<": (x, y) => x << y,
    };
    const values = cases.map(([x, operator, y]) => BigInt.asIntN(28, exact[operator](BigInt(x), BigInt(y))));
    const clauses = cases.map(
      ([, operator, y], at) => `p(${at}, X, R) :- G := X ${operator} ${y} | R = G, R := X ${operator} ${y}.`,
    );
    const goals = cases.map(([x], at) => `p(${at}, ${x}, R${at})`);
    const text = `main :- ${goals}, show([${cases.map((_, at) => `R${at}`)}]).\n${clauses.join("\n")}`;
    expect(run(text, ["arithmetic.wrap=true"]).out).toBe(`[${values}]\n`);
  });

  it("runs goals in order of priority on one IU, with more priorities than the SPARC has bins", () => {
    const text = `
      main :- merge(In, Out), start(0, In), falling(Out, 999, 0).
      start(150, In) :- In = [].
      start(K, In) :- K < 150, P := (K * 67) mod 100 | In = {Own, More}, work(3, P, Own)@priority(P), start(~(K + 1), More).
      work(0, P, Out) :- Out = [P].
      work(N, P, Out) :- N > 0 | Out = [P|More], work(~(N - 1), P, More).
      falling([], _, N) :- show(N).
      falling([P|Ps], Last, N) :- P =< Last | falling(Ps, P, ~(N + 1)).`;
    const result = run(text, [], "", "1", "200000");
    expect(result.out, result.message).toBe("600\n");
  });

  it("updates a vector of 10,000 elements in a few dozen words, in a memory that it nearly fills", () => {
    const text = (updates: number): string => `
      main :- count(0, 10000, L), new_vector(V, L), update(${updates}, V).
      update(0, V) :- vector_element(V, 9999, E) | show(E).
      update(N, V) :- N > 0, wait(V) | set_vector_element(V, ~(9999 - (N - 1) * 31), N, W), update(~(N - 1), W).`;
    const [few, many] = [1, 301].map((updates) => run(text(updates), ["lms=700"], "", "1", "0"));
    expect([few.out, many.out], many.message).toEqual(["1\n", "1\n"]);
    expect(many.statistics.gc.global.runs).toBeGreaterThan(0);
    expect((many.statistics.alloc.unsro.words - few.statistics.alloc.unsro.words) / 300).toBeLessThan(70);
  });
});
