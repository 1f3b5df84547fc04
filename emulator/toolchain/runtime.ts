/**
 * What the firmware, the compiler and the observers agree on: the shape of each object, the system's words at the
 * bottom of LMEM, and the causes of errors. The firmware sees each as a constant: Frame.Code is FRAME_CODE.
 */

/** A goalframe. Its length is an integer and counts all its words; its code is a local address. */
export const enum Frame {
  Length,
  Code,
  Arguments,
}

/** Bits below the address in a goalframe's code word. */
export const enum CodeBit {
  /** The goal has had its one chance to leave. */
  Placed = 1 << 4,
  /** Under pan.stay: the program has put it on this IU. */
  Pinned = 1 << 5,
}

/** A cell of the active goal queue. */
export const enum Cell {
  Next,
  Frame,
  Size,
}

/** A record of the suspended goal queue. It starts like a queue cell. Its goalframe is 0 once the goal has woken. */
export const enum Record {
  Next,
  Frame,
  Previous,
  Size,
}

/** A link in the chain that hangs on a variable. It has a queue cell's size, and becomes one when it wakes its goal. */
export const enum Hook {
  Next,
  Record,
  Size,
}

/** A Remote-Mark entry, with the next one of its hash bucket. One whose target is an entry says where the table goes on. */
export const enum Entry {
  Target,
  Next,
  Size,
}

/** A page table entry. */
export const enum Page {
  Count,
  /** The page's Area; None if it is free. */
  Kind,
  /** The words allocated in it. While the page is open, the allocator's top tells instead. */
  Fill,
  /** The next free page. */
  Next,
  /** An entry has 2 to this power words. */
  EntryBits = 2,
}

/** Fixed addresses in LMEM. */
export const enum System {
  /** Queue cells and hooks that the slave NIPs have left for the SPARC. */
  Mailbox = 1,
  /** Not 0 while a context keeps its walk's table in the reserve. */
  WalkLock,
  MarkedWords,
  EntryTop,
  EntryLimit,
  TableFull,
  /** The bounds of the reserve, and the number of the first data page. They depend on the size of UNIRED's own code. */
  Reserve,
  ReserveEnd,
  FirstPage,
  /** The number of the first page that has not been used since the last global collection. */
  PageTop,
  FreeList,
  /** The pages by which this IU must exceed the least loaded one to place data there. */
  DaanMargin,
  /** How often scheduler.wordsPerGoal has been doubled. */
  Narrowing,
  /** The state of the generator for random placement. */
  Random,
  /** The page above the next that Remote-Mark entries take, once they have filled the reserve. */
  SparePage,
  /** Where DAAN last placed this IU's data. */
  DaanTarget,
  /** The pages that the heap may still open; the others are kept for this IU's goals. */
  HeapRoom,
  /** Added to the load that DAAN sees: DAAN_FULL once the heap has used those pages up, or 0. */
  HeapClosed,
  /** Not 0 if a goal has found room for its data on no IU. */
  DataWanted,
  /** The length of the suspended goal queue. */
  Sleepers,
  /** The scheduler's: not 0 in a round, the goals that need no stretch, and the stretch so far. */
  Round,
  Allowance,
  Stretch,
  /** Those of firmware/sparc/crowding.S. The first two are its temporaries. */
  Breadth,
  Backlog,
  /** The suspended goals at which the running branch makes way; 0 unless the IU is crowded. */
  MostSleepers,
  /** The last calls that a goal may make, as `execute` counts them. */
  Slice,
  /** The goals at the back of the queue that are older than the running goal, than that branch, and that may not start. */
  BelowGoal,
  BelowBranch,
  Held,
  /** 1 during a survey of the IUs; the surveys that the IU will still wait for; and the sum that the last one gave. */
  Surveying,
  Patience,
  LastSurvey,
  /** What other IUs' surveys read. */
  Activity,
  /** The goals that wait for their priority's turn, and the load up to which the scheduler must look at them. */
  Deferred,
  DeferredDue,
  /** For each area, the words that a slave NIP last found no room for. */
  Wanted,
  /** For a further collector's own variables. */
  Collector = Wanted + 5,
  Roots = Collector + 32,
  /** The SPARC keeps the active queue's ends in registers, and saves them here for a collection. */
  ActiveHead = Roots,
  ActiveTail,
  Suspended,
  /** The query's variables, on IU 0. */
  Answers,
}

/** Why the firmware ends a run. */
export const enum Cause {
  Overflow = 1,
  DivisionByZero,
  WrongType,
  UnknownOperator,
  NegativeShift,
  NotCallable,
  Undefined,
  TooManyWaits,
  WalkTooLong,
  NoInput,
}

/** The first atoms. compute/4 finds its operators by number, in the order of the table in firmware/sparc/compute.S. */
export const FIXED_ATOMS: readonly string[] = [
  ...["+", "-", "*", "/", "mod", "and", "or", "xor", "<<", ">>", "<", ">", "=<", ">=", "=:=", "=\\=", "=", "sametype"],
  ...["true", "false"],
];

/** Each primitive's routine in UNIRED's microcode is `primitive_` and its name. */
export const PRIMITIVES: readonly { readonly name: string; readonly arity: number; readonly result?: number }[] = [
  { name: "unify", arity: 3, result: 0 },
  { name: "compute", arity: 4, result: 3 },
  { name: "write", arity: 2, result: 1 },
  { name: "call", arity: 1 },
  { name: "call_at", arity: 2 },
  { name: "current_node", arity: 2, result: 1 },
];
