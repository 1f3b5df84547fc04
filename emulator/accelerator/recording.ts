/**
 * The syntax trees of the hardware's modules, which the translator works from.
 *
 * After tsc, the build replaces this module with one that holds them (see build/record-hardware.ts). So they are
 * never out of date: where that step has not run there are none, and every machine stays on the plain path.
 */
import type { RecordedModule } from "./definitions.js";

export function recordedModules(): readonly RecordedModule[] {
  return [];
}
