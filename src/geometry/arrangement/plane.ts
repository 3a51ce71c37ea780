import { roundQuotient } from '../dyadic.js';
import { compare, LARGEST_COORDINATE, Line, Spot } from './projective.js';
import type { Surface } from './surface.js';
import type { Position } from './types.js';

const cannotUnderflow = (value: number): boolean => value === 0 || Math.abs(value) > 1 / LARGEST_COORDINATE;

export const plane: Surface = {
  frame: [],

  spotAt(x, y, name) {
    if (Math.max(Math.abs(x), Math.abs(y)) > LARGEST_COORDINATE) {
      throw new RangeError(`${name} is [${x}, ${y}], beyond ±${LARGEST_COORDINATE}. Scale the coordinates down.`);
    }
    const spot = new Spot(x, y, 1);
    spot.given = [x, y];
    spot.plain = cannotUnderflow(x) && cannotUnderflow(y);
    return spot;
  },

  spansBetween(a, b, shape) {
    const order = compare(a, b);
    const [from, to] = order > 0 ? [b, a] : [a, b];
    return [{ from, to, line: order === 0 ? null : new Line(from, to, from.x === to.x), shape }];
  },

  seam: () => [],

  junctions: (sorted) => sorted.map((vertex) => [vertex]),

  positionOf({ spot }) {
    if (spot.given) return spot.given;
    const [x, y, w] = spot.exact;
    return [roundQuotient(x, w, 0), roundQuotient(y, w, 0)];
  },

  // A sliver's rounded corners can turn it over.
  areas: (rings) => rings.map((face, i) => (i === 0 ? Infinity : Math.max(0, enclosedArea(face)))),
};

function enclosedArea(rings: Position[][]): number {
  const [x0, y0] = rings[0][0];
  let twice = 0;
  for (const ring of rings) {
    let previous = ring.at(-1)!;
    for (const point of ring) {
      twice += (previous[0] - x0) * (point[1] - y0) - (point[0] - x0) * (previous[1] - y0);
      previous = point;
    }
  }
  return twice / 2;
}
