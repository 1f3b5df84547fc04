import type { Allocator } from "./allocator.js";
import type { CommandBus } from "./command-bus.js";
import type { Controls } from "./controls.js";
import type { BranchTargets } from "./extensions/branch-targets.js";
import type { IdealRead } from "./extensions/ideal-read.js";
import type { RemoteCache } from "./extensions/remote-cache.js";
import type { Unwritten } from "./extensions/unwritten.js";
import type { Lmem } from "./lmem.js";

/** What the processors of one IU share. */
export interface Board {
  readonly iu: number;
  readonly lmem: Lmem;
  readonly commands: CommandBus;
  readonly allocator: Allocator;
  readonly controls: Controls;
  /** Extensions. */
  readonly cache?: RemoteCache | undefined;
  readonly unwritten?: Unwritten | undefined;
  readonly branchTargets?: BranchTargets | undefined;
  readonly idealRead?: IdealRead | undefined;
}
