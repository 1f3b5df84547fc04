/** Looks out for the observers' cues while the machine runs without them, as a processor's debug registers do. */
import { Unit } from "../alarm.js";
import type { Iu, IuPrograms, Processor } from "../iu.js";
import { Slot } from "../micro/isa.js";
import { SPARC_MEMORY_BASE } from "../sparc/memory.js";
import type { MachineState } from "../state.js";
import { Contexts, Stage } from "../unired.js";
import type { Cues } from "./observer.js";

export const enum WatchCell {
  Armed,
  /** Whether there is any site or word to look at. */
  Looking,
  Tripped,
  Count,
}

/** What is watched in one IU. */
const enum Post {
  /** The units that have sites here. */
  Sites,
  /** Twice the number of words. The address and the content of each follow. */
  Length,
  Words,
  Size = 16,
}

const UNITS = { unired: Unit.Unired, sparc: Unit.Sparc, nip: Unit.Nips };

export class Watch {
  readonly cells: Int32Array;
  /** By the index of an instruction: 1 at a site. The SPARC's last entry stands for all that is not code. */
  private readonly sites: Record<Processor, Int32Array>;
  private readonly posts: Int32Array;
  private marked: NonNullable<Cues["sites"]> = [];

  constructor(cells: Int32Array, notes: MachineState, { unired, nip, sparc }: IuPrograms, ius: number) {
    this.cells = cells;
    this.posts = notes.words("watch.posts", ius * Post.Size);
    this.sites = {
      unired: notes.words("watch.unired", unired.slots.length / Slot.Count),
      nip: notes.words("watch.nip", nip.slots.length / Slot.Count),
      sparc: notes.words("watch.sparc", sparc.words.length + 1),
    };
  }

  get looking(): boolean {
    return this.cells[WatchCell.Looking] !== 0;
  }

  /** Whether the machine is to stop after this clock. */
  get tripped(): boolean {
    return this.cells[WatchCell.Tripped] !== 0;
  }

  trip(): void {
    this.cells[WatchCell.Tripped] = this.cells[WatchCell.Armed];
  }

  /** After an IU's tick, which says what has `worked`. */
  look(board: Iu, worked: number): void {
    const { posts } = this;
    const post = board.iu * Post.Size;
    let found = this.atSite(board, posts[post + Post.Sites] & (worked | ~Unit.Nips));
    for (let at = 0; at < posts[post + Post.Length]; at += 2) {
      found |= board.lmem.words[posts[post + at + Post.Words]] ^ posts[post + at + Post.Words + 1];
    }
    if (found !== 0) this.trip();
  }

  /** False if the next clock must be observed: a processor stands at a site, or an IU has too many words. */
  arm(cues: readonly Cues[], boards: readonly Iu[]): boolean {
    const { posts } = this;
    this.mark(0);
    this.marked = cues.flatMap(({ sites = [] }) => sites);
    this.mark(1);
    posts.fill(0);
    for (const { sites = [], ius, words = [] } of cues) {
      const units = sites.reduce((mask, { processor }) => mask | UNITS[processor], 0);
      for (const iu of ius ?? boards.keys()) posts[iu * Post.Size + Post.Sites] |= units;
      for (const { iu, address } of words) {
        const at = Post.Words + posts[iu * Post.Size + Post.Length];
        const content = boards[iu]?.lmem.words[address];
        if (at === Post.Size || content === undefined) return false;
        posts.set([address, content], iu * Post.Size + at);
        posts[iu * Post.Size + Post.Length] += 2;
      }
    }
    if (boards.some((board) => this.atSite(board, posts[board.iu * Post.Size + Post.Sites]))) return false;
    this.cells[WatchCell.Armed] = 1;
    this.cells[WatchCell.Looking] = Number(cues.some(({ sites, words }) => sites?.length || words?.length));
    return true;
  }

  disarm(): void {
    this.cells.fill(0);
  }

  private mark(flag: number): void {
    for (const { processor, pc } of this.marked) {
      this.sites[processor][processor === "sparc" ? this.sparcIndex(pc) : pc] = flag;
    }
  }

  /** 1 if an instruction at a site may take effect on one of these units in the next clock. */
  private atSite(board: Iu, units: number): number {
    const { unired, sparc, nip } = this.sites;
    let found = 0;
    if (units & Unit.Unired) found |= unired[board.unired.latch(Stage.Execute) >> Contexts.Bits];
    if (units & Unit.Sparc) found |= sparc[this.sparcIndex(board.sparc.pc)];
    if (units & Unit.Nips) {
      found |= nip[board.panMaster.pc] | nip[board.panSlave.pc] | nip[board.daanMaster.pc] | nip[board.daanSlave.pc];
    }
    return found;
  }

  private sparcIndex(pc: number): number {
    return Math.min((pc - SPARC_MEMORY_BASE) >>> 2, this.sites.sparc.length - 1);
  }
}
