import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildSubdivision, makeEdge, splice } from '../../src/geometry/index.js';
import { subdivisionFromRows } from '../../src/geometry/quad-edge/from-rows.js';
import { connectedGroups, cross, gridPoint, onSegment, segmentsCross, signedArea } from './plane.js';

const recordsOf = (edges) => edges.flatMap((e) => [e, e.rot, e.sym, e.rotInverse]);

/** The axioms of an edge algebra, and the identities that follow. */
const isEdgeAlgebra = (edges) =>
  recordsOf(edges).every(
    (e) =>
      e.rot.rot.rot.rot === e &&
      e.sym !== e &&
      e.rot.onext.rot.onext === e &&
      e.rot.isDual !== e.isDual &&
      e.onext.isDual === e.isDual &&
      e.lnext.onext === e.sym &&
      e.oprev.onext === e &&
      e.lprev.lnext === e,
  );

describe('makeEdge and splice', () => {
  test('a new edge has two ends and one face', () => {
    const edge = makeEdge([0, 0], [1, 0], 'sea');
    expect([edge.origin, edge.destination, edge.left, edge.right]).toEqual([[0, 0], [1, 0], 'sea', 'sea']);
    expect(edge.aroundOrigin()).toHaveLength(1);
    expect(edge.lnext).toBe(edge.sym);
    expect(() => splice(edge, edge.rot)).toThrow('primal edge to a dual');
    expect(() => splice(edge, null)).toThrow('two quad-edges');
  });

  test('any splices keep an edge algebra, toggle both rings, and undo themselves', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(23), fc.nat(23)), { maxLength: 30, size: 'max' }), (pairs) => {
        const edges = Array.from({ length: 6 }, () => makeEdge(0, 0));
        const records = recordsOf(edges);
        const state = () => records.map((e) => records.indexOf(e.onext));
        const start = state();
        const valid = pairs.filter(([i, j]) => i !== j && (i - j) % 2 === 0).map((pair) => pair.map((i) => records[i]));
        for (const [a, b] of valid) {
          const shared = () => [a.aroundOrigin().includes(b), a.aroundLeft().includes(b)];
          const before = shared();
          splice(a, b);
          expect(shared()).toEqual(before.map((was) => !was));
          expect(isEdgeAlgebra(edges)).toBe(true);
        }
        for (const [a, b] of valid.reverse()) splice(a, b);
        expect(state()).toEqual(start);
      }),
      { seed: 1985, numRuns: 200 },
    );
  });
});

/** The ends and crossings of the segments, and the stretches between them. */
function bruteCounts(segments) {
  const points = new Set(segments.flat().map(String));
  const stretches = new Set();
  for (const [a, b] of segments) {
    const crossings = segments
      .filter((other) => segmentsCross([a, b], other))
      .map(([c, d]) =>
        a.map((v, i) => (b[i] * cross(c, d, a) - v * cross(c, d, b)) / (cross(c, d, a) - cross(c, d, b))),
      );
    const stops = [...crossings, ...segments.flat().filter((point) => onSegment(point, [a, b]))];
    const names = [...new Set(stops.sort((p, q) => p[0] - q[0] || p[1] - q[1]).map(String))];
    names.forEach((name, i) => points.add(name) && i > 0 && stretches.add(`${names[i - 1]} ${name}`));
  }
  return { vertices: points.size, edges: stretches.size };
}

describe('buildSubdivision', () => {
  const segmentSets = (size) => fc.array(fc.tuple(gridPoint(size), gridPoint(size)), { maxLength: 14, size: 'max' });
  const bearing = ({ origin: { point: a }, destination: { point: b } }) => Math.atan2(b[1] - a[1], b[0] - a[0]);

  test.each([4, 50])("has every meeting, angular order and Euler's count of faces, within %d", (size) => {
    fc.assert(
      fc.property(segmentSets(size), (segments) => {
        const { vertices, edges, faces } = buildSubdivision(segments);
        expect({ vertices: vertices.length, edges: edges.length }).toEqual(bruteCounts(segments));
        expect(vertices.length - edges.length + faces.length).toBe(1 + connectedGroups(segments).length);
        expect(isEdgeAlgebra(edges)).toBe(true);
        expect(recordsOf(edges).every((e) => e.onext.origin === e.origin && e.lnext.left === e.left)).toBe(true);
        for (const { edge } of vertices.filter((vertex) => vertex.edge)) {
          expect(edge.aroundOrigin().filter((e) => bearing(e.onext) <= bearing(e))).toHaveLength(1);
        }
        for (const { id, boundaries } of faces) {
          const areas = boundaries.map((edge) => signedArea(edge.aroundLeft().map((e) => e.origin.point)));
          expect(areas.filter((area) => area > 1e-10)).toHaveLength(id === 0 ? 0 : 1);
        }
        for (const { data } of edges) {
          const holds = ([a, b]) =>
            data.points.every(
              (p) => Math.abs(cross(a, b, p)) < 1e-9 && p.every((v, i) => (v - a[i]) * (v - b[i]) <= 0),
            );
          expect(data.lines).toEqual([...segments.keys()].filter((i) => holds(segments[i])));
        }
      }),
      { seed: 1994, numRuns: Number(process.env.RUNS ?? 300) },
    );
  });

  test('the dual crosses each edge from right to left', () => {
    fc.assert(
      fc.property(segmentSets(6), (segments) => {
        const primal = buildSubdivision(segments);
        const dual = primal.dual();
        expect(dual.vertices).toBe(primal.faces);
        expect(dual.faces).toBe(primal.vertices);
        const crosses = (d, e) => d.origin === e.right && d.destination === e.left && d.left === e.origin;
        expect(primal.edges.every((e, i) => crosses(dual.edges[i], e) && dual.dual().edges[i] === e.sym)).toBe(true);
      }),
      { seed: 2, numRuns: 50 },
    );
  });
});

describe('subdivisionFromRows', () => {
  // A free ring in face 7, with a dangle inside it.
  const nodes = [
    { id: 10, x: 0, y: 0 },
    { id: 20, x: 1, y: 1 },
  ];
  const ring = { id: 5, start_node: 10, end_node: 10, left_face: 9, right_face: 7, next_left: 6, next_right: -5 };
  const dangle = { id: 6, start_node: 10, end_node: 20, left_face: 9, right_face: 9, next_left: -6, next_right: 5 };

  test('follows next_left and next_right', () => {
    const { edges, faces } = subdivisionFromRows(nodes, [ring, dangle]);
    const walks = faces.map(({ id, boundaries }) => [id, boundaries.map((b) => b.aroundLeft().map((e) => e.data.id))]);
    expect(Object.fromEntries(walks)).toEqual({ 7: [[5]], 9: [[5, 6, 6]] });
    expect(isEdgeAlgebra(edges)).toBe(true);
  });

  test('names the row that does not fit', () => {
    expect(() => subdivisionFromRows(nodes, [ring])).toThrow('Edge 5 refers to edge 6');
    expect(() => subdivisionFromRows([nodes[0]], [ring, dangle])).toThrow('Edge 6 refers to node 20');
    expect(() => subdivisionFromRows(nodes, [ring, ring])).toThrow('id of its own');
    expect(() => subdivisionFromRows(nodes, [ring, { ...dangle, next_left: 5 }])).toThrow('5 cannot follow edge 6');
    expect(() => subdivisionFromRows(nodes, [{ ...ring, next_left: 5 }, dangle])).toThrow('Edge 5 follows two');
  });
});
