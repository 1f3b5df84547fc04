import type { Status } from "./statistics.js";

export const WRONG_CALL = 2;

export const EXIT_CODES: Readonly<Record<Status, number>> = {
  finished: 0,
  fault: 1,
  deadlock: 3,
  "out-of-memory": 4,
  "clock-limit": 5,
  error: 6,
  interrupted: 130,
};
