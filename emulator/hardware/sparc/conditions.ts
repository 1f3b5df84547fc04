/** The integer condition codes: how arithmetic sets them and how branches test them. Pure logic, with no ports. */
export const enum Flag {
  Carry = 1,
  Overflow = 2,
  Zero = 4,
  Negative = 8,
}

/** The mnemonic suffixes, by `cond` field. The second eight are the negations of the first. */
export const CONDITIONS = "n e le l leu cs neg vs a ne g ge gu cc pos vc".split(" ");
const ALWAYS = CONDITIONS.indexOf("a");

/** A mask whose bit `icc` says whether the condition holds under those codes. */
export function truthTable(condition: number): number {
  let table = 0;
  for (let icc = 0; icc < 16; icc++) {
    const [c, v, z, n] = [Flag.Carry, Flag.Overflow, Flag.Zero, Flag.Negative].map((flag) => (icc & flag) !== 0);
    const holds = [false, z, z || n !== v, n !== v, c || z, c, n, v][condition & 7];
    if (holds !== condition >= ALWAYS) table |= 1 << icc;
  }
  return table;
}

export function logicFlags(result: number): number {
  return ((result >> 31) & Flag.Negative) | (result === 0 ? Flag.Zero : 0);
}

export function addFlags(a: number, b: number, sum: number): number {
  const overflow = (a ^ sum) & (b ^ sum);
  const carry = (a & b) | ((a | b) & ~sum);
  return logicFlags(sum) | ((overflow >> 31) & Flag.Overflow) | (carry >>> 31);
}

export function subtractFlags(a: number, b: number, difference: number): number {
  const overflow = (a ^ b) & (a ^ difference);
  const borrow = (~a & b) | ((~a | b) & difference);
  return logicFlags(difference) | ((overflow >> 31) & Flag.Overflow) | (borrow >>> 31);
}

/** Tagged arithmetic overflows unless the low two bits of both operands are zero. */
export function tagFlags(a: number, b: number): number {
  return ((a | b) & 3) === 0 ? 0 : Flag.Overflow;
}
