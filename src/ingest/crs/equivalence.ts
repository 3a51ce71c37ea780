/** Whether two definitions give the same place to the same numbers. */
import type { Definition } from './definition.js';
import { loadProjection, type Point } from './proj4.js';

/** In metres from a projection's origin. */
const PROBES = [
  [10_000, 20_000],
  [-200_000, 1_500_000],
  [300_000, -700_000],
];
/** In radians: about 6 mm. */
const SAME_PLACE = 1e-9;

/** Close enough for a constant that was written with fewer digits, but not for the two kinds of foot. */
export const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-7 * Math.abs(a);

export function haveSameDatum(a: Definition, b: Definition): boolean {
  if (a.hasOwnMeridian !== b.hasOwnMeridian) return false;
  if (a.datumNames.length > 0 && b.datumNames.length > 0)
    return a.datumNames.some((name) => b.datumNames.includes(name));
  return isClose(a.semiMajorAxis, b.semiMajorAxis) && Math.abs(a.flattening - b.flattening) < 1e-10;
}

/** Dialects name methods and parameters too variously to be compared, so the projections are tried out. */
function projectAlike(a: Definition, b: Definition): boolean {
  const [first, second] = [a, b].map(({ text }) => loadProjection(text));
  if (!first || !second) return false;
  const exists = (point: Point | null): point is Point => Number.isFinite(point && point.x + point.y);
  const distances = PROBES.flatMap(([x, y]) => {
    const [p, q] = [first, second].map((projection) => projection.inverse({ x: first.x0 + x, y: first.y0 + y }));
    if (exists(p) && exists(q)) return Math.hypot(Math.sin((p.x - q.x) / 2), p.y - q.y);
    return exists(p) || exists(q) ? Infinity : [];
  });
  return distances.length > 0 && distances.every((distance) => distance < SAME_PLACE);
}

export function areEquivalent(a: Definition, b: Definition): boolean {
  if (a.text === b.text) return true;
  if (a.kind !== b.kind || !isClose(a.unit, b.unit)) return false;
  if (a.authority && a.authority.organization === b.authority?.organization && a.authority.code === b.authority.code) {
    return true;
  }
  return haveSameDatum(a, b) && (a.kind !== 'projected' || a.projection === b.projection || projectAlike(a, b));
}
