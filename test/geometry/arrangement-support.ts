import fc from 'fast-check';
import { Arrangement } from '../../src/geometry/index.js';

/** Shapes are `{ rings, inside? }`, `{ segment }` or `{ point }`. */
export const shapesOf = (point) =>
  fc.array(
    fc.oneof(
      {
        weight: 3,
        arbitrary: fc.record({
          rings: fc.array(fc.array(point, { minLength: 1, maxLength: 6 }), { minLength: 1, maxLength: 2 }),
        }),
      },
      fc.record({ segment: fc.tuple(point, point) }),
      fc.record({ point }),
    ),
    { maxLength: 6 },
  );

export function addShape(arrangement, { rings, inside, segment, point }) {
  if (rings) return arrangement.addPolygon(rings, { inside });
  return segment ? arrangement.addSegment(...segment) : arrangement.addPoint(point);
}

export function arrange(shapes, surface = 'plane') {
  const arrangement = new Arrangement(surface);
  for (const shape of shapes) addShape(arrangement, shape);
  return arrangement;
}

export const sidesOfRing = (ring) => ring.map((point, i) => [point, ring[(i + 1) % ring.length]]);

export const sidesOf = ({ rings, segment, point }) => rings?.flatMap(sidesOfRing) ?? [segment ?? [point, point]];

export const indexesWhere = (items, holds) => items.flatMap((item, i) => (holds(item) ? [i] : []));

export const sum = (values) => values.reduce((a, b) => a + b, 0);

export const snapshot = ({ vertices, edges, faces, trapezoids }) => ({ vertices, edges, faces, trapezoids });

/** V − E + F − C, which Euler's formula makes 1 on both surfaces. */
export function eulerNumber({ vertices, edges, faces }) {
  const parent = vertices.map((_, i) => i);
  const root = (i) => (parent[i] === i ? i : (parent[i] = root(parent[i])));
  for (const { from, to } of edges) parent[root(from)] = root(to);
  return vertices.length - edges.length + faces.length - parent.filter((p, i) => p === i).length;
}
