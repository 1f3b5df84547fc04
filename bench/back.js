/** Times the debugger's `back`, deep into a run of 9-queens: `node bench/back.js IUS CLOCK`, after a build. */
import { log } from "node:console";
import { performance } from "node:perf_hooks";
import { argv, cpuUsage, resourceUsage } from "node:process";
import { fileURLToPath, URL } from "node:url";
import { imageOf } from "../dist/emulator/node/settings.js";
import { Debugger } from "../dist/emulator/debugger/debugger.js";
import { Session } from "../dist/emulator/debugger/terminal/session.js";
import { complete } from "../dist/emulator/debugger/timeline.js";
import { Run } from "../dist/emulator/run/run.js";

const LONG_STEPS = 20;
const [ius = "4", clock = "10000000"] = argv.slice(2);
const files = [fileURLToPath(new URL("../programs/queens.fl", import.meta.url))];
const core = new Debugger(new Run(imageOf({ files, goal: "queens(9, N)", ius }), { print() {} }));
const session = new Session(core, {});

/** The command's time on the wall, and on the CPU. */
function time(command) {
  const [start, used] = [performance.now(), cpuUsage()];
  complete(session.execute(command));
  const { user, system } = cpuUsage(used);
  return [(performance.now() - start) / 1e3, (user + system) / 1e6];
}

function report(command, times) {
  const all = Array.from({ length: times }, () => time(command));
  const [wall, cpu] = [0, 1].map((kind) => Math.max(...all.map((each) => each[kind])).toFixed(2));
  log(`${command}${times > 1 ? `, slowest of ${times}` : ""}: ${wall} s (${cpu} s of CPU), now at clock ${core.clock}`);
}

report(`goto ${clock}`, 1);
report("back 1", 1);
report(`back ${Math.floor(core.clock / (LONG_STEPS + 1))}`, LONG_STEPS);
log(`peak memory: ${Math.round(resourceUsage().maxRSS / 1024)} MB`);
