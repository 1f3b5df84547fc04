/** GNU binutils and QEMU, from Debian's binutils-sparc64-linux-gnu, cpp and qemu-user. */
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SPARC_MEMORY_BASE } from "./memory.js";

/**
 * QEMU 7.2 loses the carry out of an `addxcc` or `subxcc` that follows a logical instruction in the same translated
 * block: after `tst %g0; subxcc %g0, 1, %l0` it has no borrow. Translating an instruction at a time avoids that.
 */
const env = { ...process.env, QEMU_SINGLESTEP: "1" };

export function callPeer(folder: string, tool: string, args: string[], input?: string): SpawnSyncReturns<Buffer> {
  const result = spawnSync(tool, args, { cwd: folder, env, input, maxBuffer: 2 ** 28, timeout: 120_000 });
  if (result.error) throw new Error(`cannot run ${tool} (.ci/run lists the Debian packages): ${result.error.message}`);
  return result;
}

/** What the tool prints. It must succeed. */
export function outputOf(folder: string, tool: string, args: string[], input?: string): Buffer {
  const { status, signal, stdout, stderr } = callPeer(folder, tool, args, input);
  if (status !== 0) throw new Error(`${tool} ends with ${signal ?? status}: ${stderr.subarray(0, 1000)}`);
  return stdout;
}

export function bigEndianWords(bytes: Buffer): Int32Array {
  return Int32Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readInt32BE(4 * index));
}

/** Makes the executable `program` in the folder. Its one section lies where our SPARC's memory does. */
export function gnuLink(folder: string, text: string, section = ".text"): void {
  const base = `0x${SPARC_MEMORY_BASE.toString(16)}`;
  outputOf(folder, "sparc64-linux-gnu-as", ["-32", "-Av7", "-o", "program.o"], `${text}\n`);
  const layout = ["-m", "elf32_sparc", `--section-start=${section}=${base}`, "-e", base];
  outputOf(folder, "sparc64-linux-gnu-ld", [...layout, "-o", "program", "program.o"]);
}

export function gnuWords(folder: string, text: string): Int32Array {
  gnuLink(folder, text);
  outputOf(folder, "sparc64-linux-gnu-objcopy", ["-O", "binary", "-j", ".text", "program", "program.bin"]);
  return bigEndianWords(readFileSync(join(folder, "program.bin")));
}
