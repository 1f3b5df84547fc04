/** The command line of the scripts in this folder. */
import yargs from "yargs";
import { locateConfiguration } from "../../node/files.js";
import { DEFAULT_COLLECTOR } from "../../toolchain/config.js";

type Counts<Name extends string> = Record<Name, readonly [fallback: number, describe: string]>;

interface Chosen {
  readonly firmware?: string;
  readonly collector: string;
  readonly config?: string;
  readonly set?: string[];
}

/** Flags that take whole numbers, and `--firmware` and `--collector` if it `takesFirmware`. A wrong call ends the process. */
export function readOptions<Name extends string>(
  script: string,
  counts: Counts<Name>,
  takesFirmware = true,
  takesSettings = false,
): Record<Name, number> & Chosen {
  const parser = yargs(process.argv.slice(2)).scriptName(`npm run ${script} --`).version(false).strict();
  if (takesFirmware) {
    parser.option("firmware", { type: "string", requiresArg: true, describe: "Check the firmware in this folder" });
    parser.option("collector", {
      type: "string",
      requiresArg: true,
      default: DEFAULT_COLLECTOR,
      describe: "Check this collector: a name or a path",
    });
  }
  if (takesSettings) {
    const describe = "Give every machine these settings, in place of random ones";
    parser.option("config", { type: "string", requiresArg: true, describe, coerce: locateConfiguration });
    parser.option("set", { type: "string", array: true, nargs: 1, describe: "The same for one, as KEY=VALUE" });
  }
  for (const [name, [fallback, describe]] of Object.entries<Counts<Name>[Name]>(counts)) {
    const coerce = (value: number): number => {
      if (Number.isSafeInteger(value) && value >= 0) return value;
      throw new Error(`--${name} must be a whole number`);
    };
    parser.option(name, { type: "number", requiresArg: true, default: fallback, describe, coerce });
  }
  return parser.parseSync() as unknown as Record<Name, number> & Chosen;
}
