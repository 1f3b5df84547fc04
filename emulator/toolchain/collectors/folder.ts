/** Finds the folder that `gc.collector` names, and reads its description. */
import { nearest } from "../../language/nearest.js";
import { type Config, ConfigError, DEFAULT_COLLECTOR, makeConfig } from "../config.js";
import type { Firmware } from "../firmware.js";
import { parseJson } from "../json.js";
import { type Description, extendDescription, findConflict, parseDescription } from "./description.js";
import { FORMER_NAMES, formerDescription, formerlyHadFolder, isFormerHeader, lacksHooks } from "./former.js";

export const DESCRIPTION_FILE = "collector.json";
export const HEADER_FILE = "collector.inc";

export interface CollectorFolder {
  /** Its name in the firmware; or, without the rest of its path, `./NAME`. */
  readonly name: string;
  /** Its own, and then those of the collectors that it extends. */
  readonly folders: readonly string[];
  readonly description: Description;
}

function folderIn({ root }: Firmware, name: string): string {
  return `${root}/collectors/${name}`;
}

/** Anything else is a path. */
export function isCollectorOf(firmware: Firmware, choice: string): boolean {
  if (lacksHooks(firmware)) return FORMER_NAMES.includes(choice);
  return /^[^./\\][^/\\]*$/.test(choice) && !!firmware.read(`${folderIn(firmware, choice)}/${DESCRIPTION_FILE}`);
}

export function collectorNames(firmware: Firmware): readonly string[] {
  if (lacksHooks(firmware)) return FORMER_NAMES;
  const names = (firmware.list?.(`${firmware.root}/collectors`) ?? []).filter((name) => isCollectorOf(firmware, name));
  return [...new Set([DEFAULT_COLLECTOR, ...names.sort()])];
}

function unknown(firmware: Firmware, choice: string): string {
  const names = collectorNames(firmware);
  const meant = nearest(choice, names);
  const advice = meant && meant !== choice ? `did you mean ${meant}?` : `the firmware has ${names.join(", ")}`;
  return `there is no collector ${choice}; ${advice}`;
}

function openFormer(firmware: Firmware, name: string): CollectorFolder {
  if (!FORMER_NAMES.includes(name)) {
    const known = FORMER_NAMES.join(", ");
    throw new ConfigError(
      `the firmware in ${firmware.root} has no sparc/hooks.inc, so gc.collector is one of ${known}`,
    );
  }
  const folders = formerlyHadFolder(name) ? [folderIn(firmware, name)] : [];
  if (folders.some((folder) => !firmware.read(`${folder}/${HEADER_FILE}`)))
    throw new ConfigError(`the firmware in ${firmware.root} has no collectors/${name}/${HEADER_FILE}`);
  return { name, folders, description: formerDescription(name) };
}

/** `heirs` are the folders that extend this one. */
function readFolder(firmware: Firmware, folder: string, heirs: readonly string[]): Omit<CollectorFolder, "name"> {
  const file = `${folder}/${DESCRIPTION_FILE}`;
  const stated = parseJson(firmware.read(file)!);
  const description = parseDescription(stated, file);
  const base = description.extends;
  if (base === undefined) return { folders: [folder], description };
  if (!isCollectorOf(firmware, base)) throw new ConfigError(`${file}: extends: ${unknown(firmware, base)}`);
  const chain = [...heirs, folder];
  if (chain.includes(folderIn(firmware, base))) throw new ConfigError(`${file}: extends: ${base} extends itself`);
  const inherited = readFolder(firmware, folderIn(firmware, base), chain);
  return {
    folders: [folder, ...inherited.folders],
    description: extendDescription(inherited.description, stated as object, file),
  };
}

export function openCollector(firmware: Firmware, choice: string): CollectorFolder {
  if (lacksHooks(firmware)) return openFormer(firmware, choice);
  const named = isCollectorOf(firmware, choice);
  const folder = named ? folderIn(firmware, choice) : (firmware.locate?.(choice) ?? choice);
  if (
    [folder, folderIn(firmware, choice)].some((at) => isFormerHeader(firmware.read(`${at}/${HEADER_FILE}`)?.text ?? ""))
  ) {
    const remedy = "run it with the --firmware that it was written in, or see docs/design/collectors.md";
    throw new ConfigError(`the collector ${choice} is written for firmware without hooks; ${remedy}`);
  }
  if (!firmware.read(`${folder}/${DESCRIPTION_FILE}`)) {
    const isPath = /[/\\]/.test(choice);
    throw new ConfigError(
      `gc.collector: ${isPath ? `there is no ${DESCRIPTION_FILE} in ${choice}` : unknown(firmware, choice)}`,
    );
  }
  const found = readFolder(firmware, folder, []);
  const conflict = findConflict(found.description);
  if (conflict) throw new ConfigError(`${folder}/${DESCRIPTION_FILE}: ${conflict}`);
  return { name: named ? choice : `./${folder.slice(folder.lastIndexOf("/") + 1)}`, ...found };
}

/** As `makeConfig`, with the settings that the chosen collector declares. */
export function configure(settings: Readonly<Record<string, unknown>>, firmware: Firmware): Config {
  const choice = makeConfig({ "gc.collector": settings["gc.collector"] })["gc.collector"];
  return makeConfig(settings, openCollector(firmware, choice).description.settings);
}
