/** `pie64 report`. */
import { checkOutput } from "../../../node/destination.js";
import { readStudy, storedFiles } from "../../../node/sweep/stored-study.js";
import { prepareFolder, type ReportFlags, showStudy } from "../study/action.js";

export async function reportCommand(flags: ReportFlags & { readonly folder: string }): Promise<number> {
  if (flags.html !== undefined) checkOutput(flags.html, Object.values(storedFiles(flags.folder)).flat());
  const study = await readStudy(flags.folder);
  prepareFolder(flags.svg);
  return showStudy(study, flags);
}
