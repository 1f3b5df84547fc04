/**
 * The numbers by which the parts of an IU and the host address each other. All are chosen. The firmware sees each
 * as a constant: Port.PanLoad is PORT_PAN_LOAD.
 */

/** Lines that interrupt the SPARC's wait at its inbox. They share its numbering, and the lowest is read first. */
export const enum Event {
  /** From the host: stop starting goals, for a global collection. */
  Stop,
  /** From the host: collect locally, then stop. */
  Force,
  /** From the host: every IU has reached the barrier. */
  Proceed,
  /** From the host: every IU has reached the barrier, and the collection must be undone. */
  Abandon,
  /** From a slave NIP: the mailbox holds goals or hooks. */
  Mail,
  /** From a slave NIP: there are new Remote-Mark entries. */
  Entries,
  /** From a slave NIP: it turned a request down because an area's open page was full. */
  HeapFull,
  FramesFull,
  CellsFull,
  /** From the host: every IU has fallen silent for one of a concurrent cycle's two stops, and goals may run again. */
  Handshake = 30,
}

/** Commands to the SPARC. The hardware knows only the range; firmware/sparc/main.S gives the meanings. */
export const enum Sparc {
  Done = 9,
  Failed,
  Suspend,
  Retry,
  Wake,
  NeedPage,
  Compute,
  Write,
  LookUp,
  Error,
  Sent,
  Refused,
  Spawned,
  Yield,
  Compacted,
  Place,
  Read,
  Defer,
  Hooked,
  Surveyed,
  NoRoom,
  /** A further collector's own. */
  Collector = 31,
}

/** Commands to a master NIP. Send-goal goes to PAN's, all others to DAAN's. */
export const enum Nip {
  First = 32,
  SendGoal = First,
  Read,
  Write,
  Dereference,
  Bind,
  Suspend,
  Activate,
  Allocate,
  RemoteMark,
  Restore,
  /** A further collector's own. */
  Collector,
}

/** What the SPARC can ask of the host. */
export const enum Host {
  Print = 1,
  /** Note a goal that failed. */
  Failed,
  /** End the run with a run-time error. */
  Error,
  /** Start a global collection. */
  Collect,
  /** This IU's Remote-Mark table has overflowed. */
  TableFull,
  /** End the run for lack of memory. */
  OutOfMemory,
  /** Answer a request about standard input. */
  Read,
  /** Marking has been ended by the IUs' own messages, and they go on without a barrier. */
  Marked = 16,
  /** Start a concurrent cycle, as soon as the last has ended. */
  Cycle,
}

/** The allocator's areas, which are also the kinds of page. All but the heap are SRO. */
export const enum Area {
  None,
  Heap,
  Frames,
  Cells,
  Suspensions,
  Count,
}

/** Performance counters. Firmware adds to counter N by writing to port Tally + N. */
export const enum Counter {
  Reductions,
  Suspensions,
  RealtimeWords,
  LocalWords,
  GlobalWords,
  References,
  RemoteReferences,
  TableWords,
  GoalsSent,
  GoalsRefused,
  /** Tasks that only found their goal to belong on another IU. */
  Placements,
  Count,
}

/** Control registers. The SPARC finds port N at byte address 4N - 4096; those from Inbox on are its alone. */
export const enum Port {
  /** This IU's number, in the IU field of a word. */
  Self,
  /** UNIRED only: the number of the context that asks. */
  Context,
  /** For each network: the load that this IU shows, capped at 65535, and the lowest that the network reports. */
  PanLoad,
  PanLowest,
  DaanLoad,
  DaanLowest,
  /** Writing an event's number raises it. */
  Signal,
  /** 1 while PAN's slave is serving a request. */
  Receiving,
  /** 1 during a local collection; a status line. */
  Collecting,
  /** Writing adds to this IU's weight. A status line tells the host whether that is 0. */
  Weight,
  /** With a cache of remote words: writing a line's number clears it. */
  CacheLine,
  /** With `LoadTie`: what decides between IUs whose PanLoad is 0. */
  PanTie,
  /** For each area: the next free word, the end of its open page, and the address of that page's count. */
  AreaTop = 16,
  AreaLimit = 24,
  AreaPage = 32,
  /** Plus a counter: writing adds to that performance counter. */
  Tally = 40,
  /** Reading waits for an event or a command, and gives its number. */
  Inbox = 64,
  /** The operands of the command that Inbox gave. */
  InA,
  InB,
  InC,
  /** Writing answers the command that Inbox gave. */
  Reply,
  /** Operands for the next write to Task, Command or HostCall. */
  OutA,
  OutB,
  /** Writing an address has UNIRED start a context there, with OutA in a0. */
  Task,
  /** Writing a NIP command's number sends it. */
  Command,
  /** Writing makes the call; reading waits until the host has served it, and gives the answer to a Read. */
  HostCall,
}

/** An extension: an IU shows PAN its PanTie, up to this, while its PanLoad is 0, and otherwise PanLoad plus this. */
export const enum LoadTie {
  Most = 255,
}

/** The SPARC's view of the IU, in byte addresses. LMEM starts at 0, and the IU field of an address is ignored. */
export const enum SparcMap {
  /** A swap in this alias of LMEM adds to the word and gives its old value. */
  Add = 0x10000000,
  /** One in this alias sets bits. */
  Or = 0x20000000,
  End = 0x30000000,
  Ports = -4096,
}
