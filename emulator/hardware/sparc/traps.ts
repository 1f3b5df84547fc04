/**
 * The trap types of SPARC V7. No ports; a trap takes `SparcTiming.trap` clocks.
 *
 * Chosen: there are no interrupt lines, since firmware polls its devices.
 */
export const enum Trap {
  None = 0,
  InstructionAccess = 1,
  IllegalInstruction = 2,
  PrivilegedInstruction = 3,
  FloatingPointDisabled = 4,
  WindowOverflow = 5,
  WindowUnderflow = 6,
  NotAligned = 7,
  DataAccess = 9,
  TagOverflow = 10,
  CoprocessorDisabled = 36,
  /** The first of the 128 that `ticc` raises. */
  Software = 128,
}

const NAMES = new Map<number, string>([
  [Trap.InstructionAccess, "instruction_access_exception"],
  [Trap.IllegalInstruction, "illegal_instruction"],
  [Trap.PrivilegedInstruction, "privileged_instruction"],
  [Trap.FloatingPointDisabled, "fp_disabled"],
  [Trap.WindowOverflow, "window_overflow"],
  [Trap.WindowUnderflow, "window_underflow"],
  [Trap.NotAligned, "mem_address_not_aligned"],
  [Trap.DataAccess, "data_access_exception"],
  [Trap.TagOverflow, "tag_overflow"],
  [Trap.CoprocessorDisabled, "cp_disabled"],
]);

export function trapName(type: number): string {
  return NAMES.get(type) ?? `trap_instruction ${type - Trap.Software}`;
}
