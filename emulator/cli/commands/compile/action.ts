/** `pie64 compile`. */
import { printProgram } from "../../../language/listing.js";
import { listCompiledCode } from "../../../toolchain/listing.js";
import { printLines, printText } from "../../../node/output.js";
import { imageOf, type MachineFlags, programOf } from "../../../node/settings.js";

export interface CompileFlags extends MachineFlags {
  readonly emit: string;
}

export function compileCommand(flags: CompileFlags): number {
  if (flags.emit === "asm") {
    printLines(listCompiledCode(imageOf(flags)));
  } else {
    printText(printProgram(programOf(flags)));
  }
  return 0;
}
