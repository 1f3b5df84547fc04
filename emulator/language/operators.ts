import type { Dialect } from "./source.js";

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

export interface Operators {
  readonly infix: ReadonlyMap<string, InfixOperator>;
  readonly prefix: ReadonlyMap<string, PrefixOperator>;
  readonly postfix?: ReadonlyMap<string, InfixOperator>;
}

export const FLENG_OPERATORS: Operators = { infix: tabulate(INFIX_ROWS), prefix: tabulate(PREFIX_ROWS) };

const KL1_INFIX_ROWS: readonly Row<"xfx" | "xfy" | "yfx">[] = [
  ...INFIX_ROWS.filter(([priority]) => priority >= 700),
  [800, "xfy", ":"],
  [700, "xfy", "@"],
  [700, "xfx", "<= <<= <== += -= *= /= $:= $< $> $=< $>= $=:= $=\\="],
  [500, "yfx", "+ - /\\ \\/ xor"],
  [400, "yfx", "* / // << >>"],
  [300, "xfx", "mod"],
  [300, "xfy", "**"],
  [200, "xfy", "^"],
  [100, "xfx", "#"],
  [90, "xfx", "::"],
];

const KL1_PREFIX_ROWS: readonly Row<"fx" | "fy">[] = [
  [1200, "fx", ":- ?-"],
  [1150, "fx", "public mode implicit local_implicit with_macro"],
  [900, "fy", "\\+ spy nospy"],
  [500, "fx", "+ -"],
  [300, "fy", "~ $~"],
  [200, "fx", "&"],
  [100, "fx", "#"],
  [80, "fx", "module"],
];

/** KLIC's. It reads `=>` at 1090 and at 700, so that is printed with the brackets that either needs. */
export const KL1_OPERATORS: Operators = {
  infix: tabulate(KL1_INFIX_ROWS).set("=>", { priority: 1090, left: SIDE_PRIORITY, right: SIDE_PRIORITY }),
  prefix: tabulate(KL1_PREFIX_ROWS),
};

/**
 * What each dialect reads. GHC's own operators print as ordinary structures; those with `$` and `#` are read only to
 * be refused by name. KL1 also takes what GHC does, where KLIC would see a mistake.
 */
export const READ_OPERATORS: Readonly<Record<Dialect, Operators>> = {
  fleng: FLENG_OPERATORS,
  ghc: {
    infix: tabulate([
      ...INFIX_ROWS,
      [1150, "xfx", "|"],
      [800, "yfx", "@"],
      [700, "xfx", "$:= $=:= $=\\= $< $> $=< $>= <= += -= *= /= => =>>"],
      [100, "xfx", "#"],
    ]),
    prefix: tabulate([...PREFIX_ROWS, [200, "fy", "~ $~"]]),
  },
  kl1: {
    infix: tabulate([
      ...INFIX_ROWS,
      ...KL1_INFIX_ROWS,
      [1150, "xfx", "|"],
      [700, "xfx", "=>>"],
      [300, "yfx", "mod"],
    ]).set("=>", { priority: 700, left: ARGUMENT_PRIORITY, right: ARGUMENT_PRIORITY }),
    prefix: tabulate([...PREFIX_ROWS, ...KL1_PREFIX_ROWS, [100, "fy", "` ``"]]),
    postfix: tabulate([[150, "xf", "++ --"]]),
  },
};

/** In GHC, whatever name follows the `:-` of a directive. */
export const DIRECTIVE: PrefixOperator = { priority: 1150, right: 1149 };

/** Infix for the sake of expressions. Edinburgh syntax lacks them, so they print as ordinary structures. */
export const READ_ONLY_INFIX: ReadonlySet<string> = new Set(["and", "or"]);

export function isOperator(name: string, { infix, prefix } = FLENG_OPERATORS): boolean {
  return name !== "," && (infix.has(name) || prefix.has(name));
}
