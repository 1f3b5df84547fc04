/** What a program has written, by clock, so that going back takes it away again. An endless one fills no memory. */
const MOST_CHARACTERS = 100_000;
const CUT = "(Earlier output is not kept.)\n";

export class Transcript {
  private pieces: { readonly clock: number; readonly text: string }[] = [];
  private characters = 0;
  /** The clock of the first piece that is no longer whole. */
  private cutAt = Infinity;

  add(clock: number, text: string): void {
    this.pieces.push({ clock, text });
    this.characters += text.length;
    if (this.characters <= 2 * MOST_CHARACTERS) return;
    this.cutAt = Math.min(this.cutAt, this.pieces[0].clock);
    let first = 0;
    while (this.characters - this.pieces[first].text.length >= MOST_CHARACTERS)
      this.characters -= this.pieces[first++].text.length;
    const [oldest, ...rest] = this.pieces.slice(first);
    this.pieces = [{ ...oldest, text: oldest.text.slice(this.characters - MOST_CHARACTERS) }, ...rest];
    this.characters = MOST_CHARACTERS;
  }

  upTo(clock: number): string {
    const written = this.pieces.filter((piece) => piece.clock <= clock).map(({ text }) => text);
    return (clock >= this.cutAt ? CUT : "") + written.join("");
  }
}
