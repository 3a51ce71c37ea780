import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { polygonKernel } from '../../src/geometry/index.js';
import { EdgeLines } from '../../src/geometry/kernel/edge-lines.js';
import { flatKernel } from '../../src/geometry/kernel/index.js';
import { box, cross, edgesOf, gridPoint, isSimple, signedArea, simpleRings } from './plane.js';

/** Every meeting of two edge lines that lies in all the half-planes, in rationals. Sorted by x, then y. */
function bruteKernel(ring) {
  const edges = edgesOf(signedArea(ring) > 0 ? ring : ring.toReversed());
  const lines = edges.map(([[ax, ay], [bx, by]]) => [ay - by, bx - ax, ax * by - ay * bx].map(BigInt));
  const corners = new Map();
  for (const [a, b, c] of lines) {
    for (const [d, e, f] of lines) {
      const [x, y, w] = [b * f - c * e, c * d - a * f, a * e - b * d];
      if (w <= 0n || lines.some(([p, q, r]) => p * x + q * y + r * w < 0n)) continue;
      const corner = [Number(x) / Number(w), Number(y) / Number(w)];
      corners.set(String(corner), corner);
    }
  }
  return sorted([...corners.values()]);
}

const sorted = (points) => points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);

function expectBruteKernel(ring) {
  const kernel = polygonKernel(ring);
  const expected = bruteKernel(ring);
  expect(sorted(kernel)).toEqual(expected);
  expect(kernel[0]).toEqual(expected[0]);
  if (kernel.length > 2) {
    expect(edgesOf(kernel).every(([a, b], i) => cross(a, b, kernel[(i + 2) % kernel.length]) > 0)).toBe(true);
  }
  return kernel;
}

/** Points in order of their bearing from the middle, which makes a kernel likely. */
const stars = (size) =>
  fc
    .tuple(fc.uniqueArray(gridPoint(size), { minLength: 3, maxLength: 16, selector: String }), fc.nat(15))
    .map(([points, start]) => {
      const bearing = ([x, y]) => (Math.atan2(y - size / 2, x - size / 2) + 4 + start) % (2 * Math.PI);
      return points.toSorted((a, b) => bearing(a) - bearing(b));
    })
    .filter(isSimple);

const polar = (count, angle, radius) =>
  Array.from({ length: count }, (_, i) => [radius(i) * Math.cos(angle(i)), radius(i) * Math.sin(angle(i))]);

describe('polygonKernel', () => {
  test.each([
    ['simple rings on a tiny grid', simpleRings(4, 10)],
    ['simple rings', simpleRings(40, 9)],
    ['stars on a tiny grid', stars(6)],
    ['stars', stars(1000)],
  ])('agrees with all pairs of half-planes on %s', (name, rings) => {
    const sizes = new Set();
    fc.assert(
      fc.property(rings, (ring) => void sizes.add(Math.min(expectBruteKernel(ring).length, 3))),
      { seed: 1977, numRuns: 1500 },
    );
    if (name === 'simple rings on a tiny grid') expect([...sizes].sort()).toEqual([0, 1, 2, 3]);
  });

  test('ignores winding, closure, the first vertex, repeated vertices and collinear ones', () => {
    fc.assert(
      fc.property(simpleRings(6, 9), fc.nat(), (ring, start) => {
        const dense = edgesOf(ring).flatMap(([a, b]) => [a, a, [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]]);
        const moved = dense.map((_, i) => dense[(i + start) % dense.length]).reverse();
        expect(polygonKernel([...moved, moved[0]])).toEqual(polygonKernel(ring));
      }),
      { seed: 2, numRuns: 300 },
    );
  });

  test.each([2 ** -1000, 2 ** -280, 2 ** -30, 2 ** 300, 2 ** 1000])('is exact at scale %d', (scale) => {
    const scaled = (points) => points.map(([x, y]) => [x * scale, y * scale]);
    fc.assert(
      fc.property(simpleRings(5, 9), (ring) => {
        expect(sorted(polygonKernel(scaled(ring)))).toEqual(scaled(bruteKernel(ring)));
      }),
      { seed: 3, numRuns: 150 },
    );
  });

  test('keeps point and segment kernels under a shear that doubles cannot resolve', () => {
    const shear = ([x, y]) => [x * 100_000_007 + y * 100_000_006, x * 100_000_008 + y * 100_000_007];
    fc.assert(
      fc.property(simpleRings(4, 10), (ring) => {
        expect(polygonKernel(ring.map(shear))).toHaveLength(bruteKernel(ring).length);
      }),
      { seed: 4, numRuns: 500 },
    );
  });

  // prettier-ignore
  test.each([
    ['a Z', [[0, 0], [2, 0], [2, 1], [3, 1], [3, 2], [1, 2], [1, 1], [0, 1]], [[1, 1], [2, 1]]],
    ['two squares that touch', [[0, 0], [1, 0], [1, 1], [2, 1], [2, 2], [1, 2], [1, 1], [0, 1]], [[1, 1]]],
    ['a square with a spike', [[0, 0], [2, 0], [2, 1], [5, 1], [2, 1], [2, 2], [0, 2]], [[0, 1], [2, 1]]],
    ['a U', [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]], []],
  ])('of %s', (_, ring, kernel) => {
    for (const start of ring.keys()) {
      const moved = [...ring.slice(start), ...ring.slice(0, start)];
      expect(polygonKernel(moved)).toEqual(kernel);
      expect(polygonKernel(moved.toReversed())).toEqual(kernel);
    }
  });

  test('makes a bounded number of tests per vertex, on spirals too', () => {
    const count = 4000;
    const step = (2 * Math.PI) / count;
    const arm = (offset) => {
      const angle = (i) => Math.min(i, 2000) * 2 * step + Math.max(i - 2000, 0);
      return polar(count, angle, (i) => (10 + offset) * 1.1 ** (angle(i) / 10));
    };
    const spiral = [...arm(0.01), ...arm(0).reverse()];
    const gear = polar(
      count,
      (i) => i * step,
      (i) => 1 + (i % 2) * step,
    );
    for (const ring of [spiral, gear]) {
      const tests = vi.spyOn(EdgeLines.prototype, 'sideOfVertex');
      expect(polygonKernel(ring).length > 0).toBe(ring === gear);
      expect(tests.mock.calls.length).toBeLessThan(12 * ring.length);
      tests.mockRestore();
    }
  });

  test('names what is wrong with bad input', () => {
    const [a, b, c, d] = box(0, 0, 1, 1);
    expect(() => polygonKernel(null)).toThrow('ring must be an array');
    expect(() => polygonKernel([a, b, [NaN, 1]])).toThrow('ring[2] is not an [x, y] pair');
    expect(() => polygonKernel([a, b, a])).toThrow('at least 3 distinct vertices');
    expect(() => polygonKernel([a, b, [2, 0]])).toThrow('one line');
    expect(() => polygonKernel([a, b, d, c])).toThrow('crosses itself');
  });
});

test('flatKernel takes any ring, and reports only points that lie on one side of every edge', () => {
  fc.assert(
    fc.property(fc.array(gridPoint(3), { maxLength: 8 }), (ring) => {
      const kernel = flatKernel(Float64Array.from(ring.flat()));
      if (ring.length > 2 && isSimple(ring)) expect([...kernel]).toEqual(polygonKernel(ring).flat());
      else if (kernel.length > 0) expect(kernel).toHaveLength(2 * bruteKernel(ring).length);
    }),
    { seed: 5, numRuns: 3000 },
  );
});
