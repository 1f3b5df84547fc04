/** The names of UNIRED's stalls, as profiles, traces and the debugger give them. */
import { Stall } from "../engine/observation/observer.js";

type Cause = Exclude<Stall, Stall.Count>;

const TABLE = {
  [Stall.Interlock]: ["interlock", "needs a result from the memory stage"],
  [Stall.Branch]: ["branch", "refills after a taken branch"],
  [Stall.TaskSwitch]: ["taskSwitch", "refills as a task starts or ends"],
  [Stall.Dereference]: ["dereference", "issues deref again"],
  [Stall.FetchBank]: ["fetchBank", "the fetch lost its LMEM bank"],
  [Stall.Bus]: ["bus", "lost an LMEM bus"],
  [Stall.Bank]: ["bank", "lost an LMEM bank"],
  [Stall.CommandBus]: ["commandBus", "lost the command bus"],
  [Stall.InboxFull]: ["inboxFull", "the SPARC's inbox is full"],
  [Stall.NipFull]: ["nipFull", "the NIP's buffer is full"],
  [Stall.NipReply]: ["nipReply", "waits for a NIP's reply"],
  [Stall.SparcReply]: ["sparcReply", "waits for the SPARC's reply"],
} as const satisfies Record<Cause, readonly [string, string]>;

export type StallName = (typeof TABLE)[Cause][0];

/** By `Stall`. */
export const STALL_NAMES: readonly StallName[] = Object.values(TABLE).map(([name]) => name);

export const STALL_MEANINGS = Object.fromEntries(Object.values(TABLE)) as Readonly<Record<StallName, string>>;
