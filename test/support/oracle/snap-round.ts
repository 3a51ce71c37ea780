/** Snap rounding by its definition: every pair of segments, then every segment against every hot pixel, in BigInt. */

export const nameOf = ([x, y]) => `${x} ${y}`;
export const sign = (value) => (value > 0 ? 1 : value < 0 ? -1 : 0);
export const comparePoints = (a, b) => sign(a[0] - b[0]) || sign(a[1] - b[1]);
export const cross = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
export const segmentsOf = (path) => path.slice(1).map((point, i) => [path[i], point]);
export const twiceArea = (path) => segmentsOf(path).reduce((sum, [a, b]) => sum + cross(path[0], a, b), 0n);
export const withoutRepeats = (path) => path.filter((point, i) => i === 0 || comparePoints(point, path[i - 1]) !== 0);

/** Bends each path through the centres of the hot pixels it meets. Paths and points are already on the grid. */
export function snapRound(paths, points) {
  const segments = paths.flatMap(segmentsOf);
  const crossings = segments.flatMap((first, i) => segments.slice(0, i).flatMap((second) => crossing(first, second)));
  const hot = [...new Map([...points, ...paths.flat(), ...crossings].map((p) => [nameOf(p), p])).values()];
  return paths.map((path) => withoutRepeats(segmentsOf(path).flatMap((segment) => bend(segment, hot))));
}

function crossing([a, b], [c, d]) {
  const [fromA, fromB] = [cross(c, d, a), cross(c, d, b)];
  if (fromA * fromB >= 0n || cross(a, b, c) * cross(a, b, d) >= 0n) return [];
  return [[0, 1].map((axis) => nearest(b[axis] * fromA - a[axis] * fromB, fromA - fromB))];
}

/** floor(numerator / denominator + 1/2) */
function nearest(numerator, denominator) {
  if (denominator < 0n) return nearest(-numerator, -denominator);
  const [top, bottom] = [2n * numerator + denominator, 2n * denominator];
  return top / bottom - (top % bottom < 0n ? 1n : 0n);
}

function bend([a, b], hot) {
  const progress = (p) => (p[0] - a[0]) * (b[0] - a[0]) + (p[1] - a[1]) * (b[1] - a[1]);
  return hot.filter((pixel) => meets(a, b, pixel)).sort((p, q) => sign(progress(p) - progress(q)));
}

/** Is a + t(b - a) in [x - 1/2, x + 1/2) × [y - 1/2, y + 1/2) for some t in [0, 1]? Each side bounds t. */
function meets(a, b, pixel) {
  if ([0, 1].some((axis) => (pixel[axis] - a[axis]) * (pixel[axis] - b[axis]) > 0n)) return false;
  const lower = [{ top: 0n, bottom: 1n, open: false }];
  const upper = [{ top: 1n, bottom: 1n, open: false }];
  for (const axis of [0, 1]) {
    const [run, centre] = [2n * (b[axis] - a[axis]), 2n * (pixel[axis] - a[axis])];
    if (run > 0n) {
      lower.push({ top: centre - 1n, bottom: run, open: false });
      upper.push({ top: centre + 1n, bottom: run, open: true });
    } else if (run < 0n) {
      lower.push({ top: -centre - 1n, bottom: -run, open: true });
      upper.push({ top: -centre + 1n, bottom: -run, open: false });
    }
  }
  return lower.every((low) =>
    upper.every((high) => {
      const room = high.top * low.bottom - low.top * high.bottom;
      return room > 0n || (room === 0n && !low.open && !high.open);
    }),
  );
}
