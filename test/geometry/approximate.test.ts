import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/generate/random.js';
import { ApproximatePolygon } from '../../src/geometry/index.js';
import { box, cross, edgesOf, isInside, isSimple, simpleRings } from './plane.js';

const RUNS = Number(process.env.RUNS ?? 60);
const between = (p, q, share) => p.map((value, i) => value + share * (q[i] - value));
const meet = ([a, b], [c, d]) => between(a, b, cross(c, d, a) / (cross(c, d, a) - cross(c, d, b)));
const signatureIn = (ring, point) => edgesOf(ring).reduce((s, [a, b]) => s + (cross(a, b, point) > 0 ? 'L' : 'R'), '');
const allSignatures = (length) => (length === 0 ? [''] : allSignatures(length - 1).flatMap((s) => [`${s}L`, `${s}R`]));

/** The widest bands that the ring allows, within a factor of two. */
function widest(ring) {
  for (let tolerance = 2; tolerance > 1e-3; tolerance /= 2) {
    try {
      return new ApproximatePolygon(ring, tolerance);
    } catch (error) {
      expect(error.message).toMatch(/overlap|too short/);
    }
  }
  return fc.pre(false);
}

/** A random line through each band, often close to its limits. */
function sampleModel({ bands }, random) {
  const share = () => (random() < 0.6 ? Math.round(random()) * 0.998 + 0.001 * random() + 0.0005 : random());
  const lines = bands.map(({ corners: [a, b, c, d] }) => [between(a, d, share()), between(b, c, share())]);
  return lines.map((line, i) => meet(lines.at(i - 1), line));
}

/** A point in each of the four cells around every crossing of two lines. */
function pointsInCells(lines) {
  const unit = ([a, b]) => [0, 1].map((i) => (b[i] - a[i]) / Math.hypot(b[0] - a[0], b[1] - a[1]));
  return lines.flatMap((first, i) =>
    lines.slice(0, i).flatMap((second) => {
      const [u, v] = [unit(first), unit(second)];
      if (Math.abs(cross([0, 0], u, v)) < 1e-7) return [];
      const at = meet(first, second);
      const step = 1e-6 * (1 + Math.hypot(...at));
      return box(-step, -step, step, step).map(([s, t]) => at.map((value, k) => value + s * u[k] + t * v[k]));
    }),
  );
}

