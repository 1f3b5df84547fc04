/** Sorts the sentences of GHC sources into modules and predicates, and gives each predicate its name in FLENG. */
import { describeUndefined } from "../checks.js";
import { predicateKey } from "../clause.js";
import { type Diagnostics, type Dialect, SourceError } from "../source.js";
import { spell } from "../spelling.js";
import type { Syntax } from "../syntax.js";
import { hasFunctor } from "../term.js";

/** The module of a file that declares none. */
export const MAIN = "main";
const RESERVED = new Set(["=/2", "is/2", ":=/2", "true/0", ",/2", ":-/2", ";/2", "->/2", "|/2", ":/2", "@/2"]);

/** A clause, or a branch of a conditional. */
export interface ClauseSyntax {
  readonly whole: Syntax;
  readonly head: readonly Syntax[];
  readonly guard: Syntax | undefined;
  readonly body: Syntax | undefined;
  readonly dialect: Dialect;
}

export interface GuardedFile {
  readonly sentences: readonly Syntax[];
  readonly dialect: Dialect;
}

export interface Definition {
  readonly module: string;
  readonly name: string;
  readonly arity: number;
  readonly groups: ClauseSyntax[][];
}

export function isAtom({ term }: Syntax, name: string): boolean {
  return term.kind === "atom" && term.name === name;
}

export class Modules {
  readonly definitions: Definition[] = [];
  /** By `predicateKey`, then by module. */
  private readonly byKey = new Map<string, Map<string, Definition>>();
  private readonly names = new Set([MAIN]);

  /** `plain` has the keys of the predicates in FLENG files, which every module can call. */
  constructor(
    readonly plain: ReadonlySet<string>,
    private readonly diagnostics: Diagnostics,
  ) {}

  add({ sentences, dialect }: GuardedFile): void {
    let module = MAIN;
    let previous: Definition | undefined;
    let otherwise: Syntax | undefined;
    const misplaced = ({ place }: Syntax): SourceError =>
      new SourceError(place, "otherwise must stand between two clauses of one predicate");
    this.diagnostics.each(sentences, (sentence) => {
      if (isAtom(sentence, "otherwise")) {
        otherwise = sentence;
      } else if (hasFunctor(sentence.term, ":-", 1) || hasFunctor(sentence.term, "?-", 1)) {
        module = this.directive(sentence.args[0]) ?? module;
      } else if (!isAtom(sentence, "alternatively")) {
        const [before, divider] = [previous, otherwise];
        otherwise = undefined;
        previous = this.clause(module, sentence, divider !== undefined, dialect);
        if (divider && previous !== before) throw misplaced(divider);
      }
    });
    if (otherwise) this.diagnostics.error(misplaced(otherwise));
  }

  has(module: string): boolean {
    return this.names.has(module);
  }

  find(module: string, key: string): Definition | undefined {
    return this.byKey.get(key)?.get(module);
  }

  /** Those with this key, in any module. */
  findAll(key: string): Definition[] {
    return [...(this.byKey.get(key)?.values() ?? [])];
  }

  /** A name is qualified only if another predicate has it too, and never in `main` unless that other is FLENG. */
  flengName({ module, name, arity }: Definition): string {
    const key = predicateKey(name, arity);
    const plain = !this.plain.has(key) && (module === MAIN || this.byKey.get(key)!.size === 1);
    return plain ? name : `${module}:${name}`;
  }

  describeMissing(module: string, name: string, arity: number, builtIn: Iterable<string>, hint?: string): string {
    const homes = this.findAll(predicateKey(name, arity));
    const qualified = homes.map((home) => `${spell(home.module)}:${predicateKey(spell(name), arity)}`).join(" or ");
    if (homes.length > 0) return describeUndefined(name, arity, [], `did you mean ${qualified}?`);
    const own = [...this.byKey].filter(([, byModule]) => byModule.has(module)).map(([key]) => key);
    return describeUndefined(name, arity, [...own, ...this.plain, ...builtIn], hint);
  }

  /** Gives the module that it declares, if it does. */
  private directive({ term, place, args }: Syntax): string | undefined {
    if (hasFunctor(term, "module", 1)) {
      if (args[0].term.kind !== "atom") throw new SourceError(args[0].place, "the name of a module must be an atom");
      this.names.add(args[0].term.name);
      return args[0].term.name;
    }
    // Exports and modes change nothing here.
    if (hasFunctor(term, "public", 1) || hasFunctor(term, "mode", 1)) return undefined;
    const name = "name" in term ? ` ${spell(term.name)}` : "";
    this.diagnostics.warn(place, `the directive${name} is not supported, and is ignored; give a query with --goal`);
    return undefined;
  }

  private clause(module: string, whole: Syntax, afterOtherwise: boolean, dialect: Dialect): Definition {
    const [head, rest] = hasFunctor(whole.term, ":-", 2) ? whole.args : [whole, undefined];
    const [guard, body] = rest && hasFunctor(rest.term, "|", 2) ? rest.args : [undefined, rest];
    const { term, place, args } = head;
    if (term.kind !== "atom" && term.kind !== "structure") {
      throw new SourceError(place, "the head of a clause must be an atom or a structure");
    }
    const key = predicateKey(term.name, args.length);
    if (key === "-->/2") throw new SourceError(place, "clauses with --> (implicit argument pairs) are not supported");
    if (RESERVED.has(key)) {
      const name = predicateKey(spell(term.name), args.length);
      throw new SourceError(place, `${name} is part of the language and cannot be defined; is a full stop misplaced?`);
    }
    const definition = this.find(module, key) ?? this.define(module, term.name, args.length);
    // The first GHC systems wrote `otherwise` as a guard.
    const inGuard = guard !== undefined && isAtom(guard, "otherwise");
    if (afterOtherwise || inGuard || definition.groups.length === 0) definition.groups.push([]);
    definition.groups.at(-1)!.push({ whole, head: args, guard: inGuard ? undefined : guard, body, dialect });
    return definition;
  }

  private define(module: string, name: string, arity: number): Definition {
    const definition = { module, name, arity, groups: [] };
    const key = predicateKey(name, arity);
    this.byKey.set(key, (this.byKey.get(key) ?? new Map()).set(module, definition));
    this.definitions.push(definition);
    return definition;
  }
}
