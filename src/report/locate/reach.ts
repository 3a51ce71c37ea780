/** The ground within a given distance of a point, in grid cells. */
import type { Window } from './edge-tree.js';

export interface Reach {
  /** Boxes that cover it: more than one where it passes 180°. */
  windows: Window[];
  /** Whether the segment that starts at this offset comes within it. */
  meets(xy: Float64Array, at: number, window: Window): boolean;
}

const EQUATORIAL_RADIUS = 6378137;
const ECCENTRICITY_SQUARED = 0.00669437999014;
const LEAST_RADIUS = EQUATORIAL_RADIUS * (1 - ECCENTRICITY_SQUARED);
const MEAN_RADIUS = 6371008.8;
const RADIANS = Math.PI / 180;
/** Below this share of the parallel's radius, degrees around the point are a flat, evenly stretched plane. */
const FLAT_ENOUGH = 1e-4;
const SAMPLES = 8;
const REFINEMENTS = 10;

export function planarReach(x: number, y: number, cells: number): Reach {
  return {
    windows: [{ minX: x - cells, maxX: x + cells, minY: y - cells, maxY: y + cells }],
    meets: (xy, at) => distanceFromOrigin(xy[at] - x, xy[at + 1] - y, xy[at + 2] - x, xy[at + 3] - y) <= cells,
  };
}

/** On the WGS 84 ellipsoid. `scale` is cells per degree. */
export function geographicReach(x: number, y: number, metres: number, scale: number): Reach {
  const cell = RADIANS / scale;
  const latitude = y * cell;
  const angle = metres / LEAST_RADIUS;
  const reachesPole = Math.abs(latitude) + angle >= Math.PI / 2;
  const halfWidth = (reachesPole ? Math.PI : Math.asin(Math.sin(angle) / Math.cos(latitude))) / cell;
  const windows = [x, x - 360 * scale, x + 360 * scale]
    .map((centre) => ({
      minX: centre - halfWidth,
      maxX: centre + halfWidth,
      minY: y - angle / cell,
      maxY: y + angle / cell,
    }))
    .filter((window) => window.maxX >= -360 * scale && window.minX <= 540 * scale);

  const normal = normalRadius(latitude);
  const across = normal * Math.cos(latitude) * cell;
  const along = (normal ** 3 / EQUATORIAL_RADIUS ** 2) * (1 - ECCENTRICITY_SQUARED) * cell;
  const flat = angle < FLAT_ENOUGH * Math.cos(latitude);
  const meets = (xy: Float64Array, at: number, window: Window): boolean => {
    const centre = (window.minX + window.maxX) / 2;
    const [ax, ay, bx, by] = [xy[at] - centre, xy[at + 1] - y, xy[at + 2] - centre, xy[at + 3] - y];
    if (flat) return distanceFromOrigin(ax * across, ay * along, bx * across, by * along) <= metres;
    const [fromX, toX] = spanWithin(ax, bx, halfWidth);
    const [fromY, toY] = spanWithin(ay, by, angle / cell);
    const distance = (t: number): number =>
      groundDistance(latitude, (ax + t * (bx - ax)) * cell, latitude + (ay + t * (by - ay)) * cell);
    return dipsTo(metres, distance, Math.max(0, fromX, fromY), Math.min(1, toX, toY));
  };
  return { windows, meets };
}

function distanceFromOrigin(ax: number, ay: number, bx: number, by: number): number {
  const dx = bx - ax;
  const dy = by - ay;
  if (ax * dx + ay * dy >= 0) return Math.hypot(ax, ay);
  if (bx * dx + by * dy <= 0) return Math.hypot(bx, by);
  return Math.abs(ax * dy - ay * dx) / Math.hypot(dx, dy);
}

/** The range of t for which a + t (b − a) is within ±limit. */
function spanWithin(a: number, b: number, limit: number): [number, number] {
  if (a === b) return [0, 1];
  const [enter, leave] = [(-limit - a) / (b - a), (limit - a) / (b - a)];
  return a < b ? [enter, leave] : [leave, enter];
}

/** Whether a smooth function falls to `level` in a range: samples it, then closes in on the least sample. */
function dipsTo(level: number, valueAt: (t: number) => number, from: number, to: number): boolean {
  for (let round = 0; round < REFINEMENTS && from <= to; round++) {
    const step = (to - from) / SAMPLES;
    const values = Array.from({ length: SAMPLES + 1 }, (_, sample) => valueAt(from + sample * step));
    const least = Math.min(...values);
    if (least <= level) return true;
    if (Math.max(...values) - least < (least - level) / 2) return false;
    const best = from + values.indexOf(least) * step;
    [from, to] = [Math.max(from, best - step), Math.min(to, best + step)];
  }
  return false;
}

const normalRadius = (latitude: number): number =>
  EQUATORIAL_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2);

/** The straight line through the ellipsoid, bent to the mean radius. Angles are in radians. */
function groundDistance(fromLatitude: number, longitude: number, latitude: number): number {
  const [from, to] = [normalRadius(fromLatitude), normalRadius(latitude)];
  const chord = Math.hypot(
    to * Math.cos(latitude) * Math.cos(longitude) - from * Math.cos(fromLatitude),
    to * Math.cos(latitude) * Math.sin(longitude),
    (1 - ECCENTRICITY_SQUARED) * (to * Math.sin(latitude) - from * Math.sin(fromLatitude)),
  );
  return 2 * MEAN_RADIUS * Math.asin(Math.min(1, chord / (2 * MEAN_RADIUS)));
}
