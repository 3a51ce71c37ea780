import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { nestComponents, nestRings } from '../../src/geometry/index.js';
import { box, boxes, bruteParents, connectedGroups, gridPoint, isInside, signedArea, simpleRings } from './plane.js';

const RUNS = Number(process.env.RUNS ?? 500);
const parentsOf = (rings, options) => nestRings(rings, options).map(({ parent }) => parent);
const closed = (ring) => [...ring, ring[0]];

function expectForest(forest) {
  forest.forEach(({ parent, depth, children }, i) => {
    expect(depth).toBe(parent === null ? 0 : forest[parent].depth + 1);
    expect(children).toEqual([...forest.keys()].filter((j) => forest[j].parent === i));
  });
}

describe('nestRings', () => {
  const ringSets = (size) => fc.array(fc.oneof(boxes(size), simpleRings(size, 5)), { maxLength: 7, size: 'max' });

  test.each([4, 30])('agrees with point-in-polygon on rings that touch, coincide and cross, within %d', (size) => {
    fc.assert(
      fc.property(ringSets(size), (rings) => {
        const nest = nestRings(rings.map((ring, i) => (i % 2 ? closed(ring).reverse() : ring)));
        expect(nest.map(({ parent }) => parent)).toEqual(bruteParents(rings));
        expectForest(nest);
      }),
      { seed: 1989, numRuns: RUNS },
    );
  });

  test.each([
    ['tenths', (v) => v / 10],
    ['degrees to 9 places', (v) => (-87_123_456_789 + 7 * v) / 1e9],
    ['small binary fractions', (v) => 1 + v * 2 ** -40],
    ['neighbouring doubles', (v) => Math.PI + v * 2 ** -51],
    ['the largest safe integers', (v) => 2 ** 53 - v],
    ['huge numbers', (v) => (v - 2) * 2 ** 1022],
    ['subnormal numbers', (v) => v * Number.MIN_VALUE],
  ])('keeps contacts in %s', (_, move) => {
    fc.assert(
      fc.property(ringSets(4), (rings) => {
        expect(parentsOf(rings.map((ring) => ring.map((point) => point.map(move))))).toEqual(bruteParents(rings));
      }),
      { seed: 2, numRuns: RUNS / 5 },
    );
  });

  test('keeps a decimal contact beside rings that no grid holds', () => {
    const slanted = [0, 0, 0.9, 0.3, 0, 0.9];
    const touching = [0.3, 0.1, 0.3, 0.4, 0.1, 0.4];
    const [lake, island] = [slanted, touching].map((xy) => [0, 2, 4].map((i) => xy.slice(i, i + 2)));
    expect(parentsOf([lake, island, box(-Math.PI, -Math.E, Math.PI, Math.E)])).toEqual([2, 0, null]);
  });

  test('precision lets a ring that pokes out by less lie inside', () => {
    const rings = [box(0, 0, 1, 1), box(0.5, 0.5, 1.0004, 0.7)];
    expect(parentsOf(rings)).toEqual([null, null]);
    expect(parentsOf(rings, { precision: 0.001 })).toEqual([null, 0]);
  });

  test('nests 20,000 deep', () => {
    const rings = Array.from({ length: 20_000 }, (_, i) => box(-1 - i, -1 - i, 1 + i, 1 + i));
    expect(nestRings(rings)[0]).toEqual({ parent: 1, depth: 19_999, children: [] });
  });

  test('names what is wrong with bad input', () => {
    const square = box(0, 0, 1, 1);
    expect(() => nestRings('rings')).toThrow('rings must be an array');
    expect(() => nestRings(square)).toThrow('rings[0][0] is not an [x, y] pair');
    expect(() => nestRings([square, square.slice(2)])).toThrow('rings[1] needs at least 3');
    expect(() => nestRings([square, box(0, 0, 1, 0.1)], { precision: 1 })).toThrow('rings[1] encloses no area');
    expect(() => nestRings([square], { precision: 0 })).toThrow('precision must be a positive number');
    expect(() => nestRings([square], { precision: 1e-16 })).toThrow('Use 1e-15 or more');
  });
});

describe('nestComponents', () => {
  const lineSets = (size) => {
    const near = fc
      .tuple(gridPoint(size), fc.array(gridPoint(3), { minLength: 1, maxLength: 4 }))
      .map(([[x, y], steps]) => steps.map(([dx, dy]) => [x + dx, y + dy]));
    return fc.array(fc.oneof(near, near, boxes(size).map(closed), simpleRings(size, 4).map(closed)), { maxLength: 9 });
  };

  test.each([5, 30])('agrees with pairwise contacts and point-in-polygon, within %d', (size) => {
    fc.assert(
      fc.property(lineSets(size), (lines) => {
        const components = nestComponents(lines);
        expect(components.map((c) => c.lines).sort((a, b) => a[0] - b[0])).toEqual(connectedGroups(lines));
        expectForest(components);
        components.forEach((component, i) => {
          const point = lines[component.lines[0]][0];
          const around = components
            .flatMap(({ faces }, parent) => faces.map((ring, parentFace) => ({ ring, parent, parentFace })))
            .filter(({ ring, parent }) => parent !== i && isInside(point, ring))
            .sort((a, b) => signedArea(a.ring) - signedArea(b.ring));
          const { parent = null, parentFace = null } = around[0] ?? {};
          expect(component).toMatchObject({ parent, parentFace, depth: around.length });
          expect(parent ?? -1).toBeLessThan(i);
          expect(component.faces.every((ring) => signedArea(ring) > 0)).toBe(true);
        });
      }),
      { seed: 1994, numRuns: RUNS },
    );
  });

  test('tells which half of a divided square holds a point', () => {
    const divider = box(2, 0, 2, 4).slice(1, 3);
    expect(nestComponents([closed(box(0, 0, 4, 4)), [[3, 1]], divider])).toEqual([
      {
        parent: null,
        parentFace: null,
        depth: 0,
        children: [1],
        lines: [0, 2],
        faces: [box(0, 0, 2, 4), box(2, 0, 4, 4)],
      },
      { parent: 0, parentFace: 1, depth: 1, children: [], lines: [1], faces: [] },
    ]);
  });

  test('names what is wrong with bad input', () => {
    expect(() => nestComponents([[]])).toThrow('lines[0] has no vertices');
    expect(() => nestComponents([[[0, Infinity]]])).toThrow('lines[0][0] is not an [x, y] pair');
  });
});
