/** A project and a clock as the fragment of an address, which browsers send to no server. docs/tasks/panel.md has the format. */
import type { Catalogue, Project, SettingValue } from "../protocol.js";

const FORMAT = "1";

export interface Link {
  readonly project: Project;
  readonly clock: number;
}

/** As `--set` reads it. What is neither a number nor a truth value stays text, for the worker to judge. */
export function settingValue(text: string): SettingValue {
  if (text === "true" || text === "false") return text === "true";
  return /^-?(\d+(\.\d+)?(e\d+)?|0x[\da-f]+)$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

function shippedText({ examples }: Catalogue, name: string): string | undefined {
  return examples.flatMap(({ project }) => project.files).find((file) => file.name === name)?.text;
}

export function writeLink({ project: { files, goal, settings }, clock }: Link, catalogue: Catalogue): string {
  const fields = new URLSearchParams({ v: FORMAT });
  for (const { name, text } of files) {
    fields.append("file", name);
    if (text !== shippedText(catalogue, name)) fields.append(`text.${name}`, text);
  }
  fields.append("goal", goal);
  for (const [key, value] of Object.entries(settings)) fields.append(`set.${key}`, String(value));
  if (clock > 0) fields.append("clock", String(clock));
  return `#${fields}`;
}

/** Gives a reason if the fragment is meant as a link and is none, and undefined if it is not meant as one. */
export function readLink(fragment: string, catalogue: Catalogue): Link | string | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  if (!fields.has("file") && !fields.has("v")) return undefined;
  if ((fields.get("v") ?? FORMAT) !== FORMAT) return "it is from a later version of the panel";
  const files = [];
  for (const name of new Set(fields.getAll("file"))) {
    const text = fields.get(`text.${name}`) ?? shippedText(catalogue, name);
    if (text === undefined) return `it lacks the text of ${name}`;
    files.push({ name, text });
  }
  if (files.length === 0) return "it names no file";
  const clock = fields.get("clock") ?? "0";
  if (!/^\d{1,15}$/.test(clock)) return `its clock is ${clock}, which is no whole number`;
  const settings = [...fields].flatMap(([key, text]) =>
    key.startsWith("set.") ? [[key.slice("set.".length), settingValue(text)] as const] : [],
  );
  const project = { files, goal: fields.get("goal") ?? "main", settings: Object.fromEntries(settings) };
  return { project, clock: Number(clock) };
}
