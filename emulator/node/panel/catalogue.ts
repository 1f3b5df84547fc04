/** What the panel needs of the package: the programs, the firmware, and the list of settings. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { ENCODINGS } from "../../language/decode.js";
import { loadProgram } from "../../language/program.js";
import { type Source, SourceError } from "../../language/source.js";
import { LESSONS } from "../../panel/lessons/course.js";
import { type Catalogue, plainProject, type Setting, type SettingValue } from "../../panel/protocol.js";
import { collectorNames } from "../../toolchain/collectors/folder.js";
import { CONFIG_SCHEMA, ConfigError, makeConfig } from "../../toolchain/config.js";
import { buildImage, type Firmware } from "../../toolchain/image.js";
import { PACKAGE_ROOT, readProgram } from "../files.js";

/** A global collection is forced within a second, and the memory is small enough to follow word by word. */
const OPENING = {
  file: "queens.fl",
  title: "Queens in a small memory",
  goal: "queens(7, N)",
  settings: { lms: 12, "page.words": 256, "lmem.words": 65_536, "gc.every": 40_000 },
};

function examples(): Catalogue["examples"] {
  const folder = join(PACKAGE_ROOT, "programs");
  const read = (name: string): Source => ({ name, text: readProgram(join(folder, name)).text });
  const shipped = readdirSync(folder)
    .filter((name) => /\.(fl|ghc|kl1)$/.test(name))
    .sort()
    .map((name) => ({ title: name, project: plainProject([read(name)]) }));
  const { file, title, goal, settings } = OPENING;
  return [{ title, project: { files: [read(file)], goal, settings } }, ...shipped];
}

function settings(firmware: Firmware): Setting[] {
  const { properties } = z.toJSONSchema(CONFIG_SCHEMA, { io: "input" });
  return Object.entries(properties as Record<string, z.core.JSONSchema.JSONSchema>).map(([key, schema]) => ({
    key,
    description: schema.description ?? "",
    standard: schema.default as SettingValue | undefined,
    choices:
      key === "gc.collector"
        ? collectorNames(firmware)
        : schema.type === "boolean"
          ? [true, false]
          : (schema.enum as SettingValue[] | undefined),
  }));
}

/** The files that the assembler reads under any one choice of a setting, and no others that may lie in the folder. */
function firmwareFiles(opened: Firmware): Source[] {
  const { root, read } = opened;
  const files = new Map<string, Source>();
  const noting = (path: string): Source | undefined => {
    const source = read(path);
    if (source && path.startsWith(`${root}/`))
      files.set(path, { name: path.slice(root.length + 1), text: source.text });
    return source;
  };
  const firmware = { ...opened, read: noting };
  buildImage(loadProgram([{ name: "empty.fl", text: "main.\n" }], "main"), firmware, makeConfig());
  const program = loadProgram([{ name: "any.kl1", text: "main :- vector({}, _) | true.\n" }], "main");
  const others = settings(opened).flatMap(({ key, standard, choices = [] }) =>
    choices.filter((each) => typeof each === "string" && each !== standard).map((choice) => ({ [key]: choice })),
  );
  for (const chosen of [{}, ...others]) {
    try {
      buildImage(program, firmware, makeConfig(chosen));
    } catch (error) {
      // An older copy of the firmware may lack a feature. The page says so if that is asked for.
      if (!(error instanceof ConfigError || error instanceof SourceError)) throw error;
    }
  }
  return [...files.values()];
}

export function makeCatalogue(firmware: Firmware): Catalogue {
  const lessons = LESSONS.map(({ id, title, summary, project }) => ({ id, title, summary, project }));
  return {
    examples: examples(),
    lessons,
    settings: settings(firmware),
    encodings: ENCODINGS,
    firmware: firmwareFiles(firmware),
  };
}
