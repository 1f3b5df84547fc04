/** Runs one point to its end, and keeps what studies need of it. */
import { type MachineEvent, Run, type RunOptions } from "../../run/run.js";
import { regionShortfall, type Sampling } from "../../run/sampler.js";
import type { Statistics, Status } from "../../run/statistics.js";
import type { Image } from "../../toolchain/image.js";
import { type Delay, DelayMeter } from "./delay.js";
import { type GoalPauses, PAUSE_RESOLUTION, PauseMeter } from "./pauses.js";
import { type PhaseMeans, PhaseMeter } from "./phases.js";

const MOST_OUTPUT_CHARACTERS = 65_536;

export interface MeasureOptions extends Sampling {
  readonly answer?: string;
  readonly maxClocks?: number;
  readonly delay?: boolean;
  readonly goalPauses?: boolean;
}

/** A run that could not start is `rejected`, and has only a message. */
export interface Result {
  readonly status: Status | "wrong-answer" | "no-region" | "rejected";
  readonly message?: string;
  readonly answers?: readonly string[];
  /** The start of what the program wrote. */
  readonly output?: string;
  readonly statistics?: Statistics;
  /** The clocks of each collection, in the order in which they ended. */
  readonly pauses?: { readonly local: readonly number[]; readonly global: readonly number[] };
  /** For each global collection, the clocks from the host's call to stop until the end. */
  readonly wholePauses?: readonly number[];
  readonly goalPauses?: GoalPauses;
  readonly delay?: Delay;
  readonly phases?: PhaseMeans;
}

export function measure(
  image: Image,
  options: MeasureOptions,
  more?: Pick<RunOptions, "switchUnit" | "translations">,
): Result {
  const { answer, maxClocks = Infinity, delay, goalPauses, interval, region } = options;
  let output = "";
  const pauses = { local: [] as number[], global: [] as number[] };
  const wholePauses: number[] = [];
  const starts = new Map<number | undefined, number>();
  const log = ({ event, stage, iu, clock }: MachineEvent): void => {
    if (event === "concurrent cycle") return;
    if (stage === "begins") starts.set(iu, clock);
    if (stage === "ends") pauses[event === "local collection" ? "local" : "global"].push(clock - starts.get(iu)!);
    if (stage === "ends" && event === "global collection")
      wholePauses.push(clock - run.machine.host.lastGlobal.stopped);
  };
  const print = (text: string): void => void (output += text.slice(0, MOST_OUTPUT_CHARACTERS - output.length));
  const run: Run = new Run(image, {
    print,
    log,
    entering: (phase) => phases.entering(phase),
    interval,
    region,
    ...more,
  });
  const phases: PhaseMeter = new PhaseMeter(run.heap);
  const meter = delay ? new DelayMeter(run.heap) : undefined;
  if (meter) run.witness(meter);

  const pauseMeter = goalPauses ? new PauseMeter(run.heap) : undefined;
  while (pauseMeter && run.machine.clock + PAUSE_RESOLUTION < maxClocks) {
    if (run.advance(run.machine.clock + PAUSE_RESOLUTION)) break;
    pauseMeter.look();
  }

  const { status, message, answers } = run.advance(maxClocks) ?? {
    status: "clock-limit",
    message: `stopped at clock ${maxClocks} by maxClocks`,
    answers: [],
  };
  const result = {
    status,
    message,
    answers,
    output,
    statistics: run.statistics(status),
    pauses,
    wholePauses,
    goalPauses: pauseMeter?.result(),
    delay: meter?.delay(),
    phases: phases.means(),
  };
  const given = answers.join("; ");
  if (status !== "finished") return result;
  if (answer !== undefined && given !== answer)
    return { ...result, status: "wrong-answer", message: `the machine answers ${given}, and ${answer} is right` };
  const shortfall = region === undefined ? undefined : regionShortfall(region, result.statistics);
  return shortfall ? { ...result, status: "no-region", message: shortfall } : result;
}
