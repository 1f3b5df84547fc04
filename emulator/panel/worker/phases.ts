/** The phases of the chosen collector as the page lists them, and the way to the start of each. */
import type { Scene } from "../../debugger/scene.js";
import { Phase } from "../../hardware/host.js";
import { activityOf, PHASE_NAMES } from "../../observe/names.js";
import type { PhaseStep } from "../protocol.js";

const COMPUTING: PhaseStep = {
  name: "computing",
  title: "Computing",
  task: "computing",
  story: "The IUs reduce goals; PAN carries goals to the least loaded, DAAN carries data.",
};
const STOPPING: PhaseStep = {
  name: "stopping",
  title: "Stopping",
  task: "computing",
  story: "The collector needs the machine to stand, and each IU finishes what it has in hand.",
};
const STAGES = ["marking", "sweeping"] as const;

/** A collector with a cycle lists its other phases only while it has fallen back on them. */
export function phasesOf({ image: { collector }, machine: { host } }: Scene): {
  steps: PhaseStep[];
  current: PhaseStep;
} {
  const { cycle, phases } = collector;
  const own: PhaseStep[] =
    cycle && host.phase <= Phase.Stopping
      ? STAGES.map((name) => ({
          name,
          title: cycle[name].title,
          task: name === "marking" ? "marking" : "compacting",
          story: cycle[name].summary || `${cycle[name].title}, while goals run on.`,
        }))
      : (["marking", "phase-one", "phase-two", "abandoning"] as const).flatMap((name) => {
          const phase = phases[name];
          if (!phase || (name === "abandoning" && host.phase !== Phase.Abandoning)) return [];
          const task = name.startsWith("phase") ? "compacting" : "marking";
          return { name, title: phase.title, task, story: `Global collection: ${phase.summary || `${phase.title}.`}` };
        });
  const steps = [COMPUTING, STOPPING, ...own];
  // A barrier that the collector has no use for counts to the phase before.
  const passed: readonly string[] = PHASE_NAMES.slice(0, host.phase + 1);
  const current =
    steps.find(({ name }) => name === activityOf(host)) ?? steps.findLast(({ name }) => passed.includes(name))!;
  return { steps, current };
}

/** If that phase of the collection that is under way has begun, a clock before its start. */
export function clockBefore(scene: Scene, wanted: PhaseStep["name"]): number | undefined {
  const { steps, current } = phasesOf(scene);
  const index = steps.findIndex(({ name }) => name === wanted);
  if (index <= 0 || index > steps.indexOf(current)) return undefined;
  const { cycle, lastGlobal } = scene.machine.host;
  return scene.collector.marksInBitmap && wanted === "marking" ? cycle.beganAt : lastGlobal.stopped;
}
