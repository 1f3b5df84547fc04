/**
 * The clocks that each class of SPARC instruction takes. No ports.
 *
 * Chosen: the paper does not name the chip, so the defaults are those of its contemporaries of the Cypress CY7C601
 * class, with memory that adds no wait states.
 */
export interface SparcTiming {
  readonly alu: number;
  readonly load: number;
  readonly loadDouble: number;
  readonly store: number;
  readonly storeDouble: number;
  readonly atomic: number;
  /** `jmpl` and `rett`, whose target comes from a register. */
  readonly jump: number;
  /** Branches, taken or not, and `call`. */
  readonly branch: number;
  /** A delay slot that is annulled. */
  readonly annulled: number;
  /** An instruction that traps, in place of its own clocks. */
  readonly trap: number;
}

export const DEFAULT_SPARC_TIMING: SparcTiming = {
  alu: 1,
  load: 2,
  loadDouble: 3,
  store: 3,
  storeDouble: 4,
  atomic: 4,
  jump: 2,
  branch: 1,
  annulled: 1,
  trap: 4,
};
