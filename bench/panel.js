/** Times the panel at full speed beside the terminal, on 64 IUs: `node bench/panel.js [GOAL]`, on Linux, after a build. */
/* global document, requestAnimationFrame */
import { execFileSync, spawn } from "node:child_process";
import { log } from "node:console";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { argv, env, execPath } from "node:process";
import { fileURLToPath, URL, URLSearchParams } from "node:url";
import { chromium } from "playwright-core";

const [goal = "queens(8, N)"] = argv.slice(2);
const [main, file] = ["../dist/emulator/cli/main.js", "../programs/queens.fl"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

/** From a stat file of /proc: the name, its own CPU seconds, and those of the children that have ended. */
function readStat(path) {
  const [, name, rest] = /\((.*)\) (.*)/.exec(readFileSync(path, "utf8"));
  const [user, system, childUser, childSystem] = rest.split(" ").slice(11).map(Number);
  return { name, own: (user + system) / 100, children: (childUser + childSystem) / 100 };
}

/** The CPU seconds of the worker's thread, and of the threads that draw the page or compile. */
async function rendererTimes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const threads = processInfo
    .filter(({ type }) => type === "renderer")
    .flatMap(({ id }) => readdirSync(`/proc/${id}/task`).map((thread) => readStat(`/proc/${id}/task/${thread}/stat`)));
  const sum = (worker) =>
    threads.reduce((total, { name, own }) => total + ((name === "DedicatedWorker") === worker ? own : 0), 0);
  return [sum(true), sum(false)];
}

/** In the page: the times between its frames, until the run has finished. */
async function watchFrames() {
  const times = [];
  while (!document.querySelector("#status").textContent.startsWith("Finished"))
    times.push(await new Promise(requestAnimationFrame));
  return times.slice(1).map((time, index) => time - times[index]);
}

execFileSync(execPath, [main, "run", file, "--goal", goal], { stdio: "ignore" });
const terminal = readStat("/proc/self/stat").children;
const server = spawn(execPath, [main, "panel", "--port", "0"]);
const address = String((await once(server.stdout, "data"))[0]).trim();
const executablePath = env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({
  executablePath,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ],
});
try {
  const page = await browser.newPage({ viewport: { width: 1366, height: 650 } });
  await page.goto(`${address}#${new URLSearchParams({ file: "queens.fl", goal })}`);
  await page.waitForSelector(".tile");
  await page.getByLabel("Speed").press("End");
  await page.keyboard.press("Space");
  const gaps = (await page.evaluate(watchFrames)).sort((a, b) => a - b);
  const [worker, others] = await rendererTimes(browser);
  log(
    `CPU: terminal ${terminal.toFixed(1)} s, worker ${worker.toFixed(1)} s, the page's other threads ${others.toFixed(1)} s`,
  );
  log(`the worker takes ${(worker / terminal).toFixed(2)} times as long as the terminal`);
  const [median, rare, longest] = [0.5, 0.99, 1].map((share) => gaps[Math.floor(share * (gaps.length - 1))].toFixed(0));
  log(`between the page's frames: median ${median} ms, 99th percentile ${rare} ms, longest ${longest} ms`);
} finally {
  await browser.close();
  server.kill();
}
