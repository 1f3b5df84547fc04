/** Tests a diagnosis by running the program again: on one IU, and with the settings that remove its largest cause. */
import { Counter } from "../../hardware/signals.js";
import type { Run } from "../../run/run.js";
import { count, counted } from "../../run/text.js";
import { type Config, ConfigError } from "../../toolchain/config.js";
import { type Cause, CAUSES, type Diagnosis, type Experiment, type Explanation } from "./explanation.js";
import { allMemory, asFlags, type Change, differing, remediesFor } from "./remedies.js";
import { adviceOn, verdictOn } from "./verdict.js";

export interface Laboratory {
  /** As it was given, without what the image works out. */
  readonly config: Config;
  /** A new run of the same program and input, whose output goes nowhere. */
  launch(config: Config): Run;
  /** Whether to give up the runs that remain. */
  readonly cancelled?: () => boolean;
}

/** It is given out after each slice of a run. */
export interface Step {
  readonly change: string;
  readonly run: Run;
}

/** A remedy must gain this much, and half the IUs may lose no more. */
const NOTABLE_GAIN = 1.1;
const SLICE_IU_CLOCKS = 1_000_000;
/** A run that is measured to a number of reductions overshoots them by at most this part of its clocks. */
const PRECISION = 1 / 256;
/** A program may end on one machine and not on another. It is given so many times the explained run's IU-clocks. */
const PATIENCE = 8;
const LEAST_PATIENCE_CLOCKS = 100_000;

/** The clocks that it takes to get as far: to its end or, if the explained run did not finish, to as many reductions. */
function* measure(lab: Laboratory, change: Change, diagnosis: Diagnosis): Generator<Step, number | null> {
  const { status, work, clocks, ius } = diagnosis;
  if (lab.cancelled?.()) return null;
  let run: Run;
  try {
    run = lab.launch({ ...lab.config, ...change });
  } catch (error) {
    // The code may not fit under another preset, and a copy of the firmware may lack an extension.
    if (error instanceof ConfigError) return null;
    throw error;
  }
  const { machine } = run;
  const ends = status === "finished" || status === "deadlock";
  const most = PATIENCE * clocks * (change.ius === undefined ? 1 : ius / change.ius) + LEAST_PATIENCE_CLOCKS;
  while (machine.clock < most && !lab.cancelled?.()) {
    const slice = Math.min(SLICE_IU_CLOCKS / machine.ius.length, ends ? Infinity : 1 + machine.clock * PRECISION);
    const outcome = run.advance(machine.clock + Math.ceil(slice));
    const reductions = machine.ius.reduce((sum, { controls }) => sum + controls.counters[Counter.Reductions], 0);
    if (outcome?.status === status || (!ends && reductions >= work)) return machine.clock;
    if (outcome) return null;
    yield { change: asFlags(change), run };
  }
  return null;
}

export function* testDiagnosis(diagnosis: Diagnosis, lab: Laboratory): Generator<Step, Explanation> {
  const { status, ius, clocks, limit, causes, doubtful, work } = diagnosis;
  const notes: string[] = [];
  const comparable = status === "finished" || work > 0;
  let alone = ius === 1 ? clocks : comparable ? yield* measure(lab, { ius: 1 }, diagnosis) : null;
  const more = differing(allMemory(), lab.config);
  if (alone === null && comparable && Object.keys(more).length > 0) {
    alone = yield* measure(lab, { ius: 1, ...more }, diagnosis);
    if (alone !== null) notes.push("One IU did not get as far with so little memory, and was given a whole LMEM.");
  }
  if (alone === null) notes.push("There is no speed-up, since no run on one IU got as far.");
  if (status !== "finished" && status !== "deadlock") {
    notes.push(
      `The run is explained as far as it went. The others were timed to the same ${counted(work, "reduction")}.`,
    );
  }
  if (doubtful > 0) notes.push(`The span is approximate: races left open what ${count(doubtful)} of the commits read.`);

  const experiments: Experiment[] = [];
  function* test(cause: Cause): Generator<Step, boolean> {
    for (const change of comparable ? remediesFor(cause, lab.config) : []) {
      const other = change.ius === 1 ? alone : yield* measure(lab, change, diagnosis);
      const gain = other === null ? null : clocks / other;
      const confirms = gain !== null && gain >= (cause === "parallelism" ? 1 / NOTABLE_GAIN : NOTABLE_GAIN);
      experiments.push({ cause, change: asFlags(change), clocks: other, gain, confirms });
      if (confirms) return true;
    }
    return false;
  }
  const confirmed = yield* test(limit);
  const removable = CAUSES.filter((cause) => cause !== limit && cause !== "parallelism");
  if (!confirmed) yield* test(removable.reduce((largest, each) => (causes[each] > causes[largest] ? each : largest)));
  return {
    ...diagnosis,
    speedUp: ius === 1 ? 1 : alone && alone / clocks,
    verdict: verdictOn(diagnosis),
    experiments,
    confirmed,
    advice: adviceOn(diagnosis, lab.config),
    notes,
  };
}
