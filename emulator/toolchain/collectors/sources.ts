/** Reads the firmware for one image, with the collector's files in their places. */
import type { Source } from "../../language/source.js";
import type { Firmware } from "../firmware.js";
import { type CollectorFolder, DESCRIPTION_FILE, HEADER_FILE } from "./folder.js";

/** The shared firmware includes these, and a collector need not have them. */
const OPTIONAL = /^(unired\.s|sparc\.S|nip\.s|(unired|sparc|nip)-hooks\.inc)$/;

export class FirmwareSources {
  private readonly sources = new Map<string, Source | undefined>();

  constructor(
    private readonly firmware: Firmware,
    private readonly collector: CollectorFolder,
  ) {
    for (const folder of collector.folders) this.read(`${folder}/${DESCRIPTION_FILE}`);
  }

  read(path: string): Source | undefined {
    if (!this.sources.has(path)) this.sources.set(path, this.firmware.read(path));
    return this.sources.get(path);
  }

  /** What is read before each processor's firmware, from the furthest ancestor's on. */
  headers(): Source[] {
    return this.collector.folders.flatMap((folder) => this.read(`${folder}/${HEADER_FILE}`) ?? []).reverse();
  }

  /** For `#include <file>`. */
  search(processor: string, file: string): Source | undefined {
    const { root } = this.firmware;
    for (const folder of [...this.collector.folders, `${root}/${processor}`, root]) {
      const source = this.read(`${folder}/${file}`);
      if (source) return source;
    }
    return OPTIONAL.test(file) ? { name: file, text: "" } : undefined;
  }

  /** Those that have been read. */
  files(): Source[] {
    return [...this.sources.values()].flatMap((source) => source ?? []);
  }

  /** Those of the collector's own folder that have been read. */
  collectorFiles(): Source[] {
    const own = `${this.collector.folders[0]}/`;
    return [...this.sources].flatMap(([path, source]) => (source && path.startsWith(own) ? source : []));
  }
}
