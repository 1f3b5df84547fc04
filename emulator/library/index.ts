/** The package's main entry. See docs/tasks/library.md. */
import { allDesigns } from "../rivals/designs.js";
import type { Design } from "../rivals/model.js";

export { DebuggerError } from "../debugger/errors.js";
export { type Source, SourceError } from "../language/source.js";
export { UsageError } from "../node/files.js";
export type { Collector, Design, HeapObject, Letter, Message, Node, Ref } from "../rivals/model.js";
export type { Explanation } from "../observe/explain/explanation.js";
export { SnapshotError } from "../run/snapshot/container.js";
export type { Statistics, Status } from "../run/statistics.js";
export { ConfigError } from "../toolchain/config.js";
export type { CircuitEvent, CollectionEvent, MachineEvents, ReductionEvent } from "./events.js";
export { explain, type ExplainOptions } from "./explain.js";
export { createMachine, type Machine, type MachineOptions, restoreMachine, type Result, type Word } from "./machine.js";
export { compile, type CompileOptions, type Program, type Settings } from "./program.js";

/** The protocol models that `pie64 compare` knows, by name. */
export const collectors: Readonly<Record<string, Design>> = Object.fromEntries(
  allDesigns().map((design) => [design.name, design]),
);
