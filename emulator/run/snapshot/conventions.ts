/**
 * The numbers that a snapshot's bits share with the emulator itself: tags, ports, opcodes and the shapes of objects.
 * A release may add to them. One that changes any must convert older snapshots, and until it does they are refused
 * here instead of being misread.
 */
import { CLASSES, FIELDS, fieldsOf, NIP_SET, UNIRED_SET } from "../../hardware/micro/isa.js";
import * as signals from "../../hardware/signals.js";
import * as word from "../../hardware/word.js";
import { enumConstants } from "../../toolchain/constants.js";
import * as runtime from "../../toolchain/runtime.js";
import { SnapshotError } from "./container.js";

export type Conventions = Readonly<Record<string, number | string>>;

/** Only firmware gives a meaning to the SPARC's commands, `Heap` looks the system's words up, and lists may grow. */
const FREE_TO_CHANGE = /^SPARC_(?!MAP_)|^SYSTEM_|^(AREA|COUNTER)_COUNT$/;

export function conventions(): Conventions {
  const constants = [word, signals, runtime].flatMap(enumConstants).filter(([name]) => !FREE_TO_CHANGE.test(name));
  const encodings = [UNIRED_SET, NIP_SET].flatMap((set) =>
    set.instructions.map((instruction) => {
      const fields = fieldsOf(instruction).map((name) => `${FIELDS[name].bits}@${FIELDS[name].shift}`);
      return [`${set.name} ${instruction.name}`, [instruction.op, ...fields].join(" ")];
    }),
  );
  const classes = CLASSES.map(({ name }, number) => [`class ${name}`, number]);
  return Object.fromEntries([...constants, ...encodings, ...classes]) as Conventions;
}

export function checkConventions(stored: Conventions): void {
  const current = conventions();
  for (const [name, value] of Object.entries(stored)) {
    if (current[name] === value) continue;
    const here = current[name] ?? "unknown";
    throw new SnapshotError(`it is from a pie64 with other hardware: ${name} is ${value} there and ${here} here`);
  }
}
