/**
 * Circular arcs become a vertex at every whole degree around their centre, so no chord strays from its arc by more
 * than 0.004% of the radius. An arc gets the very same vertices from either end: neighbours that share it leave no sliver.
 */

const STEP = Math.PI / 180;
const STEPS = 360;
/** In steps. A vertex this close to an end would only make a needlessly short segment. */
const MARGIN = 0.01;

/** The vertices strictly between the ends of the arc from a through b to c, as x, y, x, y… */
export function arcInterior(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number[] {
  if (cx < ax || (cx === ax && cy < ay)) return reversePairs(arcInterior(cx, cy, bx, by, ax, ay));
  const [ux, uy, vx, vy] = [bx - ax, by - ay, cx - ax, cy - ay];
  const isCircle = vx === 0 && vy === 0;
  const turn = 2 * (ux * vy - uy * vx);
  const [u2, v2] = [ux * ux + uy * uy, vx * vx + vy * vy];
  // The centre, seen from a.
  const ox = isCircle ? ux / 2 : (vy * u2 - uy * v2) / turn;
  const oy = isCircle ? uy / 2 : (ux * v2 - vx * u2) / turn;
  const radius = Math.hypot(ox, oy);
  // Three points in a line, or so nearly that rounding decides the centre.
  if (!(radius > 0 && radius < 1e6 * Math.sqrt(Math.max(u2, v2)))) return [bx, by];

  const direction = turn < 0 ? -1 : 1;
  const from = (direction * Math.atan2(-oy, -ox)) / STEP;
  let to = (direction * Math.atan2(vy - oy, vx - ox)) / STEP;
  if (isCircle) to = from + STEPS;
  else if (to <= from) to += STEPS;
  if (to - from <= 1) return [bx, by];
  const xy: number[] = [];
  for (let step = Math.ceil(from + MARGIN); step < to - MARGIN; step++) {
    const angle = ((((direction * step) % STEPS) + STEPS) % STEPS) * STEP;
    xy.push(ax + ox + radius * Math.cos(angle), ay + oy + radius * Math.sin(angle));
  }
  return xy.length ? xy : [bx, by];
}

function reversePairs(xy: number[]): number[] {
  return xy.map((_, i) => xy[xy.length - 1 - (i ^ 1)]);
}
