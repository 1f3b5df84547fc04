import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** One of the independent streams of a seed. */
export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plus>;

  constructor(seed: number, stream = 0) {
    this.generator = xoroshiro128plus(seed ^ Math.imul(stream, 0x9e3779b1));
    this.generator.jump(); // the first numbers of neighbouring seeds are alike
  }

  chance(probability: number): boolean {
    return uniformFloat64(this.generator) < probability;
  }

  below(bound: number): number {
    return Math.floor(uniformFloat64(this.generator) * bound);
  }

  /** Any number below the bound but one. */
  other(bound: number, not: number): number {
    return (not + 1 + this.below(bound - 1)) % bound;
  }
}
