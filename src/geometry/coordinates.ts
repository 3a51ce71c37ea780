/** Checks the library's plain input, and converts between it and flat arrays of x, y pairs. */

export type Point = [x: number, y: number];

/** An [x, y] pair. Further members, such as a height, are ignored. */
export type PointLike = readonly number[];

/** A ring, open or closed and wound either way, or a line. */
export type Path = readonly PointLike[];

export function checkArray(value: unknown, name: string, of: string): void {
  if (!Array.isArray(value)) throw new TypeError(`${name} must be an array of ${of}.`);
}

const isPoint = (point: PointLike): boolean => Number.isFinite(point?.[0]) && Number.isFinite(point[1]);

export function checkPoint(point: PointLike, name: string): void {
  if (!isPoint(point)) throw new TypeError(`${name} is not an [x, y] pair of finite numbers.`);
}

/** `name` says in errors which path is meant, as in "rings[3]". */
export function flatten(path: Path, name: string): Float64Array {
  checkArray(path, name, '[x, y] pairs');
  const xy = new Float64Array(2 * path.length);
  for (let i = 0; i < path.length; i++) {
    if (!isPoint(path[i])) checkPoint(path[i], `${name}[${i}]`);
    // Adding zero turns -0 into 0.
    xy[2 * i] = path[i][0] + 0;
    xy[2 * i + 1] = path[i][1] + 0;
  }
  return xy;
}

/** A copy without repeated neighbours and without a closing vertex. */
export function openRing(xy: Float64Array): Float64Array {
  const kept = new Float64Array(xy.length);
  let end = 0;
  for (let i = 0; i < xy.length; i += 2) {
    if (end > 0 && xy[i] === kept[end - 2] && xy[i + 1] === kept[end - 1]) continue;
    kept[end++] = xy[i];
    kept[end++] = xy[i + 1];
  }
  if (end > 2 && kept[0] === kept[end - 2] && kept[1] === kept[end - 1]) end -= 2;
  return kept.subarray(0, end);
}

/** An open ring of at least three vertices. */
export function readRing(ring: Path, name: string): Float64Array {
  const xy = openRing(flatten(ring, name));
  if (xy.length < 6) throw new RangeError(`${name} needs at least 3 distinct vertices, but has ${xy.length / 2}.`);
  return xy;
}

export function toPoints(xy: ArrayLike<number>): Point[] {
  const points: Point[] = [];
  for (let i = 0; i < xy.length; i += 2) points.push([xy[i], xy[i + 1]]);
  return points;
}

export type Bounds = [west: number, south: number, east: number, north: number];

export function boundsOf(xy: ArrayLike<number>): Bounds {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < xy.length; i += 2) {
    west = Math.min(west, xy[i]);
    east = Math.max(east, xy[i]);
    south = Math.min(south, xy[i + 1]);
    north = Math.max(north, xy[i + 1]);
  }
  return [west, south, east, north];
}

/** The mean of some points. It is summed from the first, so that points far from the origin lose no digits. */
export function meanOf(points: readonly Point[]): Point {
  const mean = (axis: number): number =>
    points[0][axis] + points.reduce((sum, point) => sum + (point[axis] - points[0][axis]), 0) / points.length;
  return [mean(0), mean(1)];
}
