/**
 * Counts and draws the simple x-monotone polygons whose vertices are exactly the given points (Zhu 1994, chapter 5).
 * Points come in any order. Collinear points are allowed: a vertex may lie straight between its neighbours, but the two
 * chains never touch. Two points with the same x are refused, as in the thesis.
 */
import { countPolygons } from './count.js';
import { drawPolygon } from './draw.js';
import type { SortedPoints } from './visibility.js';

/** The exact number of x-monotone polygons on the points: 0n for fewer than three, or if all are collinear. */
export function countMonotonePolygons(points: readonly (readonly number[])[]): bigint {
  return countPolygons(columns(sortByX(points)));
}

/**
 * One x-monotone polygon on the points, each with the same chance. Returns the same point objects in a new array,
 * counter-clockwise from the leftmost, which is not repeated. `random` gives numbers in [0, 1).
 */
export function randomMonotonePolygon<P extends readonly number[]>(
  points: readonly P[],
  random: () => number = Math.random,
): P[] {
  const sorted = sortByX(points);
  if (sorted.length < 3) throw new RangeError(`A polygon needs at least 3 points, but got ${sorted.length}.`);
  const order = drawPolygon(columns(sorted), () => {
    const value = random();
    if (value >= 0 && value < 1) return value;
    throw new RangeError(`random() must return a number in [0, 1), but returned ${value}.`);
  });
  if (!order) throw new RangeError('The points are all collinear, so no polygon has them as its vertices.');
  return order.map((index) => sorted[index]);
}

function sortByX<P extends readonly number[]>(points: readonly P[]): P[] {
  const bad = points.findIndex((point) => !Number.isFinite(point?.[0]) || !Number.isFinite(point[1]));
  if (bad >= 0) throw new TypeError(`Point ${bad} is not an [x, y] pair of finite numbers.`);
  const sorted = points.toSorted((a, b) => a[0] - b[0]);
  const tie = sorted.findIndex((point, i) => i > 0 && point[0] === sorted[i - 1][0]);
  if (tie >= 0) {
    throw new RangeError(
      `Points [${sorted[tie - 1]}] and [${sorted[tie]}] have the same x. ` +
        'Monotone polygons need distinct x coordinates: drop repeated points, and shear or rotate the rest slightly.',
    );
  }
  return sorted;
}

function columns(points: readonly (readonly number[])[]): SortedPoints {
  return { xs: points.map((point) => point[0]), ys: points.map((point) => point[1]) };
}
