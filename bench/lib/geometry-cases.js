// Each case prepares an input of about n vertices, and returns the work to time. The work checks its own answer.
import assert from 'node:assert/strict';
import { seededRandom } from '../../dist/generate/random.js';
import * as geometry from '../../dist/geometry/index.js';

const PAPER_EDGES = 3800;
const RING_VERTICES = 10;

const listOf = (length, item) => Array.from({ length }, (_, i) => item(i));
const closed = (ring) => [...ring, ring[0]];

const polar = (n, radius, [x, y] = [0, 0], laps = 1) =>
  listOf(n, (i) => {
    const angle = (2 * Math.PI * laps * i) / n;
    return [x + radius(i) * Math.cos(angle), y + radius(i) * Math.sin(angle)];
  });

/** Every other vertex is a notch. */
const star = (n, radius, centre) => polar(n, (i) => radius * (i % 2 ? 0.8 : 1), centre);

/** Teeth so shallow that the kernel keeps a side for many of them. */
const gear = (n) => polar(n, (i) => 1 + ((i % 2) * 2 * Math.PI) / n);

function spiral(n) {
  const laps = Math.ceil(n / 200);
  const arm = (offset) => polar(n / 2, (i) => 10 + offset + (4 * laps * i) / n, [0, 0], laps);
  return [...arm(1), ...arm(0).reverse()];
}

/** A square field of star-shaped lakes, each with an island. */
function lakes(n) {
  const pairs = n / RING_VERTICES / 2;
  const perRow = Math.ceil(Math.sqrt(pairs));
  const random = seededRandom(n);
  return listOf(pairs, (i) => {
    const centre = [3 * (i % perRow) + random() / 2, 3 * Math.floor(i / perRow) + random() / 2];
    return [star(RING_VERTICES, 1, centre), star(RING_VERTICES, 0.5, centre)];
  }).flat();
}

const nestsLakes =
  (nest, prepare = (ring) => ring) =>
  (n) => {
    const rings = lakes(n).map(prepare);
    return () => assert.equal(nest(rings).filter(({ depth }) => depth === 1).length, rings.length / 2);
  };

const nestsConcentric = (ringsOf) => (n) => {
  const rings = ringsOf(n);
  return () => assert.equal(geometry.nestRings(rings)[0].depth, rings.length - 1);
};

function arrange(rings, surface) {
  const arrangement = new geometry.Arrangement(surface);
  for (const ring of rings) arrangement.addPolygon(ring);
  assert.ok(arrangement.faces.length > rings.length);
  return arrangement;
}

/** Triangles so dense that there are about two crossings for each vertex. */
function triangles(n, random = seededRandom(n)) {
  const width = Math.sqrt(n) / 2;
  return listOf(Math.round(n / 3), () => {
    const [x, y] = [random() * width, random() * width];
    return listOf(3, () => [x + 1.5 * random(), y + 1.5 * random()]);
  });
}

export const GEOMETRY_CASES = {
  kernel: {
    title: '`polygonKernel`, a gear',
    bound: 'n',
    prepare(n) {
      const ring = gear(n);
      return () => assert.ok(geometry.polygonKernel(ring).length > 2);
    },
  },
  'kernel-spiral': {
    title: '`polygonKernel`, a spiral',
    bound: 'n',
    prepare(n) {
      const ring = spiral(n);
      return () => assert.deepEqual(geometry.polygonKernel(ring), []);
    },
  },
  'rings-convex': {
    title: '`nestRings`, 10 convex rings',
    bound: 'n',
    prepare: nestsConcentric((n) => listOf(10, (i) => polar(n / 10, () => 1 + i))),
  },
  rings: { title: '`nestRings`, lakes', bound: 'n + N log N', prepare: nestsLakes(geometry.nestRings) },
  'rings-deep': {
    title: '`nestRings`, n / 10 deep',
    bound: 'n + N log N',
    prepare: nestsConcentric((n) => listOf(n / RING_VERTICES, (i) => star(RING_VERTICES, 1 + i))),
  },
  components: {
    title: '`nestComponents`, lakes',
    bound: 'n + N log N',
    prepare: nestsLakes(geometry.nestComponents, closed),
  },
  'quad-edge': {
    title: '`buildSubdivision`, lakes as segments',
    bound: 'n log n',
    prepare(n) {
      const rings = lakes(n);
      const segments = rings.flatMap((ring) => ring.map((point, i) => [ring.at(i - 1), point]));
      return () => assert.equal(geometry.buildSubdivision(segments).faces.length, rings.length + 1);
    },
  },
  fleshy: {
    title: '`nestFleshyRings`, lakes',
    bound: 'n log m + m (m + N)',
    prepare: nestsLakes(geometry.nestFleshyRings),
  },
  fleshiness: {
    title: '`isFleshy`, a spiral too thin',
    bound: 'n (N + log n)',
    largest: 1e5,
    prepare(n) {
      const ring = spiral(n);
      return () => assert.equal(geometry.isFleshy(ring, { error: 0.3 }), false);
    },
  },
  bands: {
    title: '`ApproximatePolygon`, a star: build, 3 queries',
    bound: 'n² log n',
    largest: 1e4,
    prepare(n) {
      const ring = star(n, 1);
      return () => {
        const polygon = new geometry.ApproximatePolygon(ring, 0.01 / n ** 2);
        const signatures = [polygon.signature([0.5, 0.3]), polygon.signature([2, 1]), 'R'.repeat(n)];
        assert.deepEqual(
          signatures.map((signature) => polygon.locate(signature)),
          ['inside', 'outside', 'none'],
        );
      };
    },
  },
  arrangement: {
    title: '`Arrangement`, lakes',
    bound: 'n log n',
    prepare(n) {
      const rings = lakes(n);
      return () => arrange(rings);
    },
  },
  crossings: {
    title: '`Arrangement`, crossing triangles',
    bound: '(n + k) log n',
    largest: 1e5,
    prepare(n) {
      const rings = triangles(n);
      return () => arrange(rings);
    },
  },
  locate: {
    title: '`Arrangement`, 10,000 points located',
    bound: 'log n',
    largest: 1e5,
    prepare(n) {
      const arrangement = arrange(triangles(n));
      const points = triangles(n, seededRandom('points')).flat();
      return () =>
        assert.ok(listOf(10_000, (i) => arrangement.locate(points[i % points.length])).some((at) => at.index > 0));
    },
  },
  monotone: {
    title: '`randomMonotonePolygon`',
    bound: 'n log n + K',
    prepare(n) {
      const random = seededRandom(n);
      const points = listOf(n, (i) => [i, random()]);
      return () => assert.equal(geometry.randomMonotonePolygon(points, random).length, n);
    },
  },
};

/** Builds the first arrangement of random triangles to reach the 3,800 edges that Goldwasser reports. */
export function paperArrangement(surface) {
  const random = seededRandom(surface);
  const growing = new geometry.Arrangement(surface);
  const rings = [];
  while (growing.edges.length < PAPER_EDGES) {
    const [x, y] = [360 * random(), 120 * random() - 90];
    rings.push(listOf(3, () => [x + 60 * random(), y + 60 * random()]));
    growing.addPolygon(rings.at(-1));
  }
  return () => arrange(rings, surface);
}
