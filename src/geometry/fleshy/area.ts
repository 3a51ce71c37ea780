import { abs, toIntegers } from '../dyadic.js';

/** Twice a ring's area, in doubles. It is worked out exactly only to compare two that rounding cannot tell apart. */
export class RingArea {
  private readonly estimate: number;
  private readonly error: number;
  private known: { value: bigint; exponent: bigint } | null = null;

  constructor(private readonly xy: Float64Array) {
    let [sum, size] = [0, 0];
    for (let b = 0, a = xy.length - 2; b < xy.length; a = b, b += 2) {
      const [width, near, far] = [xy[b] - xy[a], xy[a + 1] - xy[1], xy[b + 1] - xy[1]];
      sum += width * (near + far);
      size += Math.abs(width) * (Math.abs(near) + Math.abs(far));
    }
    this.estimate = Math.abs(sum);
    this.error = xy.length * (size * Number.EPSILON + Number.MIN_VALUE);
  }

  isLessThan(other: RingArea): boolean {
    const gap = other.estimate - this.estimate;
    if (Math.abs(gap) > this.error + other.error) return gap > 0;
    const [a, b] = [this.exact(), other.exact()];
    const shift = a.exponent - b.exponent;
    return shift > 0n ? a.value << shift < b.value : a.value < b.value << -shift;
  }

  private exact(): { value: bigint; exponent: bigint } {
    if (this.known) return this.known;
    const { integers: xy, exponent } = toIntegers([...this.xy]);
    let sum = 0n;
    for (let b = 0, a = xy.length - 2; b < xy.length; a = b, b += 2) sum += (xy[b] - xy[a]) * (xy[a + 1] + xy[b + 1]);
    return (this.known = { value: abs(sum), exponent: BigInt(2 * exponent) });
  }
}
