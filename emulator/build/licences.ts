/** The licences that must go with a bundle. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Of every package that one of the inputs, which are paths from `root`, lies in. */
export function licences(root: string, inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    if (file === undefined) throw new Error(`${folder} is bundled, and has no licence file`);
    return `== ${folder.replace(/.*node_modules\//, "")} ==\n\n${readFileSync(join(root, folder, file), "utf8")}\n`;
  });
  return texts.join("\n");
}
