#!/usr/bin/env node
/** The `pie64` command: it gathers the commands in commands/, and gives errors their exit codes. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import yargs from "yargs";
import { SourceError } from "../language/source.js";
import { ConfigError } from "../toolchain/config.js";
import { EXIT_CODES, WRONG_CALL } from "./exit.js";
import { PACKAGE_ROOT, readSource, UsageError } from "./files.js";
import type { Command } from "./flags.js";
import { tell } from "./output.js";

async function loadCommands(): Promise<Command[]> {
  const folder = new URL("commands/", import.meta.url);
  const files = readdirSync(folder).filter((name) => name.endsWith(".js"));
  const modules = await Promise.all(files.sort().map((name) => import(new URL(name, folder).href)));
  return modules.map(({ command }: { command: Command }) => command);
}

async function main(argv: string[]): Promise<number> {
  let code = 0;
  const { version } = JSON.parse(readSource(join(PACKAGE_ROOT, "package.json")).text) as { version: string };
  const parser = yargs(argv)
    .scriptName("pie64")
    .usage("A cycle-level emulator of the PIE64 inference machine.\n\nUsage: $0 COMMAND [options]")
    .parserConfiguration({ "dot-notation": false, "boolean-negation": false });
  for (const command of await loadCommands()) command(parser, (exit) => (code = exit));
  await parser
    .demandCommand(1, "Name a command, such as run or tables")
    .strict()
    .locale("en")
    .version(version)
    .wrap(Math.min(120, process.stdout.columns || 120))
    .fail((message, error) => {
      throw message ? new UsageError(`${message}\nSee pie64 --help.`) : error;
    })
    .parseAsync();
  return code;
}

function report(error: unknown): number {
  if (error instanceof SourceError) tell([error.message]);
  else if (error instanceof UsageError || error instanceof ConfigError) tell([`pie64: ${error.message}`]);
  else throw error;
  return WRONG_CALL;
}

// A reader that has seen enough, such as `head`, ends the run as Ctrl-C would.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  if (!process.emit("SIGINT")) process.exitCode ??= EXIT_CODES.interrupted;
});

process.exitCode = await main(process.argv.slice(2)).catch(report);
