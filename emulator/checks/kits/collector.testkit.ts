/** Collectors' folders outside the firmware. */
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratchFolder } from "./machine.testkit.js";

export const COLLECTORS = ["paper", "copying", "credit", "concurrent"];

/** A copy of a shipped one under another name, with those fields of its description replaced. */
export function copiedCollector(name: string, fields: object = {}, folder = join(scratchFolder(), "my gc")): string {
  cpSync(join(ROOT, "firmware/collectors", name), folder, { recursive: true });
  const file = join(folder, "collector.json");
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, "utf8")), ...fields }));
  return folder;
}
