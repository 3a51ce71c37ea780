/** Brute-force plane geometry on small integers, where doubles are exact. It shares nothing with src. */
import fc from 'fast-check';

export const cross = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
export const edgesOf = (ring) => ring.map((point, i) => [point, ring[(i + 1) % ring.length]]);
export const signedArea = (ring) => edgesOf(ring).reduce((sum, [a, b]) => sum + cross(ring[0], a, b), 0) / 2;
export const box = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
];

export const onSegment = (p, [a, b]) =>
  cross(a, b, p) === 0 && (p[0] - a[0]) * (p[0] - b[0]) <= 0 && (p[1] - a[1]) * (p[1] - b[1]) <= 0;

export const segmentsCross = ([a, b], [c, d]) =>
  cross(a, b, c) * cross(a, b, d) < 0 && cross(c, d, a) * cross(c, d, b) < 0;

export const segmentsMeet = (s, t) =>
  segmentsCross(s, t) || s.some((p) => onSegment(p, t)) || t.some((p) => onSegment(p, s));

export function isSimple(ring) {
  const edges = edgesOf(ring);
  return edges.every((s, i) =>
    edges.every((t, j) => {
      if (j === (i + 1) % edges.length) return !onSegment(t[1], s) && !onSegment(s[0], t);
      return j <= i || i === (j + 1) % edges.length || !segmentsMeet(s, t);
    }),
  );
}

/** By the even-odd rule. */
export const isInside = (p, ring) =>
  edgesOf(ring).filter(([a, b]) => a[1] > p[1] !== b[1] > p[1] && cross(a, b, p) > 0 === b[1] > a[1]).length % 2 === 1;

export const gridPoint = (size) => fc.tuple(fc.nat(size), fc.nat(size));

/** Simple rings, grown by putting each point into the first edge that will take it. */
export const simpleRings = (size, maxLength) =>
  fc
    .array(fc.tuple(gridPoint(size), fc.nat(99)), { minLength: 3, maxLength, size: 'max' })
    .map((steps) => {
      let ring = steps.slice(0, 2).map(([point]) => point);
      for (const [point, offset] of steps.slice(2)) {
        ring = ring.map((_, i) => ring.toSpliced((i + offset) % ring.length, 0, point)).find(isSimple) ?? ring;
      }
      return ring;
    })
    .filter((ring) => ring.length >= 3);

/** A point in every cell that the segments make: between each two neighbours in each slab between meeting points. */
export function cellSamples(segments) {
  const xs = segments.flat().map(([x]) => x);
  for (const [a, b] of segments) {
    for (const [c, d] of segments.filter((other) => segmentsCross([a, b], other))) {
      xs.push(a[0] + ((b[0] - a[0]) * cross(c, d, a)) / (cross(c, d, a) - cross(c, d, b)));
    }
  }
  return midpoints(xs).flatMap((x) => {
    const spanning = segments.filter(([a, b]) => a[0] < x !== b[0] < x);
    return midpoints(spanning.map(([a, b]) => a[1] + ((b[1] - a[1]) * (x - a[0])) / (b[0] - a[0]))).map((y) => [x, y]);
  });
}

function midpoints(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted.flatMap((value, i) => (value - sorted[i - 1] > 1e-9 ? [(value + sorted[i - 1]) / 2] : []));
}

export const segmentsOf = (line) => (line.length === 1 ? [[line[0], line[0]]] : edgesOf(line).slice(0, -1));

/** The indexes of the lines in each connected group. */
export function connectedGroups(lines) {
  let groups = [];
  lines.forEach((line, i) => {
    const meets = (group) =>
      group.some((j) => segmentsOf(lines[j]).some((s) => segmentsOf(line).some((t) => segmentsMeet(s, t))));
    const joined = [...groups.filter(meets).flat(), i].sort((a, b) => a - b);
    groups = [...groups.filter((group) => !meets(group)), joined];
  });
  return groups.sort((a, b) => a[0] - b[0]);
}

export const boxes = (size) =>
  fc
    .tuple(gridPoint(size), gridPoint(size))
    .filter(([a, b]) => a[0] !== b[0] && a[1] !== b[1])
    .map(([a, b]) => box(...a, ...b));

/** Compares rings by the cells inside them. */
export function bruteParents(rings) {
  const samples = cellSamples(rings.flatMap(edgesOf));
  const cells = rings.map((ring) => samples.filter((point) => isInside(point, ring)));
  const bySize = [...rings.keys()].sort((a, b) => Math.abs(signedArea(rings[a])) - Math.abs(signedArea(rings[b])));
  const contains = (outer, inner) => outer.length > inner.length && inner.every((cell) => outer.includes(cell));
  return cells.map((inner) => bySize.find((i) => contains(cells[i], inner)) ?? null);
}
