/**
 * How long a SPARC is sure to keep to itself. An instruction is private if it can neither trap nor touch what another
 * unit sees, and the lookahead of a place in the code is the least number of clocks that pass before one that is not.
 */
import { isLatch } from "../../hardware/sparc-bridge.js";
import { Op } from "../../hardware/sparc/instructions.js";
import { SPARC_MEMORY_BASE } from "../../hardware/sparc/memory.js";
import { Decoded, type SparcProgram } from "../../hardware/sparc/program.js";

/** A longer lookahead would be translated to more code than it saves time. */
const MOST_CLOCKS = 8;

const NEVER = 0;
const ALWAYS = 0xffff;

/** A row for each instruction. */
export const enum Row {
  Kind,
  /** The first `Way`. */
  Ways,
  Size = Ways + 6,
}

export const enum Kind {
  Public,
  /** It has a way with only clocks, and goes on to the next instruction. */
  Plain,
  /** A transfer of control with one way, or with two. In a delay slot it counts as public. */
  Jump,
  Fork,
}

/** How an instruction may end. */
export const enum Way {
  Clocks,
  Pc,
  NextPc,
  Size,
}

/** Those that are not listed here are public, so a new one is safe. */
function isPlain(op: Op): boolean {
  return op <= Op.MulSCc || op === Op.TAddCc || op === Op.TSubCc || op === Op.RdY || op === Op.WrY;
}

export class Lookahead {
  /** A last row stands for all that is not code. */
  readonly rows: Int32Array;
  /** By index: the lookahead of an instruction that is not in a delay slot. */
  readonly clocks: Int32Array;
  readonly instructions: number;
  /** By index: 1 if ticks have been deferred from there. Only those places are worth a translation. */
  readonly used: Uint8Array;

  constructor(private readonly program: SparcProgram) {
    this.instructions = program.words.length;
    this.used = new Uint8Array(this.instructions + 1);
    this.rows = new Int32Array((this.instructions + 1) * Row.Size);
    program.words.forEach((_, index) => this.describe(index));
    this.clocks = Int32Array.from({ length: this.instructions + 1 }, (_, index) =>
      this.explore(pcOf(index), pcOf(index + 1), MOST_CLOCKS),
    );
  }

  /** Notes the place. The translation leaves this out: only there is it faster to follow the ways than to tick. */
  goesSingly(index: number): boolean {
    this.used[index] = 1;
    return true;
  }

  indexOf(pc: number): number {
    return this.program.indexOf(pc);
  }

  /** Whether one of these instructions may be issued from that one on, up to the clock after its lookahead. */
  comesTo(index: number, sites: ReadonlySet<number>): boolean {
    let comes = false;
    this.explore(pcOf(index), pcOf(index + 1), this.clocks[index], (at) => (comes ||= sites.has(at)));
    return comes;
  }

  /** Follows every way for at most so many clocks, and gives the least that pass before a public instruction. */
  private explore(pc: number, next: number, most: number, visit?: (index: number) => unknown): number {
    const { rows } = this;
    const index = this.indexOf(pc);
    const kind: Kind = rows[index * Row.Size + Row.Kind];
    visit?.(index);
    if (kind === Kind.Public || (kind !== Kind.Plain && next !== pc + 4)) return 0;
    let least = most;
    for (let way = 0; way < (kind === Kind.Fork ? 2 : 1); way++) {
      const at = index * Row.Size + Row.Ways + way * Way.Size;
      const clocks = rows[at + Way.Clocks];
      const to = kind === Kind.Plain ? next : rows[at + Way.Pc];
      const after = kind === Kind.Plain ? next + 4 : rows[at + Way.NextPc];
      if (clocks <= most) least = Math.min(least, clocks + this.explore(to, after, most - clocks, visit));
    }
    return least;
  }

  private describe(index: number): void {
    const { decoded, timing } = this.program;
    const at = index * Decoded.Size;
    const op: Op = decoded[at + Decoded.Operation] & 255;
    const truth = op === Op.Call ? ALWAYS : decoded[at + Decoded.Operation] >> 8;
    const clocks = decoded[at + Decoded.Wait] + 1;
    const pc = pcOf(index);
    const target = (pc + decoded[at + Decoded.Immediate]) | 0;
    const note = (kind: Kind, ways: number[]): void => this.rows.set([kind, ...ways], index * Row.Size);
    const absolute = decoded[at + Decoded.Registers] >> 8 === 0;
    const latches =
      (op === Op.Ld || op === Op.St) && absolute && isLatch(decoded[at + Decoded.Immediate], op === Op.St);
    if (isPlain(op) || latches) return note(Kind.Plain, [clocks]);
    if (op === Op.BranchAlwaysAnnul) return note(Kind.Jump, [clocks + timing.annulled, target, target + 4]);
    if (op !== Op.Branch && op !== Op.BranchAnnul && op !== Op.Call) return;
    const taken = [clocks, pc + 4, target];
    const passed = op === Op.BranchAnnul ? [clocks + timing.annulled, pc + 8, pc + 12] : [clocks, pc + 4, pc + 8];
    if (truth === ALWAYS || truth === NEVER) note(Kind.Jump, truth === ALWAYS ? taken : passed);
    else note(Kind.Fork, [...taken, ...passed]);
  }
}

export function pcOf(index: number): number {
  return SPARC_MEMORY_BASE + 4 * index;
}
