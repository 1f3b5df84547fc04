/** The command line of the scripts in this folder. */
import yargs from "yargs";

type Counts<Name extends string> = Record<Name, readonly [fallback: number, describe: string]>;

/** Flags that take whole numbers, and `--firmware`. A wrong call ends the process. */
export function readOptions<Name extends string>(
  script: string,
  counts: Counts<Name>,
  takesFirmware = true,
): Record<Name, number> & { firmware?: string } {
  const parser = yargs(process.argv.slice(2)).scriptName(`npm run ${script} --`).version(false).strict();
  if (takesFirmware)
    parser.option("firmware", { type: "string", requiresArg: true, describe: "Check the firmware in this folder" });
  for (const [name, [fallback, describe]] of Object.entries<Counts<Name>[Name]>(counts)) {
    const coerce = (value: number): number => {
      if (Number.isSafeInteger(value) && value >= 0) return value;
      throw new Error(`--${name} must be a whole number`);
    };
    parser.option(name, { type: "number", requiresArg: true, default: fallback, describe, coerce });
  }
  return parser.parseSync() as unknown as Record<Name, number> & { firmware?: string };
}
