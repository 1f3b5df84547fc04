/** An operator's priority, and the highest priority that an operand may have without brackets. */
export interface PrefixOperator {
  readonly priority: number;
  readonly right: number;
}

export interface InfixOperator extends PrefixOperator {
  readonly left: number;
}

export const TERM_PRIORITY = 1200;
export const ARGUMENT_PRIORITY = 999;
/** The highest priority on either side of `=` or `is`. */
export const SIDE_PRIORITY = 699;

type Row<Type> = readonly [priority: number, type: Type, names: string];

const INFIX_ROWS: readonly Row<"xfx" | "xfy" | "yfx">[] = [
  [1200, "xfx", ":- -->"],
  [1100, "xfy", ";"],
  [1050, "xfy", "->"],
  [1000, "xfy", ","],
  [700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is := =:= =\\= < > =< >="],
  [500, "yfx", "+ - /\\ \\/ xor and or"],
  [400, "yfx", "* / // mod rem << >>"],
  [200, "xfx", "**"],
  [200, "xfy", "^ :"],
];

const PREFIX_ROWS: readonly Row<"fx" | "fy">[] = [
  [1200, "fx", ":- ?-"],
  [900, "fy", "\\+"],
  [200, "fy", "- + \\"],
  [100, "fy", "#"],
];

function tabulate(rows: readonly Row<string>[]): Map<string, InfixOperator> {
  const table = new Map<string, InfixOperator>();
  for (const [priority, type, names] of rows) {
    const left = type.startsWith("y") ? priority : priority - 1;
    const right = type.endsWith("y") ? priority : priority - 1;
    for (const name of names.split(" ")) table.set(name, { priority, left, right });
  }
  return table;
}

export const INFIX: ReadonlyMap<string, InfixOperator> = tabulate(INFIX_ROWS);
export const PREFIX: ReadonlyMap<string, PrefixOperator> = tabulate(PREFIX_ROWS);

/** GHC's own. They print as ordinary structures. Those with `$` and `#` are read only to be refused by name. */
export const GHC_INFIX: ReadonlyMap<string, InfixOperator> = tabulate([
  ...INFIX_ROWS,
  [1150, "xfx", "|"],
  [800, "yfx", "@"],
  [700, "xfx", "$:= $=:= $=\\= $< $> $=< $>= <= += -= *= /= => =>>"],
  [100, "xfx", "#"],
]);
export const GHC_PREFIX: ReadonlyMap<string, PrefixOperator> = tabulate([...PREFIX_ROWS, [200, "fy", "~ $~"]]);
/** In GHC, whatever name follows the `:-` of a directive. */
export const DIRECTIVE: PrefixOperator = { priority: 1150, right: 1149 };

/** Infix for the sake of expressions. Edinburgh syntax lacks them, so they print as ordinary structures. */
export const READ_ONLY_INFIX: ReadonlySet<string> = new Set(["and", "or"]);

export function isOperator(name: string): boolean {
  return name !== "," && (INFIX.has(name) || PREFIX.has(name));
}
