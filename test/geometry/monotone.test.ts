import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/generate/random.js';
import { countMonotonePolygons, randomMonotonePolygon } from '../../src/geometry/monotone/index.js';

const cross = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** True if every inner point of `chain` lies strictly to one side (1 above, -1 below) of `other`. */
function staysClear(chain, other, side) {
  let next = 1;
  return chain.slice(1, -1).every((point) => {
    while (other[next][0] < point[0]) next++;
    return side * cross(other[next - 1], other[next], point) > 0;
  });
}

const isSimple = (top, bottom) => staysClear(top, bottom, 1) && staysClear(bottom, top, -1);

/** Tries every way to share the inner points between the two chains. */
function enumerate(points) {
  const sorted = points.toSorted((a, b) => a[0] - b[0]);
  const inner = sorted.slice(1, -1);
  const polygons = [];
  for (let choice = 0; choice < 2 ** inner.length; choice++) {
    const chain = (bit) => [sorted[0], ...inner.filter((_, i) => ((choice >> i) & 1) === bit), sorted.at(-1)];
    const [top, bottom] = [chain(1), chain(0)];
    if (isSimple(top, bottom)) polygons.push([...bottom, ...top.slice(1, -1).reverse()].join(' '));
  }
  return polygons;
}

const pointSets = (maxY) =>
  fc.uniqueArray(fc.tuple(fc.integer({ min: 0, max: 14 }), fc.integer({ min: 0, max: maxY })), {
    selector: ([x]) => x,
    minLength: 3,
    maxLength: 12,
    size: 'max',
  });

function scatter(count, seed) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, x) => [x, Math.floor(random() * 1e6)]);
}

describe('countMonotonePolygons', () => {
  test.each([1000, 2])('agrees with enumeration on unsorted points with y up to %d', (maxY) => {
    const agrees = (points) => countMonotonePolygons(points) === BigInt(enumerate(points).length);
    fc.assert(fc.property(pointSets(maxY), agrees), { seed: 5, numRuns: 400 });
  });

  test('finds one polygon on points in convex position, however many', () => {
    expect(countMonotonePolygons(Array.from({ length: 1500 }, (_, x) => [x, x * x]))).toBe(1n);
  });

  test('finds none on collinear points or on fewer than three', () => {
    const diagonal = [0, 1, 2, 3].map((i) => [i, i]);
    for (let n = 0; n <= 4; n++) expect(countMonotonePolygons(diagonal.slice(0, n))).toBe(0n);
  });

  test('gives a huge count that is the same, digit for digit, in a mirror', () => {
    const points = scatter(3000, 'mirror');
    const count = countMonotonePolygons(points);
    expect(count).toBeGreaterThan(2n ** 1024n);
    expect(countMonotonePolygons(points.map(([x, y]) => [-x, y]))).toBe(count);
  });

  test('names the points that share an x, and a point that is not a pair of numbers', () => {
    const points = scatter(4, 'bad');
    expect(() => countMonotonePolygons([...points, [2, -1]])).toThrow(/\[2,-1\] have the same x/);
    expect(() => countMonotonePolygons([...points, [9, NaN]])).toThrow(/Point 4 is not/);
  });
});

describe('randomMonotonePolygon', () => {
  test('draws only polygons that enumeration finds, and leaves its input alone', () => {
    const random = seededRandom('members');
    const property = fc.property(pointSets(3), (points) => {
      const polygons = enumerate(points);
      const draw = (source) => randomMonotonePolygon(Object.freeze([...points]), source).join(' ');
      if (polygons.length === 0) return void expect(() => draw(random)).toThrow(/collinear/);
      for (const source of [random, () => 0, () => 1 - 2 ** -53]) expect(polygons).toContain(draw(source));
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
  });

  test.each([
    ['scattered', scatter(14, 'uniform')],
    ['partly collinear', [2, 0, 3, 1, 2, 3, 1, 2, 0, 4, 2, 3, 1, 2].map((y, x) => [x, y])],
  ])('passes a chi-squared test of uniformity on %s points', (_, points) => {
    const EXPECTED = 300;
    const random = seededRandom('chi');
    const seen = new Map(enumerate(points).map((polygon) => [polygon, 0]));
    for (let i = 0; i < EXPECTED * seen.size; i++) {
      const polygon = randomMonotonePolygon(points, random).join(' ');
      seen.set(polygon, seen.get(polygon) + 1);
    }
    const freedom = seen.size - 1;
    const chiSquared = [...seen.values()].reduce((sum, count) => sum + (count - EXPECTED) ** 2 / EXPECTED, 0);
    // Wilson and Hilferty's approximation of the 99.9th percentile.
    const limit = freedom * (1 - 2 / (9 * freedom) + 3.09 * Math.sqrt(2 / (9 * freedom))) ** 3;
    expect(freedom).toBeGreaterThan(15);
    expect(chiSquared).toBeLessThan(limit);
  });

  test('draws a simple polygon on 100,000 points, whose count no double can hold', () => {
    const points = scatter(100_000, 'large');
    const ring = randomMonotonePolygon(points, seededRandom(1));
    const turn = ring.indexOf(points.at(-1));
    const [bottom, top] = [ring.slice(0, turn + 1), [ring[0], ...ring.slice(turn).reverse()]];
    expect(new Set(ring).size).toBe(points.length);
    expect(isSimple(top, bottom)).toBe(true);
    expect(top.length / ring.length).toBeCloseTo(0.5, 1);
  });

  test('refuses too few points, and a source of numbers outside [0, 1)', () => {
    expect(() => randomMonotonePolygon(scatter(2, 0))).toThrow(/at least 3 points/);
    expect(() => randomMonotonePolygon(scatter(5, 0), () => 7)).toThrow(/returned 7/);
  });
});
