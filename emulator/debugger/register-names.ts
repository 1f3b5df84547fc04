/**
 * The names that the firmware gives to registers. They are `#define`s, of which an assembly keeps no record, so they
 * are found by laying each source line beside its disassembly. That serves edited firmware and old snapshots alike.
 */
import type { Processor } from "../hardware/iu.js";
import { type Source, sourceLines } from "../language/source.js";
import type { Image } from "../toolchain/image.js";
import type { Code, Routine } from "../run/code.js";

const SPARC_BANKS = "goli";
const SPARC_ALIASES: Readonly<Record<string, number>> = { sp: 14, fp: 30 };

export function plainName(processor: Processor, register: number): string {
  return processor === "sparc" ? `%${SPARC_BANKS[register >> 3]}${register & 7}` : `r${register}`;
}

function plainNumber(processor: Processor, name: string): number | undefined {
  const [, bank, index] = (processor === "sparc" ? /^%?([goli])([0-7])$/ : /^(r)([12]?\d|3[01])$/).exec(name) ?? [];
  if (index !== undefined) return 8 * Math.max(0, SPARC_BANKS.indexOf(bank)) + Number(index);
  return processor === "sparc" && /^%?[sf]p$/.test(name) ? SPARC_ALIASES[name.slice(-2)] : undefined;
}

/** The mnemonic, and each name among the operands once. */
function parts(line: string): { mnemonic: string; names: string[] } {
  const [, mnemonic = "", operands = ""] = /^\s*(?:[\w.]+:\s*)*(\S+)([^;!]*)/.exec(line) ?? [];
  return { mnemonic, names: [...new Set(operands.match(/(?<![\w.%])%?[a-z_]\w*/gi))] };
}

/** One place where the firmware calls a register by a name. */
interface Use {
  readonly name: string;
  readonly register: number;
  readonly file: Source;
  readonly routine: Routine;
}

export class RegisterNames {
  private readonly uses: Use[] = [];

  constructor(
    private readonly image: Image,
    private readonly code: Code,
  ) {
    const { processor } = code;
    const { places, constants, labels } = image[processor];
    const texts = new Map<Source, string[]>();
    const known = new Set<string>();
    const isAlias = (name: string): boolean =>
      !constants.has(name) && !labels.has(name) && name !== "zero" && name !== "%g0";
    places.forEach(({ source, line }, index) => {
      // A macro's operands may turn up in any of its instructions.
      if ([index - 1, index + 1].some((other) => places[other]?.source === source && places[other].line === line))
        return;
      if (!texts.has(source)) texts.set(source, sourceLines(source));
      const pc = code.address(index);
      const routine = code.routine(pc);
      const written = parts(texts.get(source)![line - 1] ?? "");
      const assembled = parts(code.line(pc).text);
      const names = written.names.filter(isAlias);
      const registers = assembled.names.flatMap((name) => plainNumber(processor, name) || []);
      const sameOrder = names.length === 1 || [assembled.mnemonic, "mov"].includes(written.mnemonic);
      if (!sameOrder || names.length !== registers.length) return;
      names.forEach((name, operand) => {
        const key = `${routine.compiled ? "" : routine.start} ${name}`;
        if (known.has(key) || plainNumber(processor, name) !== undefined) return;
        known.add(key);
        this.uses.push({ name, register: registers[operand], file: source, routine });
      });
    });
  }

  /** What the routine at `pc` calls the register; or else its file, if that has one name for it; or several files. */
  name(register: number, pc: number): string | undefined {
    const uses = this.uses.filter((use) => use.register === register);
    const inFile = uses.filter(({ file }) => file === this.fileAt(pc));
    const common = uses.find((use) => uses.some(({ name, file }) => name === use.name && file !== use.file));
    const only = (some: readonly Use[]): Use | undefined =>
      some.every(({ name }) => name === some[0].name) ? some[0] : undefined;
    const inRoutine = uses.find(({ routine }) => routine === this.code.routine(pc));
    return (inRoutine ?? only(inFile) ?? common)?.name;
  }

  /** The register with a plain name, or with a name from the firmware; the routine and the file of `pc` are asked first. */
  number(name: string, pc: number | undefined): number | undefined {
    const uses = this.uses.filter((use) => use.name === name);
    const near = uses.filter(({ file }) => pc !== undefined && file === this.fileAt(pc));
    const use = near.find(({ routine }) => routine === this.code.routine(pc!)) ?? near.at(0) ?? uses.at(0);
    return plainNumber(this.code.processor, name) ?? use?.register;
  }

  private fileAt(pc: number): Source | undefined {
    return this.image[this.code.processor].places[this.code.index(pc)]?.source;
  }
}
