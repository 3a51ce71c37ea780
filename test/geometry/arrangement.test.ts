import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/generate/random.js';
import { Arrangement } from '../../src/geometry/index.js';
import { BalancedMap } from '../../src/geometry/arrangement/balanced-map.js';
import { plane } from '../../src/geometry/arrangement/plane.js';
import {
  addShape,
  arrange,
  eulerNumber,
  indexesWhere,
  shapesOf,
  sidesOf,
  sidesOfRing,
  snapshot,
  sum,
} from './arrangement-support.js';

/** On so small a grid most inputs are degenerate, and the brute force below is exact in doubles. */
const gridShapes = fc.constantFrom(2, 4, 9).chain((size) => shapesOf(fc.tuple(fc.nat(size), fc.nat(size))));
const forGridShapes = (check, numRuns = 300) => fc.assert(fc.property(gridShapes, check), { seed: 7, numRuns });
const probes = Array.from({ length: 21 * 21 }, (_, i) => [(i % 21) / 2 - 0.5, Math.floor(i / 21) / 2 - 0.5]);

const turn = (a, b, [x, y, w = 1]) => (b[0] - a[0]) * (y - a[1] * w) - (b[1] - a[1]) * (x - a[0] * w);
const liesOn = ([a, b], [x, y, w = 1]) =>
  turn(a, b, [x, y, w]) === 0 && (x - a[0] * w) * (x - b[0] * w) <= 0 && (y - a[1] * w) * (y - b[1] * w) <= 0;
const encloses = (sides, p) =>
  sides.filter(([a, b]) => a[1] > p[1] !== b[1] > p[1] && turn(a, b, p) > 0 === b[1] > a[1]).length % 2 === 1;
const square = (x, y, size) => [
  [x, y],
  [x + size, y],
  [x + size, y + size],
  [x, y + size],
];

/** Every end and crossing, and every stretch between neighbours on a side, each with its shapes. */
function bruteGraph(shapes) {
  const sides = shapes.flatMap(sidesOf);
  const points = sides.flat().map(([x, y]) => [x, y, 1]);
  for (const [a, b] of sides) {
    for (const [c, d] of sides) {
      const [s, t] = [turn(c, d, a), turn(c, d, b)];
      const point = [s * b[0] - t * a[0], s * b[1] - t * a[1], s - t];
      if (s > 0 && t < 0 && liesOn([c, d], point)) points.push(point);
    }
  }
  const rounded = ([x, y, w]) => [x / w + 0, y / w + 0];
  const order = (p, q) => p[0] * q[2] - q[0] * p[2] || p[1] * q[2] - q[1] * p[2];
  const distinct = points.sort(order).filter((p, i) => i === 0 || order(p, points[i - 1]) !== 0);
  const edges = {};
  shapes.forEach((shape, id) => {
    for (const side of sidesOf(shape)) {
      const stops = indexesWhere(distinct, (p) => liesOn(side, p));
      stops.slice(1).forEach((to, i) => (edges[[stops[i], to]] = [...new Set([...(edges[[stops[i], to]] ?? []), id])]));
    }
  });
  const shapesAt = (p) => indexesWhere(shapes, (shape) => sidesOf(shape).some((side) => liesOn(side, p)));
  return { vertices: distinct.map((p) => [rounded(p), shapesAt(p)]), edges };
}

function heightAt({ edges, vertices }, edge, x) {
  const [a, b] = [vertices[edges[edge].from].point, vertices[edges[edge].to].point];
  return a[1] + ((b[1] - a[1]) * (x - a[0])) / (b[0] - a[0]);
}

