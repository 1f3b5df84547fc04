/** Times the panel at full speed beside the terminal, on 64 IUs: `node bench/panel.js [GOAL]`, after a build. */
/* global document, requestAnimationFrame */
import { execFileSync, spawn } from "node:child_process";
import { log } from "node:console";
import { once } from "node:events";
import { performance } from "node:perf_hooks";
import { argv, env, execPath } from "node:process";
import { fileURLToPath, URL, URLSearchParams } from "node:url";
import { chromium } from "playwright-core";
import { wallTimed } from "./speed/measures.js";

const [goal = "queens(8, N)"] = argv.slice(2);
const [main, file] = ["../dist/emulator/cli/main.js", "../programs/queens.fl"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

/** In the page: the times between its frames, until the run has finished. */
async function watchFrames() {
  const times = [];
  while (!document.querySelector("#status").textContent.startsWith("Finished"))
    times.push(await new Promise(requestAnimationFrame));
  return times.slice(1).map((time, index) => time - times[index]);
}

const terminal = wallTimed(() => execFileSync(execPath, [main, "run", file, "--goal", goal], { stdio: "ignore" }));
log(`the terminal: ${terminal.toFixed(1)} s`);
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

/** As a web host that sends no such header. */
async function withoutIsolation(route) {
  const response = await route.fetch();
  await route.fulfill({ response, headers: { ...response.headers(), "cross-origin-opener-policy": "unsafe-none" } });
}

try {
  for (const isolated of [true, false]) {
    const page = await browser.newPage({ viewport: { width: 1366, height: 650 } });
    if (!isolated) await page.route(address, withoutIsolation);
    await page.goto(`${address}#${new URLSearchParams({ file: "queens.fl", goal })}`);
    await page.waitForSelector(".tile");
    await page.getByLabel("Speed").press("End");
    const start = performance.now();
    await page.keyboard.press("Space");
    const gaps = (await page.evaluate(watchFrames)).sort((a, b) => a - b);
    const seconds = (performance.now() - start) / 1e3;
    const how = (await page.evaluate("crossOriginIsolated")) ? "with" : "without";
    log(`the panel, ${how} shared memory: ${seconds.toFixed(1)} s, ${(seconds / terminal).toFixed(2)} times as long`);
    const [median, rare, longest] = [0.5, 0.99, 1].map((share) =>
      gaps[Math.floor(share * (gaps.length - 1))].toFixed(0),
    );
    log(`  between the page's frames: median ${median} ms, 99th percentile ${rare} ms, longest ${longest} ms`);
    await page.close();
  }
} finally {
  await browser.close();
  server.kill();
}
