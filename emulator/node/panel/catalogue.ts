/** What the panel needs of the package: the programs, the firmware, and the list of settings. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { z } from "zod";
import { ENCODINGS } from "../../language/decode.js";
import { loadProgram } from "../../language/program.js";
import { type Source, SourceError } from "../../language/source.js";
import { LESSONS } from "../../panel/lessons/course.js";
import { type Catalogue, plainProject, type Setting, type SettingValue } from "../../panel/protocol.js";
import { type CollectorFolder, collectorNames, openCollector } from "../../toolchain/collectors/folder.js";
import { CONFIG_SCHEMA, ConfigError, makeConfig } from "../../toolchain/config.js";
import { ADDED_COLLECTORS } from "../../toolchain/firmware.js";
import { buildImage, type Firmware } from "../../toolchain/image.js";
import { PACKAGE_ROOT, readProgram, UsageError } from "../files.js";

/** A global collection is forced within a second, and the memory is small enough to follow word by word. */
const OPENING = {
  file: "queens.fl",
  title: "Queens in a small memory",
  goal: "queens(7, N)",
  settings: { lms: 12, "page.words": 256, "lmem.words": 65_536, "gc.every": 40_000 },
};

/** The firmware of c389d9f. Links and stored projects of that release hold only the files that were edited. */
function readFormerFirmware(): Source[] {
  return JSON.parse(gunzipSync(readFileSync(join(PACKAGE_ROOT, "firmware", "former.json.gz"))).toString());
}

function examples(collector: string | undefined): Catalogue["examples"] {
  const folder = join(PACKAGE_ROOT, "programs");
  const read = (name: string): Source => ({ name, text: readProgram(join(folder, name)).text });
  const shipped = readdirSync(folder)
    .filter((name) => /\.(fl|ghc|kl1)$/.test(name))
    .sort()
    .map((name) => ({ title: name, project: plainProject([read(name)]) }));
  const { file, title, goal } = OPENING;
  const settings = { ...OPENING.settings, ...(collector && { "gc.collector": collector }) };
  return [{ title, project: { files: [read(file)], goal, settings } }, ...shipped];
}

/** The machine's, and those that the collectors declare beside them. */
function settings(collectors: readonly CollectorFolder[]): Setting[] {
  const { properties } = z.toJSONSchema(CONFIG_SCHEMA, { io: "input" });
  const shared = Object.entries(properties as Record<string, z.core.JSONSchema.JSONSchema>).map(([key, schema]) => ({
    key,
    description: schema.description ?? "",
    standard: schema.default as SettingValue | undefined,
    choices:
      key === "gc.collector"
        ? collectors.map(({ name }) => name)
        : schema.type === "boolean"
          ? [true, false]
          : (schema.enum as SettingValue[] | undefined),
  }));
  const declared = new Map(collectors.flatMap(({ description }) => Object.entries(description.settings)));
  for (const { key } of shared) declared.delete(key);
  const own = [...declared].map(([key, each]) => ({
    key,
    description: each.summary,
    standard: each.default,
    choices: undefined,
  }));
  return [...shared, ...own];
}

/** The files that the assembler reads under any one choice of a setting, and no others that may lie in the folders. */
function firmwareFiles(opened: Firmware, added: readonly CollectorFolder[], choices: readonly Setting[]): Source[] {
  const folders = [
    ...added.map(({ name, folders: [folder] }) => [`${folder}/`, `${ADDED_COLLECTORS}${name.slice(1)}/`]),
    [`${opened.root}/`, ""],
  ];
  const files = new Map<string, string>();
  const read = (path: string): Source | undefined => {
    const source = opened.read(path);
    for (const [from, to] of folders)
      if (source && path.startsWith(from)) files.set(to + path.slice(from.length), source.text);
    return source;
  };
  const firmware = { ...opened, read };
  buildImage(loadProgram([{ name: "empty.fl", text: "main.\n" }], "main"), firmware, makeConfig());
  const program = loadProgram([{ name: "any.kl1", text: "main :- vector({}, _) | true.\n" }], "main");
  const others = choices.flatMap(({ key, standard, choices: values = [] }) =>
    values
      .filter((each) => typeof each === "string" && each !== standard)
      .map((choice) => ({ [key]: added.find(({ name }) => name === choice)?.folders[0] ?? choice })),
  );
  for (const chosen of [{}, ...others]) tolerating(() => buildImage(program, firmware, makeConfig(chosen)));
  return [...files].map(([name, text]) => ({ name, text }));
}

/** An older copy of the firmware may lack a feature, and a collector may be unfinished. The page says so if it is asked for. */
function tolerating<T>(attempt: () => T): T[] {
  try {
    return [attempt()];
  } catch (error) {
    if (error instanceof ConfigError || error instanceof SourceError) return [];
    throw error;
  }
}

/** `paths` are collectors outside the firmware. The panel opens with the first. */
export function makeCatalogue(firmware: Firmware, paths: readonly string[] = []): Catalogue {
  const named = collectorNames(firmware).flatMap((name) => tolerating(() => openCollector(firmware, name)));
  const chosen = paths.map((path) => openCollector(firmware, path));
  const added = chosen.filter(({ name }) => name.startsWith("./"));
  const twice = added.find(({ name }, index) => added.findIndex((other) => other.name === name) < index);
  if (twice) throw new UsageError(`two collectors have folders of one name, ${twice.name.slice(2)}`);
  const all = settings([...named, ...added]);
  return {
    examples: examples(chosen.at(0)?.name),
    lessons: LESSONS.map(({ id, title, summary, project }) => ({ id, title, summary, project })),
    settings: all,
    encodings: ENCODINGS,
    firmware: firmwareFiles(firmware, added, all),
    formerFirmware: readFormerFirmware(),
  };
}