describe('a planar arrangement', () => {
  test("has the vertices and edges that trying every pair finds, and obeys Euler's formula", () => {
    forGridShapes((shapes) => {
      const arrangement = arrange(shapes);
      expect({
        vertices: arrangement.vertices.map(({ point, shapes }) => [point, shapes]),
        edges: Object.fromEntries(arrangement.edges.map(({ from, to, shapes }) => [[from, to], shapes])),
      }).toEqual(bruteGraph(shapes));
      expect(eulerNumber(arrangement)).toBe(1);
    });
  });

  test('locates points as point-in-polygon does, on edges and vertices too', () => {
    forGridShapes((shapes) => {
      const arrangement = arrange(shapes);
      const { vertices, edges, faces, trapezoids } = arrangement;
      const sides = shapes.map(sidesOf);
      const isRight = (p) => {
        const { kind, index, trapezoid, polygons } = arrangement.locate(p);
        const touched = indexesWhere(sides, (own) => own.some((side) => liesOn(side, p)));
        const covering = indexesWhere(shapes, (shape) => shape.rings && encloses(sidesOf(shape), p));
        const apart = (ids) => `${ids.filter((id) => !touched.includes(id))}`;
        if (apart(polygons) !== apart(covering)) return false;
        if (kind === 'vertex') return `${vertices[index].point}` === `${p}`;
        if (vertices.some(({ point }) => point[0] === p[0] && point[1] === p[1])) return false;
        if (kind === 'edge') {
          const [a, b] = [vertices[edges[index].from].point, vertices[edges[index].to].point];
          return (
            `${edges[index].shapes}` === `${touched}` && Math.abs(turn(a, b, p)) < 1e-9 && a[0] <= p[0] && p[0] <= b[0]
          );
        }
        const { face, left, right, top, bottom } = trapezoids[trapezoid];
        return (
          touched.length === 0 &&
          encloses(faces[index].rings.flatMap(sidesOfRing), p) === index > 0 &&
          face === index &&
          left <= p[0] &&
          p[0] <= right &&
          (top === null || heightAt(arrangement, top, p[0]) > p[1]) &&
          (bottom === null || heightAt(arrangement, bottom, p[0]) < p[1])
        );
      };
      expect(probes.filter((p) => !isRight(p))).toEqual([]);
    }, 150);
  });

  test("fills each face with trapezoids, and each polygon's area with faces", () => {
    forGridShapes((shapes) => {
      const triangle = [...square(1, 1, 7).slice(0, 2), [4, 6]];
      const arrangement = arrange([{ rings: [triangle] }, ...shapes]);
      const areas = arrangement.faces.map(() => 0);
      for (const { face, left, right, top, bottom } of arrangement.trapezoids) {
        const x = (left + right) / 2;
        if (face > 0)
          areas[face] += (right - left) * (heightAt(arrangement, top, x) - heightAt(arrangement, bottom, x));
      }
      expect(arrangement.faces.filter(({ area }, i) => i > 0 && !(Math.abs(area - areas[i]) < 1e-9))).toEqual([]);
      expect(sum(arrangement.faces.filter((f) => f.polygons.includes(0)).map((f) => f.area))).toBeCloseTo(17.5, 9);
    });
  });

  test('is the same, and answers the same, when asked after every addition', () => {
    forGridShapes((shapes) => {
      const arrangement = new Arrangement();
      const some = probes.filter((_, i) => i % 11 === 0);
      for (const shape of shapes) {
        addShape(arrangement, shape);
        const early = some.map((p) => arrangement.polygonsAt(p));
        expect(early).toEqual(some.map((p) => arrangement.locate(p).polygons));
      }
      expect(snapshot(arrangement)).toEqual(snapshot(arrange(shapes)));
    }, 100);
  });

  test.each([
    ['tiny', (v) => v * 2 ** -1060],
    ['small', (v) => v * 2 ** -333],
    ['huge', (v) => v * 2 ** 320],
    ['one bit apart', (v) => 1 + v * Number.EPSILON],
  ])('keeps its topology when the coordinates are %s', (_, move) => {
    forGridShapes((shapes) => {
      const moved = JSON.parse(JSON.stringify(shapes), (_, v) => (typeof v === 'number' ? move(v) : v));
      const topology = ({ edges, faces }) => [edges, faces.map((face) => face.polygons)];
      expect(topology(arrange(moved))).toEqual(topology(arrange(shapes)));
    }, 60);
  });

  test('keeps apart crossings that round to one point', () => {
    const random = seededRandom('pencil');
    const arrangement = new Arrangement();
    for (let i = 0; i < 30; i++) {
      const [dx, dy] = [Math.cos(i / 10), Math.sin(i / 10)];
      const reach = 1 + random();
      arrangement.addSegment([7.1 - dx, 7.3 - dy], [7.1 + reach * dx, 7.3 + reach * dy]);
    }
    expect(arrangement.vertices.length).toBe(60 + (30 * 29) / 2);
    expect(new Set(arrangement.vertices.map(({ point }) => `${point}`)).size).toBeLessThan(300);
    expect(eulerNumber(arrangement)).toBe(1);
  });

  test('gives a face its outer ring first, and counts a boundary as covered', () => {
    const arrangement = new Arrangement();
    expect(arrangement.faces).toEqual([{ rings: [], area: Infinity, polygons: [] }]);
    arrangement.addPolygon([[...square(0, 0, 4), [0, 0]].reverse(), square(1, 1, 1)]);
    arrangement.addPolygon(square(4, 0, 4));
    const { rings, area } = arrangement.faces[arrangement.locate([3, 3]).index];
    expect([rings[0], rings.length, area]).toEqual([square(0, 0, 4), 2, 15]);
    expect(arrangement.locate([4, 2])).toMatchObject({ kind: 'edge', polygons: [0, 1] });
    expect(arrangement.locate([1, 1])).toMatchObject({ kind: 'vertex', polygons: [0] });
    expect(arrangement.polygonsAt([1.5, 1.5])).toEqual([]);
  });

  test('names the cause of bad input, and stays as it was', () => {
    const arrangement = new Arrangement();
    expect(() => new Arrangement('torus')).toThrow(/'plane' or 'sphere'/);
    expect(() => arrangement.addPolygon(null)).toThrow(/must be an array/);
    expect(() => arrangement.addPolygon([])).toThrow('Ring 0 has no points');
    expect(() => arrangement.addPolygon([square(0, 0, 1), 5])).toThrow('Ring 1 must be an array');
    expect(() => arrangement.addPolygon([...square(0, 0, 1), [0, NaN]])).toThrow('Point 4 of ring 0 is not');
    expect(() => arrangement.addPolygon(square(0, 0, 1), { inside: 'larger' })).toThrow(/for the sphere/);
    expect(() => arrangement.addSegment([0, 0], ['1', 1])).toThrow("The segment's end is not");
    expect(() => arrangement.addPoint([1e200, 0])).toThrow(/beyond ±1e\+100/);
    expect(() => arrangement.locate([0])).toThrow('The point is not');
    expect([arrangement.vertices, arrangement.addPoint([0, 0])]).toEqual([[], 0]);
  });
});

describe('the search graph under sorted insertion', () => {
  const COUNT = 4000;
  const rung = (i) => plane.spansBetween(plane.spotAt(i, i), plane.spotAt(i + 0.5, i), i);
  const depths = new Map();
  const depthOf = (node) =>
    depths.get(node) ?? depths.set(node, node.low ? 1 + Math.max(depthOf(node.low), depthOf(node.high)) : 0).get(node);

  test('is shallow when the shapes come together', () => {
    const map = new BalancedMap([]);
    for (let i = 0; i < COUNT; i++) map.add(rung(i));
    expect(depthOf(map.current().root)).toBeLessThan(6 * Math.log2(COUNT));
  });

  test('becomes shallow again when each addition was followed by a query', () => {
    const map = new BalancedMap([]);
    for (let i = 0; i < COUNT; i++) {
      map.add(rung(i));
      map.current();
    }
    for (let i = 0; i < 10 * COUNT; i++) map.current().locate(plane.spotAt(COUNT, 0));
    expect(depthOf(map.current().root)).toBeLessThan(6 * Math.log2(COUNT));
  });
});
