/** The yardstick: avr8js on a loop of a load, an add, a store and a branch. */
import { avrInstruction, CPU } from "avr8js";
import { timed } from "./measures.js";

const PROGRAM = Uint16Array.of(
  0xe0b1, //       ldi  r27, 1
  0xe011, //       ldi  r17, 1
  0x910c, // loop: ld   r16, X
  0x0f01, //       add  r16, r17
  0x930c, //       st   X, r16
  0xcffc, //       rjmp loop
);

const CLOCKS = 2_000_000;
const WARM_UP = 30;

const cpu = new CPU(PROGRAM);

function run() {
  const end = cpu.cycles + CLOCKS;
  while (cpu.cycles < end) {
    avrInstruction(cpu);
    cpu.tick();
  }
}

/** Clocks a second, over a short stretch. */
export function yardstick(timer = timed) {
  return CLOCKS / timer(run);
}

for (let round = 0; round < WARM_UP; round++) run();
