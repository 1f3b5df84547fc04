#!/usr/bin/env node
/** The `pie64` command: it gathers the commands in commands/, and gives errors their exit codes. */
import { readdirSync } from "node:fs";
import yargs, { type Argv } from "yargs";
import { nearest } from "../language/nearest.js";
import { SourceError } from "../language/source.js";
import { ConfigError } from "../toolchain/config.js";
import { EXIT_CODES, WRONG_CALL } from "../run/exit.js";
import { explain, UsageError, VERSION } from "../node/files.js";
import type { Command } from "./flags.js";
import { showWarnings, tell } from "../node/output.js";

async function loadCommands(): Promise<Command[]> {
  const names = readdirSync(new URL("commands/", import.meta.url));
  // The bundler knows this shape of path, and takes in every file that fits it.
  const modules = await Promise.all(names.sort().map((name) => import(`./commands/${name}/command.js`)));
  return modules.map(({ command }: { command: Command }) => command);
}

/** Refuses what yargs would drop without a word: a lone `-`, all that follows `--`, and a value given to a switch. */
function checkArguments(argv: readonly string[]): void {
  for (const [index, argument] of argv.entries()) {
    if (argument === "-") throw new UsageError("- names no file; for standard input, give /dev/stdin");
    if (argument === "--" && ["run", "debug", "explain"].includes(argv[0]) && index > 1) return; // the rest is for unix:argv
    if (argument === "--") throw new UsageError("-- is not supported here; write a file that starts with - as ./-name");
    const [, name] = /^(--(?:verify|verify-ends|json|profile))=(?!(?:true|false)$)/.exec(argument) ?? [];
    if (name) throw new UsageError(`${name} takes no value`);
  }
}

/** For each unknown flag in yargs's message, the nearest one that the command has. */
function suggestFlags(message: string, parser: Argv): string[] {
  const unknown = /^Unknown arguments?: (.*)/.exec(message)?.[1].split(", ") ?? [];
  const known = Object.keys((parser as unknown as { getOptions(): { key: object } }).getOptions().key);
  const meant = unknown.flatMap(
    (flag) => nearest(flag, known) ?? known.find((name) => flag.length > 1 && name.startsWith(flag)) ?? [],
  );
  return [...new Set(meant)].map((flag) => `Did you mean --${flag}?`);
}

/** Before it calls a command, yargs lays out the help in case that fails. It is slow, and `fail` below has no use for it. */
function skipSpareHelp(parser: Argv): void {
  type Internals = { getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } } };
  (parser as unknown as Internals).getInternalMethods().getUsageInstance().cacheHelpMessage = () => {};
}

async function main(argv: string[]): Promise<number> {
  checkArguments(argv);
  showWarnings();
  let code = 0;
  const parser: Argv = yargs(argv)
    .scriptName("pie64")
    .usage("A cycle-level emulator of the PIE64 inference machine.\n\nUsage: $0 COMMAND [options]")
    .parserConfiguration({
      "dot-notation": false,
      "boolean-negation": false,
      "populate--": true,
      "parse-positional-numbers": false,
    });
  skipSpareHelp(parser);
  for (const command of await loadCommands()) command(parser, (exit) => (code = exit));
  await parser
    .demandCommand(1, "Name a command, such as run or tables")
    .strict()
    .recommendCommands()
    .locale("en")
    .version(VERSION)
    .wrap(Math.min(120, process.stdout.columns || 120))
    .fail((message, error) => {
      throw message
        ? new UsageError([message, ...suggestFlags(message, parser), "See pie64 --help."].join("\n"))
        : error;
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

let outputError: unknown;

// Output that goes nowhere ends the run as Ctrl-C would. A reader that has seen enough, such as `head`, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") outputError ??= error;
  if (!process.emit("SIGINT")) process.exitCode ??= EXIT_CODES.interrupted;
});
// There is nowhere left to report this, and the results may still have a reader.
process.stderr.on("error", () => {});
// A write can fail after the command has returned.
process.on("exit", () => {
  if (outputError) process.exitCode = report(new UsageError(`cannot write standard output: ${explain(outputError)}`));
});

process.exitCode = await main(process.argv.slice(2)).catch(report);