describe('an approximate polygon', () => {
  test.each([4, 40])('gives one answer for a signature in all sampled models, within %d', (size) => {
    const random = seededRandom(size);
    let cellsNotDrawn = 0;
    fc.assert(
      fc.property(simpleRings(size, 9), (ring) => {
        const polygon = widest(ring);
        const drawn = polygon.bands.map(({ from }) => from);
        const found = new Map();
        for (let sample = 0; sample < 25; sample++) {
          const model = sampleModel(polygon, random);
          expect(isSimple(model)).toBe(true);
          for (const point of pointsInCells(edgesOf(model))) {
            const signature = signatureIn(model, point);
            found.set(
              signature,
              (found.get(signature) ?? new Set()).add(isInside(point, model) ? 'inside' : 'outside'),
            );
          }
        }
        for (const [signature, sides] of found) expect([...sides]).toEqual([polygon.locate(signature)]);
        const inDrawn = new Set(pointsInCells(edgesOf(drawn)).map((point) => signatureIn(drawn, point)));
        cellsNotDrawn += [...found.keys()].filter((signature) => !inDrawn.has(signature)).length;
      }),
      { seed: 1991, numRuns: RUNS },
    );
    expect(cellsNotDrawn).toBeGreaterThan(RUNS);
  });

  test.each([4, 40])('has a cell for just the signatures that some point can have, within %d', (size) => {
    fc.assert(
      fc.property(simpleRings(size, 6), (ring) => {
        const polygon = widest(ring);
        const limits = polygon.bands.map(({ corners: [a, b, c, d] }) =>
          [a, d].flatMap((p) => [b, c].map((q) => [p, q])),
        );
        const possible = new Set();
        for (const point of pointsInCells(limits.flat())) {
          const sides = limits.map((lines) => lines.map(([a, b]) => cross(a, b, point)));
          const letters = sides.map((four) => [...new Set(four.map((side) => (side > 0 ? 'L' : 'R')))]);
          const signatures = letters.reduce((all, next) => all.flatMap((s) => next.map((letter) => s + letter)), ['']);
          for (const signature of signatures) possible.add(signature);
        }
        const located = allSignatures(limits.length).filter((signature) => polygon.locate(signature) !== 'none');
        expect(located).toEqual([...possible].sort());
      }),
      { seed: 2, numRuns: RUNS },
    );
  });

  test.each([1, 2 ** -1000, 2 ** 900])(
    'locates points on lines and vertices with hairline bands, at scale %d',
    (scale) => {
      const scaled = (point) => point.map((value) => value * scale);
      fc.assert(
        fc.property(simpleRings(4, 8), (ring) => {
          const polygon = new ApproximatePolygon(ring.map(scaled), 2 ** -70 * scale);
          for (const vertex of ring) expect(polygon.locate(polygon.signature(scaled(vertex)))).toBe('inside');
          for (const point of ring.map(([x, y]) => [x + 0.5, y + 0.0625])) {
            expect(polygon.locate(polygon.signature(scaled(point)))).toBe(isInside(point, ring) ? 'inside' : 'outside');
          }
        }),
        { seed: 3, numRuns: RUNS / 3 },
      );
    },
  );

  test('keeps the direction of the ring, and gives straight runs one band', () => {
    const polygon = new ApproximatePolygon([[5, 0], ...box(10, 0, 0, 10).slice(1), [10, 0], [7, 0]], 1);
    expect(polygon.bands).toHaveLength(4);
    expect(polygon.bands[3]).toEqual({ from: [10, 0], to: [0, 0], corners: box(11, -1, -1, 1) });
    expect(polygon.signature([5, 5])).toBe('RRRR');
    expect(['RRRR', 'LRRR', 'LLLL'].map((signature) => polygon.locate(signature))).toEqual([
      'inside',
      'outside',
      'none',
    ]);
  });

  test('takes a tolerance for each band, and signs a point in any model', () => {
    const polygon = new ApproximatePolygon(box(0, 0, 10, 10), [1, 2, 1, 0.5]);
    expect(polygon.bands[0].corners).toEqual(box(-0.5, 1, 12, -1));
    expect(polygon.signature([11, 5])).toBe('LRLL');
    expect(polygon.signature([11, 5], box(0, 0, 11.5, 10))).toBe('LLLL');
  });

  test('names what is wrong with bad input', () => {
    const square = box(0, 0, 10, 10);
    const make = (ring, tolerance) => () => new ApproximatePolygon(ring, tolerance);
    expect(make(square)).toThrow('tolerance must be a positive number, but is undefined');
    expect(make(square, [1, 1, 0, 1])).toThrow('tolerance must be a positive number, but is 0');
    expect(make(square, [1, 1])).toThrow('each of the 4 bands');
    expect(make(square, 5)).toThrow('Band 0 is too short');
    expect(make(square.slice(0, 3), 4)).toThrow('is too short');
    expect(make(square.with(2, [0, 10]).with(3, [10, 10]), 0.1)).toThrow('Bands 1 and 3 overlap');
    expect(make(square.toSpliced(1, 0, [12, 0]), 0.1)).toThrow('doubles back on itself at [12, 0]');
    expect(make(box(0, 0, 5, 0).with(2, [7, 0]), 0.1)).toThrow('no area');
    const polygon = new ApproximatePolygon(square, 1);
    for (const signature of ['LLL', 'LLLX', null]) expect(() => polygon.locate(signature)).toThrow('4 letters, L or R');
    expect(() => polygon.signature([1])).toThrow('point is not an [x, y] pair');
    expect(() => polygon.signature([1, 1], square.slice(1))).toThrow('each of the 4 bands');
  });
});
