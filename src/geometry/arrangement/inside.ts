/**
 * Which side of a spherical polygon is inside. The paper does not say, and the even-odd rule only divides the sphere in
 * two. The choice is kept as one fact: whether the polygon covers the origin, just west of 180° at the south pole.
 */
import { BalancedMap } from './balanced-map.js';
import { compare, side, type Spot } from './projective.js';
import { sphere, toDegrees, unitVector } from './sphere.js';
import { Subdivision } from './subdivision.js';
import type { Span } from './trapezoid-map.js';

/** Sides that differ by less, in steradians, cannot be told apart by their rounded areas. */
const EQUAL_AREAS = 1e-9;

/** True if the way from the origin along the bottom of the map, to the thread below `spot`, crosses this span. */
export const leavesSouthPoleBefore = ({ from, line }: Span, spot: Spot): boolean =>
  line !== null && from.pole < 0 && compare(from, spot) < 0;

/** Whether `spot` is on the origin's side of the rings; null if it is on them. */
function sharesSideWithOrigin(spans: readonly Span[], spot: Spot): boolean | null {
  let same = true;
  for (const span of spans) {
    const { from, to, line } = span;
    if (spot.pole !== 0 && (from.pole === spot.pole || to.pole === spot.pole)) return null;
    if (leavesSouthPoleBefore(span, spot)) same = !same;
    const [start, end] = [compare(from, spot), compare(spot, to)];
    if (start === 0 || end === 0) return null;
    if (start > 0 || end > 0) continue;
    const height = side(line!, spot);
    if (height === 0) return null;
    if (height > 0) same = !same;
  }
  return same;
}

/** A point on the larger side, if the corners plainly fit in one hemisphere. */
function farPoint(corners: readonly Spot[]): Spot | null {
  const vectors = corners.map(unitVector);
  const [x, y, w] = [0, 1, 2].map((axis) => vectors.reduce((sum, vector) => sum + vector[axis], 0) / vectors.length);
  if (vectors.some((vector) => vector[0] * x + vector[1] * y + vector[2] * w < 1e-3)) return null;
  return sphere.spotAt(...toDegrees(-x, -y, -w), 'The far point');
}

function originIsOnLargerSide(spans: readonly Span[], corners: readonly Spot[]): boolean {
  const far = farPoint(corners);
  if (far) return sharesSideWithOrigin(spans, far)!;
  const alone = new BalancedMap(sphere.frame);
  alone.add(spans);
  const { faces } = new Subdivision(alone.current(), sphere, { isPolygon: () => true, atOrigin: [] });
  const excess = faces.reduce((sum, { area, polygons }) => sum + (polygons.length > 0 ? -area : area), 0);
  if (Math.abs(excess) > EQUAL_AREAS) return excess > 0;
  throw new RangeError('The polygon halves the sphere, so neither side is smaller. Pass { inside: [lon, lat] }.');
}

export function coversOrigin(
  spans: readonly Span[],
  corners: readonly Spot[],
  inside: 'smaller' | 'larger' | Spot,
): boolean {
  if (typeof inside === 'string') return originIsOnLargerSide(spans, corners) === (inside === 'larger');
  const same = sharesSideWithOrigin(spans, inside);
  if (same !== null) return same;
  throw new RangeError("The inside point lies on the polygon's boundary. Choose one that is strictly inside.");
}
