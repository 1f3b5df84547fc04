/** A set of equally long rows of words, numbered in the order in which they were added. A `Set` of strings is too slow. */
export class StateSet {
  size = 0;
  private rows: Int32Array;
  /** Open addressing: a row's number + 1, or 0. */
  private slots = new Int32Array(1024);

  constructor(private readonly width: number) {
    this.rows = new Int32Array((width * this.slots.length) / 2);
  }

  /** Returns whether the row is new. Words beyond the width are ignored. */
  add(row: Int32Array): boolean {
    if (2 * this.size === this.slots.length) this.grow();
    const slot = this.find(row, 0);
    if (this.slots[slot] !== 0) return false;
    this.rows.set(row.subarray(0, this.width), this.size * this.width);
    this.slots[slot] = ++this.size;
    return true;
  }

  row(number: number): Int32Array {
    return this.rows.subarray(number * this.width, (number + 1) * this.width);
  }

  /** The slot that has the row which starts at `from` in `words`, or the free one where it belongs. */
  private find(words: Int32Array, from: number): number {
    const { rows, slots, width } = this;
    let hash = 0;
    for (let word = 0; word < width; word++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[from + word], 0x9e3779b1);
    for (let slot = (hash ^ (hash >>> 16)) & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const start = (slots[slot] - 1) * width;
      let word = 0;
      while (word < width && rows[start + word] === words[from + word]) word++;
      if (word === width) return slot;
    }
  }

  private grow(): void {
    const rows = new Int32Array(2 * this.rows.length);
    rows.set(this.rows);
    this.rows = rows;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let number = 0; number < this.size; number++) this.slots[this.find(rows, number * this.width)] = number + 1;
  }
}
