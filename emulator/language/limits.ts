/** The limits on what is read. All are far above what fits a machine, and are there to refuse anything more at once. */

/** Of any one file. */
export const MOST_FILE_BYTES = 16 * 2 ** 20;
export const MOST_TOKENS = 1_000_000;
/** Brackets and operators that are open at once. A list counts as one. */
export const MOST_NESTING = 250_000;
/** What the largest page holds. With smaller pages the compiler allows fewer. */
export const MOST_ARITY = 4094;
/** The ways through a guard's disjunctions, each of which becomes a clause. */
export const MOST_GUARD_ALTERNATIVES = 256;
/** Tests in one guard. */
export const MOST_GUARD_TESTS = 1000;
/** Of conditionals in a body, and of disjunctions in a guard. */
export const MOST_CHOICE_NESTING = 100;
