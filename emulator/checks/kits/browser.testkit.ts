/** Drives the panel in Chromium, as its user would. */
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { startPie64 } from "./command.testkit.js";
import { ROOT, scratchFolder } from "./machine.testkit.js";

/** Nothing but the panel may use the network. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
export const SOON = { timeout: 120_000 };

let launched: Promise<Browser> | undefined;
afterAll(async () => (await launched)?.close(), SOON.timeout);

export function findBrowser(name: string, variable: string): string {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const path = process.env[variable] ?? onPath.find(existsSync);
  if (path === undefined) throw new Error(`install ${name}, or give its path in ${variable}`);
  return path;
}

function launch(): Promise<Browser> {
  return chromium.launch({ executablePath: findBrowser("chromium", "CHROMIUM"), args: FLAGS });
}

export async function startServer(...flags: string[]): Promise<string> {
  const { child } = startPie64("panel", "--port", "0", ...flags);
  return String((await once(child.stdout, "data"))[0]).trim();
}

export class User {
  constructor(
    readonly page: Page,
    readonly address: string,
  ) {}

  press(name: string): Promise<void> {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  tab(name: string): Promise<void> {
    return this.page.getByRole("tab", { name }).click();
  }

  /** In the same browser. */
  async newTab(address = this.address): Promise<User> {
    const page = await this.page.context().newPage();
    await page.goto(address);
    await page.waitForSelector(".view > div");
    return new User(page, this.address);
  }

  async link(): Promise<string> {
    await this.press("Link");
    const link = await this.page.getByRole("textbox", { name: "Link" }).inputValue();
    await this.press("Close");
    return link;
  }

  async keys(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Waits until an element holds the text. */
  async sees(selector: string, text: string | RegExp): Promise<void> {
    const shown = async () => (await this.page.locator(selector).allTextContents()).join("\n");
    await expect.poll(shown, SOON).toMatch(text);
  }

  async clock(): Promise<number> {
    return Number((await this.page.inputValue("#clock")).replaceAll(",", ""));
  }

  async reaches(clock: number): Promise<void> {
    await expect.poll(() => this.clock(), SOON).toBe(clock);
  }

  /** Waits until the machine has run on from where it is. */
  async advances(clocks = 1): Promise<void> {
    const from = await this.clock();
    await expect.poll(() => this.clock(), SOON).toBeGreaterThanOrEqual(from + clocks);
  }

  async goTo(clock: number): Promise<void> {
    await this.page.fill("#clock", String(clock));
    await this.keys("Enter");
    await this.reaches(clock);
  }

  async fullSpeed(): Promise<void> {
    await this.page.getByLabel("Speed").press("End");
    await this.keys("Escape");
  }

  /** Key by key, wherever the focus is. */
  type(text: string): Promise<void> {
    return this.page.keyboard.type(text);
  }

  async pasteAtTop(text: string): Promise<void> {
    await this.page.getByLabel("Program text").click();
    await this.keys("ControlOrMeta+Home");
    await this.page.keyboard.insertText(text);
    await this.keys("Escape");
  }

  /** Pastes a file of the shipped firmware over itself, with one replacement. */
  async pasteFirmware(file: string, pattern: RegExp, replacement: string): Promise<void> {
    const shipped = readFileSync(join(ROOT, "firmware", file), "utf8");
    expect(shipped).toMatch(pattern);
    await this.page.getByRole("button", { name: /^Firmware/ }).click();
    await this.page.getByLabel("Firmware file").selectOption(file);
    await this.pasteOver("Firmware text", shipped.replace(pattern, replacement));
  }

  async pasteOver(editor: string, text: string): Promise<void> {
    await this.page.getByLabel(editor).focus();
    await this.keys("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
    await this.keys("Escape");
  }

  /** What axe counts as serious or critical. */
  async barriers(): Promise<string[]> {
    await this.page.evaluate(`if (!window.axe) { ${axe.source} }`);
    const { violations } = (await this.page.evaluate(`axe.run({ resultTypes: ["violations"] })`)) as axe.AxeResults;
    const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    return grave.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)} ${nodes[0].failureSummary}`);
  }

  open(files: Record<string, string | Buffer>): Promise<void> {
    const payloads = Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: "",
      buffer: Buffer.from(content),
    }));
    return this.page.setInputFiles("[type=file]", payloads);
  }

  async breakAt(title: string): Promise<void> {
    await this.tab("Breakpoints");
    await this.page.getByLabel("New breakpoint").fill(title);
    await this.keys("Enter", "Escape");
  }

  /** Presses the button, and gives the path of the file that comes of it. */
  async download(button: string): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    const path = join(scratchFolder(), download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /** As the debugger prints it. It is shown only while the machine stands. */
  async hash(): Promise<string> {
    await this.tab("Statistics");
    await this.sees("#hash", "state ");
    return (await this.page.textContent("#hash"))!;
  }
}

/**
 * A new user's first visit, by default to a server of its own. The test fails on any error in a page, on any dialog but Revert's, and
 * on any request to elsewhere.
 */
export async function visit(
  link: Record<string, string | number> = {},
  served = process.env.PANEL_ADDRESS,
): Promise<User> {
  const address = served ?? (await startServer());
  const context = await (await (launched ??= launch())).newContext({ viewport: { width: 1366, height: 650 } });
  context.setDefaultTimeout(SOON.timeout);
  const page = await context.newPage();
  const faults: string[] = [];
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("dialog", (dialog) => {
    if (dialog.message().startsWith("Undo all your edits")) return dialog.accept();
    faults.push(`dialog ${dialog.message()}`);
    return dialog.dismiss();
  });
  context.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  }, SOON.timeout);
  const fields = new URLSearchParams(Object.entries(link).map(([key, value]) => [key, String(value)]));
  await page.goto(`${address}#${fields}`);
  await page.waitForSelector(".view > div");
  return new User(page, address);
}

/** A link to a program of one's own. */
export function program(text: string, more: Record<string, string | number> = {}): Record<string, string | number> {
  return { file: "mine.fl", "text.mine.fl": text, "set.ius": 4, ...more };
}
