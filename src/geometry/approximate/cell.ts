/**
 * Steps 1 to 3 of the paper's algorithm. Each letter of a signature rules out a convex region, and the cell is what
 * they leave. If anything is left, some of it runs along one of their lines. So each line is followed in turn, just
 * outside its own region, which visits the paper's arrangement without storing it.
 */
import { type Integers, signOf } from '../dyadic.js';
import { scatter } from '../scatter.js';

/** The points left of all these lines. */
export type Region = readonly Integers[];

/** A place along a line: its x, or its y if the line is vertical. A denominator of 0 is an infinity. */
type Place = readonly [numerator: bigint, denominator: bigint];
type Stretch = readonly [from: Place, to: Place];

const WHOLE_LINE: Stretch = [
  [-1n, 0n],
  [1n, 0n],
];

const isBefore = (p: Place, q: Place): boolean =>
  p[1] === 0n && q[1] === 0n ? p[0] < q[0] : p[0] * q[1] < q[0] * p[1];

/** A point on the border of the area that no region covers, or null if they leave no area. */
export function findUncovered(regions: readonly Region[]): Integers | null {
  // Neighbouring edges rule out much the same, so a scattered order covers a line sooner.
  const order = [...regions.keys()].sort((i, j) => scatter(i) - scatter(j));
  for (const line of regions.flat()) {
    const free = [WHOLE_LINE];
    const last = order.findIndex((i) => remove(free, coveredStretch(line, regions[i])) === 0);
    if (last < 0) return pointWithin(line, free[0]);
    // The region that finished this line is likely to finish the next.
    const finisher = order[last];
    order.copyWithin(1, 0, last)[0] = finisher;
  }
  return null;
}

/** Where a region covers the points just right of the line. */
function coveredStretch([a, b, c]: Integers, region: Region): Stretch | null {
  let [from, to] = WHOLE_LINE;
  const sign = BigInt(signOf(b) || signOf(a));
  for (const [p, q, r] of region) {
    const slope = sign * (b === 0n ? q * a : p * b - q * a);
    const offset = sign * (b === 0n ? r * a - p * c : r * b - q * c);
    if (slope > 0n) {
      if (isBefore(from, [-offset, slope])) from = [-offset, slope];
    } else if (slope < 0n) {
      if (isBefore([offset, -slope], to)) to = [offset, -slope];
    } else if (offset < 0n || (offset === 0n && a * p + b * q > 0n)) {
      return null;
    }
  }
  return isBefore(from, to) ? [from, to] : null;
}

/** Takes a stretch out of a sorted list of them, and returns how many are left. */
function remove(free: Stretch[], covered: Stretch | null): number {
  if (!covered) return free.length;
  const [from, to] = covered;
  let [first, high] = [0, free.length];
  while (first < high) {
    const middle = (first + high) >>> 1;
    if (isBefore(from, free[middle][1])) high = middle;
    else first = middle + 1;
  }
  let end = first;
  while (end < free.length && isBefore(free[end][0], to)) end++;
  if (end > first) {
    const remains: Stretch[] = [
      [free[first][0], from],
      [to, free[end - 1][1]],
    ];
    free.splice(first, end - first, ...remains.filter((stretch) => isBefore(...stretch)));
  }
  return free.length;
}

/** The mediant of two fractions lies between them, even if one is infinite. */
function pointWithin([a, b, c]: Integers, [from, to]: Stretch): Integers {
  const [place, weight] = [from[0] + to[0], from[1] + to[1] || 1n];
  const point = b === 0n ? [-c * weight, a * place, a * weight] : [b * place, -a * place - c * weight, b * weight];
  return point[2] < 0n ? point.map((value) => -value) : point;
}
