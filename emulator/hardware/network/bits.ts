/**
 * Sets of ports or switch units as bit masks in 32-bit words. Unlike a work list, a mask does not record the order
 * in which its members joined.
 */

/** The words needed for a set of `members` members. */
export function maskWords(members: number): number {
  return (members + 31) >> 5;
}

export function addMember(mask: Int32Array, member: number): void {
  mask[member >> 5] |= 1 << (member & 31);
}

export function hasMember(mask: Int32Array, member: number): boolean {
  return (mask[member >> 5] & (1 << (member & 31))) !== 0;
}

export function isEmpty(mask: Int32Array): boolean {
  for (let word = 0; word < mask.length; word++) if (mask[word] !== 0) return false;
  return true;
}

/** `bits` must not be zero. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/** `bits` must not be zero. */
export function highestBit(bits: number): number {
  return 31 - Math.clz32(bits);
}
