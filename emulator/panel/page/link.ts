/** A project and a clock as the fragment of an address, which browsers send to no server. docs/tasks/panel.md has the format. */
import { type Catalogue, type Project, type SettingValue, VIEW_NAMES, type ViewName } from "../protocol.js";

/** A link says the earliest that can hold it: 2 adds edits of the firmware, and 3 arguments and firmware with hooks. */
const FORMATS = ["1", "2", "3"];

export interface Link {
  readonly project: Project;
  readonly clock: number;
  readonly view?: ViewName;
  readonly iu?: number;
}

/** As `--set` reads it. What is neither a number nor a truth value stays text, for the worker to judge. */
export function settingValue(text: string): SettingValue {
  if (text === "true" || text === "false") return text === "true";
  return /^-?(\d+(\.\d+)?(e\d+)?|0x[\da-f]+)$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

function shippedText({ examples }: Catalogue, name: string): string | undefined {
  return examples.flatMap(({ project }) => project.files).find((file) => file.name === name)?.text;
}

export function writeLink({ project, clock, view = "machine", iu = 0 }: Link, catalogue: Catalogue): string {
  const { files, goal, settings, firmware = [], hooks, verify, argv = [] } = project;
  const format = firmware.length > 0 ? (hooks ? 2 : 1) : argv.length > 0 ? 2 : 0;
  const fields = new URLSearchParams({ v: FORMATS[format] });
  for (const { name, text } of files) {
    fields.append("file", name);
    if (text !== shippedText(catalogue, name)) fields.append(`text.${name}`, text);
  }
  fields.append("goal", goal);
  if (project.input) fields.append("input", project.input);
  for (const argument of argv) fields.append("arg", argument);
  for (const [key, value] of Object.entries(settings)) fields.append(`set.${key}`, String(value));
  if (clock > 0) fields.append("clock", String(clock));
  if (view !== "machine") fields.append("view", view);
  if (iu > 0) fields.append("iu", String(iu));
  if (verify) fields.append("verify", "true");
  for (const { name, text } of firmware) fields.append(`firmware.${name}`, text);
  return `#${fields}`;
}

/** Gives a reason if the fragment is meant as a link and is none, and undefined if it is not meant as one. */
export function readLink(fragment: string, catalogue: Catalogue): Link | string | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  if (!fields.has("file") && !fields.has("v")) return undefined;
  if (!FORMATS.includes(fields.get("v") ?? FORMATS[0])) return "it is from a later version of the panel";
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
  const [view, iu] = [VIEW_NAMES.find((name) => name === fields.get("view")), fields.get("iu")];
  if (fields.has("view") && !view) return `its view is ${fields.get("view")}, and not one of ${VIEW_NAMES.join(", ")}`;
  if (iu !== null && !/^\d{1,2}$/.test(iu)) return `its IU is ${iu}, which is no IU's number`;
  const firmware = [...new Map(fields)].flatMap(([key, text]) =>
    key.startsWith("firmware.") ? [{ name: key.slice("firmware.".length), text }] : [],
  );
  const project = {
    ...{ files, goal: fields.get("goal") ?? "main", settings: Object.fromEntries(settings) },
    ...(firmware.length > 0 && { firmware }),
    ...(firmware.length > 0 && fields.get("v") === FORMATS[2] && { hooks: true as const }),
    ...(fields.has("input") && { input: fields.get("input")! }),
    ...(fields.has("arg") && { argv: fields.getAll("arg") }),
    ...(/^(true|1)$/.test(fields.get("verify") ?? "") && { verify: true }),
  };
  return { project, clock: Number(clock), view, iu: iu === null ? undefined : Number(iu) };
}
