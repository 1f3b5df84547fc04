/** Looks out for the observers' cues while the machine runs without them, as a processor's debug registers do. */
import { Unit } from "../../hardware/wake-up.js";
import { Group } from "../scheduling/active-set.js";
import type { Iu, IuPrograms, Lane, Processor } from "../../hardware/iu.js";
import { Slot } from "../../hardware/micro/isa.js";
import type { Lookahead } from "../scheduling/lookahead.js";
import type { MachineState } from "../../hardware/state.js";
import { Contexts, PipelineStage } from "../../hardware/unired/contexts.js";
import type { Cues } from "./observer.js";

export const enum WatchCell {
  Armed,
  /** Whether there is any site to look at. */
  Looking,
  Tripped,
  /** For each group, a bit for each IU that has words to look at. */
  WithWords,
  Count = WithWords + Group.Most,
}

/** What is watched in one IU. */
const enum Entry {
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
  /** By the index of an instruction: its processor's units at a site. The SPARC's last stands for all that is not code. */
  private readonly sites: Record<Processor, Int32Array>;
  /** By the index of a SPARC instruction: 1 if it has a site within its lookahead. */
  private readonly near: Int32Array;
  private readonly entries: Int32Array;
  private marked: NonNullable<Cues["sites"]> = [];
  /** The sites that `near` is for. */
  private nearTo = "";

  constructor(
    cells: Int32Array,
    notes: MachineState,
    { unired, nip, sparc }: IuPrograms,
    private readonly lookahead: Lookahead,
    ius: number,
  ) {
    this.near = notes.words("watch.near", sparc.words.length + 1);
    this.cells = cells;
    this.entries = notes.words("watch.entries", ius * Entry.Size);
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

  withWords(group: number): number {
    return this.cells[WatchCell.WithWords + group];
  }

  /** After an IU's clock. */
  lookAtWords(board: Iu): void {
    const { entries } = this;
    const entry = board.iu * Entry.Size;
    for (let at = 0; at < entries[entry + Entry.Length]; at += 2) {
      if (board.lmem.words[entries[entry + at + Entry.Words]] !== entries[entry + at + Entry.Words + 1]) this.trip();
    }
  }

  /** Each of these follows a tick of that processor, and trips if an instruction at a site may take effect in its next. */
  lookAtUnired(board: Iu): void {
    this.tripAt(board, this.sites.unired[board.unired.latch(PipelineStage.Execute) >> Contexts.Bits]);
  }

  lookAtNip(board: Iu, lane: Lane): void {
    this.tripAt(board, this.sites.nip[board.nips[lane].pc]);
  }

  /** True if it must have a look after the next instruction too. */
  lookAtSparc(board: Iu): boolean {
    const index = this.lookahead.indexOf(board.sparc.pc);
    if (this.near[index] === 0) return false;
    this.tripAt(board, this.sites.sparc[index]);
    return true;
  }

  /** False if the next clock must be observed: a processor stands at a site, or an IU has too many words. */
  arm(cues: readonly Cues[], boards: readonly Iu[]): boolean {
    const { entries } = this;
    // A fast SPARC may come to a site and pass it within a clock.
    const sparcSites = cues.some(({ sites }) => sites?.some(({ processor }) => processor === "sparc"));
    if (sparcSites && boards[0].sparcSpeed > 1) return false;
    this.mark(0);
    this.marked = cues.flatMap(({ sites = [] }) => sites);
    this.mark(Unit.All);
    this.markNear();
    entries.fill(0);
    for (const { sites = [], ius, words = [] } of cues) {
      const units = sites.reduce((mask, { processor }) => mask | UNITS[processor], 0);
      for (const iu of ius ?? boards.keys()) entries[iu * Entry.Size + Entry.Sites] |= units;
      for (const { iu, address } of words) {
        const at = Entry.Words + entries[iu * Entry.Size + Entry.Length];
        const content = boards[iu]?.lmem.words[address];
        if (at === Entry.Size || content === undefined) return false;
        entries.set([address, content], iu * Entry.Size + at);
        entries[iu * Entry.Size + Entry.Length] += 2;
      }
    }
    this.cells[WatchCell.Armed] = 1;
    this.cells[WatchCell.Looking] = Number(this.marked.length > 0);
    for (const board of boards) {
      const { iu } = board;
      if (entries[iu * Entry.Size + Entry.Length] > 0) this.cells[WatchCell.WithWords + (iu >> Group.Shift)] |= 1 << iu;
      this.lookAtUnired(board);
      this.lookAtSparc(board);
      for (const lane of board.nips.keys()) this.lookAtNip(board, lane);
    }
    if (!this.tripped) return true;
    this.disarm();
    return false;
  }

  disarm(): void {
    this.cells.fill(0);
  }

  private mark(units: number): void {
    for (const { processor, pc } of this.marked) {
      this.sites[processor][processor === "sparc" ? this.lookahead.indexOf(pc) : pc] = units & UNITS[processor];
    }
  }

  private markNear(): void {
    const { near, lookahead } = this;
    const sites = this.marked.flatMap(({ processor, pc }) => (processor === "sparc" ? lookahead.indexOf(pc) : []));
    if (sites.join() === this.nearTo) return;
    this.nearTo = sites.join();
    const wanted = new Set(sites);
    for (const index of near.keys()) near[index] = Number(lookahead.comesTo(index, wanted));
  }

  private tripAt(board: Iu, units: number): void {
    if (units !== 0 && (units & this.entries[board.iu * Entry.Size + Entry.Sites]) !== 0) this.trip();
  }
}
