import fc from 'fast-check';
import geodesic from 'geographiclib-geodesic';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/generate/random.js';
import { Arrangement } from '../../src/geometry/index.js';
import {
  addShape,
  arrange,
  eulerNumber,
  indexesWhere,
  shapesOf,
  sidesOf,
  snapshot,
  sum,
} from './arrangement-support.js';

const { PI, sin, cos, abs } = Math;
const vector = ([lon, lat]) => {
  const [l, f] = [(lon * PI) / 180, (lat * PI) / 180];
  return [cos(f) * cos(l), cos(f) * sin(l), sin(f)];
};
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const angle = (a, b) => Math.atan2(Math.hypot(...cross(a, b)), dot(a, b));
const distance = (p, q) => angle(vector(p), vector(q));

function arcsCross([a, b], [c, d]) {
  const turns = [-dot(cross(a, b), c), dot(cross(a, b), d), dot(cross(c, d), a), -dot(cross(c, d), b)];
  return turns.every((t) => t > 0) || turns.every((t) => t < 0);
}

const covers = (shape, p) =>
  sidesOf(shape).filter((side) => arcsCross(side.map(vector), [p, shape.inside].map(vector))).length % 2 === 0;

const unitSphere = new geodesic.Geodesic.Geodesic(1, 0);
function areaLeftOf(ring) {
  const polygon = unitSphere.Polygon(false);
  for (const [lon, lat] of ring) polygon.AddPoint(lat, lon);
  return polygon.Compute(false, true).area;
}

const random = seededRandom('sphere');
const anywhere = () => [360 * random() - 180, (Math.asin(2 * random() - 1) * 180) / PI];
const probes = Array.from({ length: 40 }, anywhere);
const insides = Array.from({ length: 6 }, anywhere);

const graticule = fc.tuple(
  fc.constantFrom(-180, 180, 0, 90, -90, 30, -150, 135, -45, 170, 200),
  fc.constantFrom(0, 90, -90, 20, -35, 60, -70),
);
const generic = fc.constantFrom(...Array.from({ length: 200 }, anywhere));
const sphereShapes = fc
  .constantFrom(graticule, graticule, generic, fc.oneof(graticule, generic))
  .chain(shapesOf)
  .map((shapes) =>
    shapes
      .filter((shape) => sidesOf(shape).every((side) => distance(...side) < PI - 1e-6))
      .map((shape, i) => (shape.rings ? { ...shape, inside: insides[i] } : shape)),
  );
const forShapes = (check, numRuns = 300) => fc.assert(fc.property(sphereShapes, check), { seed: 7, numRuns });
const coveredArea = ({ faces }, id = 0) => sum(faces.filter((f) => f.polygons.includes(id)).map((f) => f.area));
const counts = ({ vertices, edges, faces }) => [vertices.length, edges.length, faces.length];
const parallel = (latitude) => [0, 90, 180, -90].map((longitude) => [longitude, latitude]);

