/** Vectors of whole numbers, for the decisions that floating point cannot make. */

export type Integers = readonly bigint[];

/** The doubles, all multiplied by one power of two that makes them whole. */
export function scaleToIntegers(values: readonly number[]): Integers {
  const shifts = values.map(() => 0);
  const wholes = values.map((value, i) => {
    for (; !Number.isInteger(value); value *= 256) shifts[i] += 8;
    return BigInt(value);
  });
  const most = Math.max(...shifts);
  return wholes.map((whole, i) => whole << BigInt(most - shifts[i]));
}

export const cross = (a: Integers, b: Integers): Integers => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const dot = (a: Integers, b: Integers): bigint => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const sign = (value: bigint): number => (value > 0n ? 1 : value < 0n ? -1 : 0);

export const abs = (value: bigint): bigint => (value < 0n ? -value : value);

/** The double nearest to a fraction with a positive denominator, whatever the size of the two. */
export function quotient(numerator: bigint, denominator: bigint): number {
  if (numerator === 0n) return 0;
  const size = abs(numerator);
  const shift = 64 + 4 * (denominator.toString(16).length - size.toString(16).length);
  const [top, bottom] = shift >= 0 ? [size << BigInt(shift), denominator] : [size, denominator << BigInt(-shift)];
  const whole = top / bottom;
  // A remainder sets the last bit, so that rounding never takes it for a tie.
  const rounded = Number(whole * bottom === top ? whole : whole | 1n);
  return sign(numerator) * rounded * 2 ** (-shift / 2) * 2 ** (-shift / 2);
}
