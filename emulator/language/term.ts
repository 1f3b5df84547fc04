export type Term = Integer | Atom | Variable | Cons | Structure;

export interface Integer {
  readonly kind: "integer";
  readonly value: number;
}

/** The empty list is the atom named `[]`. */
export interface Atom {
  readonly kind: "atom";
  readonly name: string;
}

/** A variable's identity is the object. The name serves only to print it. */
export interface Variable {
  readonly kind: "variable";
  readonly name: string;
}

/** Arguments are mutable, here and in a structure, so that cyclic graphs can be built. */
export interface Cons {
  readonly kind: "cons";
  args: [Term, Term];
}

export interface Structure {
  readonly kind: "structure";
  readonly name: string;
  args: Term[];
}

/** Integers are what a word's 28-bit value field holds. */
export const MIN_INTEGER = -(2 ** 27);
export const MAX_INTEGER = 2 ** 27 - 1;

export const NIL: Atom = atom("[]");

/** GHC's `"text"` is read as this structure around an atom, and `{A, B}` as `'{}'(A, B)`. See vectors.ts. */
export const STRING = "$string";
export const VECTOR = "{}";
/** A floating-point number in GHC is read as this structure around its text, so that it can be refused later. */
export const FLOAT = "$float";

export function integer(value: number): Integer {
  // Adding zero turns JavaScript's -0 into 0.
  return { kind: "integer", value: value + 0 };
}

export function atom(name: string): Atom {
  return { kind: "atom", name };
}

export function variable(name = "_"): Variable {
  return { kind: "variable", name };
}

const TEMPORARIES = new WeakSet<Variable>();

/** A variable that a translation adds. Its name may also be one of the user's. */
export function temporary(name: string): Variable {
  const made = variable(name);
  TEMPORARIES.add(made);
  return made;
}

export function isTemporary(term: Variable): boolean {
  return TEMPORARIES.has(term);
}

export function cons(head: Term, tail: Term): Cons {
  return { kind: "cons", args: [head, tail] };
}

export function structure(name: string, args: Term[]): Structure {
  return { kind: "structure", name, args };
}

export function list(elements: readonly Term[], tail: Term = NIL): Term {
  return elements.reduceRight<Term>((rest, element) => cons(element, rest), tail);
}

/** The term that stands for a goal or a head: an atom when there are no arguments. */
export function callable(name: string, args: readonly Term[]): Atom | Structure {
  return args.length === 0 ? atom(name) : structure(name, [...args]);
}

export function isCompound(term: Term): term is Cons | Structure {
  return term.kind === "cons" || term.kind === "structure";
}

/** Whether a term is a structure of this name and arity. */
export function hasFunctor(term: Term, name: string, arity: number): boolean {
  return term.kind === "structure" && term.name === name && term.args.length === arity;
}

/** Whether two terms are equal if their arguments are. A variable equals only itself. */
export function sameFunctor(a: Term, b: Term): boolean {
  switch (a.kind) {
    case "integer":
      return b.kind === "integer" && a.value === b.value;
    case "atom":
      return b.kind === "atom" && a.name === b.name;
    case "variable":
      return a === b;
    case "cons":
      return b.kind === "cons";
    case "structure":
      return hasFunctor(b, a.name, a.args.length);
  }
}
