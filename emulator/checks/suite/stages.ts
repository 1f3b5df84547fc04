/** The stages between two looks of the verifier: where an instruction is executed, and where a run is stopped. */
import { Phase } from "../../hardware/host.js";
import type { Processor } from "../../hardware/iu.js";
import type { Machine } from "../../engine/machine.js";
import { Port } from "../../hardware/signals.js";

/** The real-time collector is part of computing, as is the code that leads into a collection and out of it. */
export type Stage = "computing" | "local" | "marking" | "phase one" | "phase two";

export function stageOf({ host, ius }: Machine, iu: number, processor: Processor): Stage {
  if (processor === "sparc" && ius[iu].controls.ports[Port.Collecting] !== 0) return "local";
  if (host.phase <= Phase.Stopping) return "computing";
  // The undoing of a marking takes the place of compaction, and ends with the same checks.
  return host.phase === Phase.Marking ? "marking" : host.phase === Phase.PhaseOne ? "phase one" : "phase two";
}

/** The stage that a fault's message names. Nothing if the run did not stop with a fault. */
export function stoppedIn(message: string): Stage | undefined {
  if (!message.startsWith("fault at clock")) return undefined;
  const [, name] =
    /(?:failed after|failed during|This happened during) (marking|phase \w+|a \w+|the undoing)/.exec(message) ?? [];
  if (name === undefined) return "computing";
  return name === "a local" ? "local" : name === "marking" || name === "phase one" ? name : "phase two";
}