describe('a spherical arrangement', () => {
  test("obeys Euler's formula, with faces whose areas are GeographicLib's and sum to 4π", () => {
    forShapes((shapes) => {
      const arrangement = arrange(shapes, 'sphere');
      expect(eulerNumber(arrangement)).toBe(1);
      expect(sum(arrangement.faces.map((face) => face.area))).toBeCloseTo(4 * PI, 9);
      const spheresOff = ({ rings, area }) => (area - sum(rings.map(areaLeftOf))) / (4 * PI);
      expect(arrangement.faces.map(spheresOff).filter((off) => !(abs(off - Math.round(off)) < 1e-9))).toEqual([]);
    });
  });

  test('covers the points that counting crossed arcs says, before and after faces are traced', () => {
    forShapes((shapes) => {
      const expected = probes.map((p) => indexesWhere(shapes, (shape) => shape.rings && covers(shape, p)));
      const arrangement = arrange(shapes, 'sphere');
      expect(probes.map((p) => arrangement.polygonsAt(p))).toEqual(expected);
      expect(probes.map((p) => arrangement.locate(p).polygons)).toEqual(expected);
    });
  });

  test('has edges that make up each side, and no vertex but ends and crossings', () => {
    forShapes((shapes) => {
      const { vertices, edges } = arrange(shapes, 'sphere');
      const ends = shapes.flatMap(sidesOf).flat();
      const degree = (i) => edges.filter(({ from, to }) => from === i || to === i).length;
      expect(vertices.filter((v, i) => !ends.some((p) => distance(p, v.point) < 1e-12) && degree(i) < 4)).toEqual([]);
      shapes.forEach((shape, id) => {
        if (!shape.segment) return;
        const own = edges.filter((edge) => edge.shapes.includes(id));
        const length = sum(own.map(({ from, to }) => distance(vertices[from].point, vertices[to].point)));
        expect(length).toBeCloseTo(distance(...shape.segment), 9);
      });
    }, 150);
  });

  test('locates points on poles, 180°, meridians and the equator', () => {
    const queries = [-180, 180, 0, 30, -150, 540].flatMap((lon) => [-90, -35, 0, 10, 60, 90].map((lat) => [lon, lat]));
    forShapes((shapes) => {
      const arrangement = arrange(shapes, 'sphere');
      const { vertices, edges, trapezoids } = arrangement;
      const liesOn = ([a, b], p) => distance(a, p) + distance(p, b) - distance(a, b) < 1e-13;
      const isRight = (p) => {
        const { kind, index, trapezoid, polygons } = arrangement.locate(p);
        if (kind === 'vertex') return distance(vertices[index].point, p) < 1e-12;
        if (kind === 'edge') return liesOn([vertices[edges[index].from].point, vertices[edges[index].to].point], p);
        const { face, left, right } = trapezoids[trapezoid];
        const longitude = abs(p[1]) === 90 ? -180 : ((p[0] + 180) % 360) - 180;
        if (face !== index || left > longitude + 1e-9 || right < longitude - 1e-9) return false;
        // Only meridians and the equator pass exactly through other points given in degrees.
        const touched = shapes.flatMap(sidesOf).filter((side) => liesOn(side, p));
        const isExact = ([a, b]) => (a[1] === 0 && b[1] === 0) || abs(cross(vector(a), vector(b))[2]) < 1e-12;
        if (touched.length > 0) return !touched.some(isExact);
        return `${polygons}` === `${indexesWhere(shapes, (shape) => shape.rings && covers(shape, p))}`;
      };
      expect(queries.filter((p) => !isRight(p))).toEqual([]);
    }, 200);
  });

  test('is the same when asked after every addition', () => {
    forShapes((shapes) => {
      const arrangement = new Arrangement('sphere');
      for (const shape of shapes) {
        addShape(arrangement, shape);
        expect(arrangement.polygonsAt([180, 5])).toEqual(arrangement.locate([-180, 5]).polygons);
      }
      expect(snapshot(arrangement)).toEqual(snapshot(arrange(shapes, 'sphere')));
    }, 100);
  });

  test('takes the smaller side of a polygon unless told otherwise', () => {
    forShapes((shapes) => {
      for (const { rings, inside } of shapes.filter((shape) => shape.rings)) {
        const areaOf = (inside) => coveredArea(arrange([{ rings, inside }], 'sphere'));
        const smaller = Math.min(areaOf(inside), 4 * PI - areaOf(inside));
        if (smaller > 2 * PI - 1e-10) expect(() => areaOf(undefined)).toThrow(/halves the sphere/);
        else expect([areaOf(undefined), 4 * PI - areaOf('larger')]).toEqual(Array(2).fill(expect.closeTo(smaller, 9)));
      }
    }, 100);
  });

  test('adds no vertex where an edge only passes 180° or a pole', () => {
    const arrangement = new Arrangement('sphere');
    expect(arrangement.faces).toEqual([{ rings: [], area: 4 * PI, polygons: [] }]);
    arrangement.addSegment([170, 0], [-170, 0]);
    arrangement.addSegment([30, 80], [-150, 70]);
    expect(counts(arrangement)).toEqual([4, 2, 1]);
    expect([arrangement.locate([180, 0]).kind, arrangement.locate([77, 90]).kind]).toEqual(['edge', 'edge']);
    arrangement.addSegment([180, -5], [0, 80]);
    expect(counts(arrangement)).toEqual([8, 7, 1]);
    expect(arrangement.vertices[arrangement.locate([77, 90]).index]).toEqual({
      point: [0, 90],
      faces: [0],
      shapes: [1, 2],
    });
  });

  test('joins tiles that share part of a meridian, with no sliver between them', () => {
    const tile = (west, south, east, north) => ({
      rings: [
        [
          [west, south],
          [east, south],
          [east, north],
          [west, north],
        ],
      ],
    });
    expect(counts(arrange([tile(10, 10, 23.7, 50), tile(23.7, 21.3, 40, 33.1)], 'sphere'))).toEqual([8, 9, 3]);
    expect(counts(arrange([tile(170, 10, 180, 50), tile(-180, 21.3, -170, 33.1)], 'sphere'))).toEqual([8, 9, 3]);
  });

  test('reads a polar cap the same with or without a slit to the pole', () => {
    const slit = [
      [-180, -70],
      [-90, -70],
      [0, -70],
      [90, -70],
      [180, -70],
      [180, -90],
      [-180, -90],
    ];
    for (const ring of [slit, parallel(-70), parallel(-70).reverse()]) {
      const arrangement = arrange([{ rings: [ring] }], 'sphere');
      expect(coveredArea(arrangement)).toBeCloseTo(abs(areaLeftOf(parallel(-70))), 12);
      expect([arrangement.polygonsAt([0, -90]), arrangement.polygonsAt([0, 90])]).toEqual([[0], []]);
    }
  });

  test('names the cause of bad input, and stays as it was', () => {
    const arrangement = new Arrangement('sphere');
    expect(() => arrangement.addPoint([10, 91])).toThrow('latitude 91');
    expect(() => arrangement.addSegment([10.1, 20], [-169.9, -20])).toThrow('The segment joins opposite points');
    expect(() =>
      arrangement.addPolygon([
        [0, 0],
        [0, 90],
        [0, -90],
      ]),
    ).toThrow('Edge 1 of ring 0 joins opposite');
    expect(() => arrangement.addPolygon(parallel(0))).toThrow('halves the sphere');
    expect(() => arrangement.addPolygon(parallel(0), { inside: [12, 0] })).toThrow("on the polygon's boundary");
    expect(() => arrangement.addPolygon(parallel(0), { inside: 'left' })).toThrow("but is 'left'");
    expect(arrangement.addPolygon(parallel(0), { inside: [0, -90] })).toBe(0);
    expect([counts(arrangement), arrangement.polygonsAt([5, -5])]).toEqual([[4, 4, 2], [0]]);
  });
});
