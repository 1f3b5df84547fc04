/** From the sentences of GHC sources and a query to a guarded program. */
import { predicateKey, type Query } from "../clause.js";
import { type Diagnostics, type Dialect, SourceError } from "../source.js";
import type { Syntax } from "../syntax.js";
import { structure, type Variable } from "../term.js";
import { alternativesOf } from "./alternative.js";
import { ClauseReader } from "./body.js";
import { type Definition, type GuardedFile, MAIN, Modules } from "./modules.js";
import type { GuardedClause, GuardedPredicate, GuardedProgram } from "./program.js";
import { fileRequestIn, Unsupported } from "./unsupported.js";

export interface QuerySyntax {
  readonly body: Syntax;
  readonly variables: readonly Variable[];
  readonly dialect: Dialect;
}

/** `plain` has the keys of the predicates that FLENG files define, and `argv` is for unix:argv. */
export function readGuarded(
  files: readonly GuardedFile[],
  plain: ReadonlySet<string>,
  goal: QuerySyntax | undefined,
  diagnostics: Diagnostics,
  argv: readonly string[] = [],
): GuardedProgram {
  const modules = new Modules(plain, diagnostics);
  for (const file of files) modules.add(file);

  const predicates = new Map<string, GuardedPredicate>();
  const readers = new Map<Definition, ClauseReader>();
  const gaps: [Definition, SourceError][] = [];
  for (const definition of modules.definitions) {
    const { module, arity } = definition;
    const name = modules.flengName(definition);
    const reader = new ClauseReader(modules, { module, name, arity }, argv);
    const groups = definition.groups.map((group) =>
      diagnostics
        .each(group, (syntax): GuardedClause[] => {
          const known = reader.conditionals.length;
          try {
            const clause = reader.clause(syntax);
            checkGuards([clause], reader.conditionals.slice(known));
            return [clause];
          } catch (error) {
            if (!(error instanceof Unsupported)) throw error;
            reader.conditionals.length = known;
            gaps.push([definition, error]);
            return [];
          }
        })
        .flat(),
    );
    readers.set(definition, reader);
    predicates.set(predicateKey(name, arity), { name, arity, groups, place: definition.groups[0][0].whole.place });
  }

  const asker = new ClauseReader(modules, { module: MAIN, name: "?-", arity: 0, isQuery: true }, argv);
  const [query] = diagnostics.each(goal ? [goal] : [], (syntax) => readQuery(asker, syntax));
  const reached = new Set(goal ? asker.callees : modules.findAll("main/0"));
  for (const definition of reached) for (const callee of readers.get(definition)!.callees) reached.add(callee);
  if ([asker, ...[...reached].map((each) => readers.get(each)!)].some(({ hidesRequests }) => hidesRequests)) {
    const errors = [...reached]
      .flatMap(({ groups }) => groups.flat())
      .flatMap(({ body }) => (body && fileRequestIn(body)) ?? []);
    for (const error of errors) if (!gaps.some(([, gap]) => gap.place === error.place)) diagnostics.error(error);
  }
  for (const [definition, error] of gaps) {
    if (reached.has(definition)) diagnostics.error(error);
    else diagnostics.warn(error.place, `${error.reason}; the clause is left out, as the query cannot reach it`);
  }

  const all = [...readers.values(), asker];
  for (const each of all.flatMap(({ conditionals }) => conditionals))
    predicates.set(predicateKey(each.name, each.arity), each);
  const undefinedCalls = all.flatMap((reader) => reader.undefinedCalls);
  return { predicates, placed: new Set(all.flatMap(({ placed }) => [...placed])), query, undefinedCalls };
}

/** Finds the guards that could never be evaluated, while their errors can still join the others. */
function checkGuards(clauses: readonly GuardedClause[], conditionals: readonly GuardedPredicate[]): void {
  [...clauses, ...conditionals.flatMap(({ groups }) => groups.flat())].forEach(alternativesOf);
}

function readQuery(reader: ClauseReader, { body, variables, dialect }: QuerySyntax): Query {
  // The answers count as occurrences, so that a conditional shares them.
  const whole = { ...body, term: structure("?-", [body.term, ...variables]), args: [body] };
  const clause = reader.clause({ whole, head: [], guard: undefined, body, dialect });
  checkGuards([], reader.conditionals);
  return { variables, body: clause.body, place: body.place };
}
