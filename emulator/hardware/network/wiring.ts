/**
 * The fixed wiring of an Omega network, as tables. It has no state and takes no time.
 *
 * Each stage is a four-way shuffle of the lines followed by a column of 4×4 units; the unit in row r drives lines
 * 4r to 4r + 3. A unit picks its output by one base-4 digit of the destination, most significant first.
 *
 * Units are numbered stage by stage, and within a stage by their shuffled row, which makes neighbours of the four
 * units that feed any one unit. A pin, input or output, is 4 × its unit's number + its own.
 */
import { addMember, maskWords } from "./bits.js";

export class Wiring {
  readonly units: number;
  /** The number of the first unit of the last stage. */
  readonly lastStage: number;
  /** Load values are kept by stage and row, and those of the ports follow from this index on. */
  readonly portLoads: number;

  /** By attached port: the input pin that its master drives. */
  readonly entry: Int32Array;
  /** By attached port: the unit that drives its slave. */
  readonly exit: Int32Array;
  /** By attached port: the index of the load value that comes back to its master. */
  readonly entryLoad: Int32Array;
  /** By output pin: the input pin that it drives or, in the last stage, the port. */
  readonly next: Int32Array;
  /** By unit: the place of its digit in a destination, in bits. */
  readonly digitShift: Int32Array;
  /** By unit: a mask of the outputs that lead to an attached port. */
  readonly wired: Int32Array;
  /** By unit: the index of the first of the four load values that it reads. */
  readonly loadsIn: Int32Array;
  /** By unit: the index of the load value that it writes. */
  readonly loadOut: Int32Array;
  /** By unit: the units that feed it and that an attached master can reach, as one word of a mask of units. */
  readonly feederWord: Int32Array;
  readonly feederBits: Int32Array;

  /** A mask of the units that an attached master can reach. */
  readonly reached: Int32Array;

  private readonly rows: number;

  constructor(
    private readonly stages: number,
    private readonly attached: number,
  ) {
    this.rows = 1 << (2 * (stages - 1));
    this.units = stages * this.rows;
    this.lastStage = this.units - this.rows;
    this.portLoads = this.units;
    this.entry = new Int32Array(attached);
    this.exit = new Int32Array(attached);
    this.entryLoad = new Int32Array(attached);
    this.next = new Int32Array(4 * this.units);
    this.digitShift = new Int32Array(this.units);
    this.wired = new Int32Array(this.units);
    this.loadsIn = new Int32Array(this.units);
    this.loadOut = new Int32Array(this.units);
    this.feederWord = new Int32Array(this.units);
    this.feederBits = new Int32Array(this.units);

    const reached = new Set<number>();
    for (let port = 0; port < attached; port++) {
      this.entry[port] = this.inputPin(0, port);
      this.exit[port] = this.unitAt(stages - 1, port >> 2);
      this.entryLoad[port] = port % this.rows;
      reached.add(this.entry[port] >> 2);
    }
    for (let stage = 0; stage < stages; stage++) {
      for (let row = 0; row < this.rows; row++) this.wireUnit(stage, row, reached);
    }
    this.reached = new Int32Array(maskWords(this.units));
    for (const unit of reached) addMember(this.reached, unit);
  }

  private wireUnit(stage: number, row: number, reached: Set<number>): void {
    const { rows } = this;
    const unit = this.unitAt(stage, row);
    const isLast = stage === this.stages - 1;
    this.digitShift[unit] = 2 * (this.stages - 1 - stage);
    this.loadOut[unit] = stage * rows + row;
    this.loadsIn[unit] = (stage + 1) * rows + (isLast ? 4 * row : (4 * row) % rows);
    for (let output = 0; output < 4; output++) {
      const line = 4 * row + output;
      // The low digits of a line are the digits of the destination chosen so far.
      const firstPort = (line << this.digitShift[unit]) % (4 * rows);
      if (firstPort >= this.attached) continue;
      this.wired[unit] |= 1 << output;
      this.next[4 * unit + output] = isLast ? line : this.inputPin(stage + 1, line);
      if (isLast || !reached.has(unit)) continue;
      const fed = this.next[4 * unit + output] >> 2;
      reached.add(fed);
      this.feederWord[fed] = unit >> 5;
      this.feederBits[fed] |= 1 << (unit & 31);
    }
  }

  private unitAt(stage: number, row: number): number {
    return stage * this.rows + shuffle(row, this.rows);
  }

  /** The pin at which a line enters a stage. */
  private inputPin(stage: number, line: number): number {
    const shuffled = shuffle(line, 4 * this.rows);
    return 4 * this.unitAt(stage, shuffled >> 2) + (shuffled & 3);
  }
}

/** Rotates the base-4 digits of a number below `count` one place to the left. */
function shuffle(index: number, count: number): number {
  return ((4 * index) % count) + Math.floor((4 * index) / count);
}
