/**
 * Times one run by the wall clock, from the making of its machine, in a process of its own so that it starts cold. It
 * takes a task as JSON, and prints its figures as JSON.
 */
import { log } from "node:console";
import { performance } from "node:perf_hooks";
import { argv, cpuUsage, resourceUsage } from "node:process";
import { Debugger } from "../../dist/emulator/debugger/debugger.js";
import { Session } from "../../dist/emulator/debugger/terminal/session.js";
import { complete } from "../../dist/emulator/debugger/timeline.js";
import { imageOf } from "../../dist/emulator/node/settings.js";
import { runThreads } from "../../dist/emulator/node/threads.js";
import { Explainer } from "../../dist/emulator/observe/explain/explainer.js";
import { GoalTrace } from "../../dist/emulator/observe/goals/trace.js";
import { Profiler } from "../../dist/emulator/observe/profile.js";
import { Run } from "../../dist/emulator/run/run.js";
import { timed, wallTimed } from "./measures.js";

const SLICE_IU_CLOCKS = 1_000_000;
/** The yardstick has a short turn this often, which is not counted. The first comes after the warm-up. */
const SECONDS_A_TURN = 1;

const {
  flags,
  threads,
  evaluation,
  clocks = Infinity,
  profile,
  explain,
  commands,
  ask,
  trace,
  beside,
} = JSON.parse(argv[2]);
const { yardstick } = beside ? await import("./yardstick.js") : {};
const image = imageOf(flags);
const turns = [];
const usage = cpuUsage();
let start = performance.now();
const seconds = () => (performance.now() - start) / 1e3;
const run = new Run(image, { print() {}, evaluation, threads: runThreads(threads), tapped: explain ?? trace });
const { machine } = run;

if (profile) run.witness(new Profiler(machine, image));
if (explain) new Explainer(run);
let [events, asking] = [0, 0];
if (trace) new GoalTrace(run, (event) => (events += Math.sign(JSON.stringify(event).length)));
if (commands) {
  const core = new Debugger(run);
  const session = new Session(core, { save() {} });
  for (const command of commands) complete(session.execute(command));
  if (!core.outcome) throw new Error(`a breakpoint has been hit, at clock ${core.clock}`);
  if (ask) asking = timed(() => complete(session.execute(ask)));
}
const slice = Math.ceil(SLICE_IU_CLOCKS / machine.ius.length);
while (machine.clock < clocks && !run.advance(Math.min(clocks, machine.clock + slice))) {
  if (beside && seconds() > (turns.length + 1) * SECONDS_A_TURN)
    start += 1e3 * wallTimed(() => turns.push(yardstick(wallTimed)));
}

const busy = machine.ius.reduce((sum, { busyClocks }) => sum + busyClocks, 0);
const mean = turns.reduce((sum, turn) => sum + turn, 0) / turns.length;
const { user, system } = cpuUsage(usage);
const cost = { cpu: (user + system) / 1e6 - asking, asking, events, megabytes: resourceUsage().maxRSS / 1024 };
log(JSON.stringify({ seconds: seconds(), ...cost, clocks: machine.clock, busy, yardstick: mean }));
