/**
 * The abstract leaves the definition of a band to a fuller paper. Its lemmas need any two lines through neighbouring
 * bands to meet inside both, and a band not to stick out past its neighbour. So a band is the strip along an edge,
 * cut off by the far sides of the strips before and after it.
 *
 *        ┌───┬───────────────┬───┐
 *        │   │    band i     │   │      Neighbours share a parallelogram, which holds a model's vertex.
 *        ├───┼───────────────┼───┤      Other bands must not touch.
 *        │i-1│               │i+1│
 *
 * All of it is in whole numbers, so that bands of any width fit together exactly.
 */
import { boundsOf, type Point } from '../coordinates.js';
import { abs, cross, dot, type Integers, roundQuotient, signOf, toIntegers } from '../dyadic.js';

/** An edge's length is irrational. It is rounded up to this many parts of its extent in x plus that in y. */
const LENGTH_PARTS = 2 ** 40;

export interface ExactBand {
  /** Where the drawn edge starts. */
  vertex: Integers;
  /** The drawn edge's line. */
  middle: Integers;
  /** 1 if the ring turns left at the band's start, -1 if right. */
  turn: number;
  /** Left side, right side, start and end, each with the band on its left. */
  walls: Integers[];
  /** Start left, end left, end right, start right. */
  corners: Integers[];
  rounded: Point[];
}

export const reverse = (line: Integers): Integers => line.map((value) => -value);

/** Takes an open ring with no straight vertex or spike, and how far each edge may move to either side. */
export function buildBands(xy: Float64Array, tolerances: readonly number[]): ExactBand[] {
  const { integers, exponent } = toIntegers([...xy, ...tolerances]);
  const count = tolerances.length;
  const vertices = tolerances.map((_, i) => [integers[2 * i], integers[2 * i + 1], 1n]);
  const middles = vertices.map((vertex, i) => cross(vertex, vertices[(i + 1) % count]));
  const strips = middles.map((middle, i) => stripAlong(middle, integers[xy.length + i]));
  const turns = middles.map((middle, i) => signOf(cross(middles.at(i - 1)!, middle)[2]));
  const bands = strips.map(([left, right], i): ExactBand => {
    const next = (i + 1) % count;
    const start = strips.at(i - 1)![turns[i] > 0 ? 1 : 0];
    const end = strips[next][turns[next] > 0 ? 1 : 0];
    const corners = [meet(start, left), meet(end, left), meet(end, right), meet(start, right)];
    const rounded = corners.map(([x, y, w]): Point => [roundQuotient(x, w, exponent), roundQuotient(y, w, exponent)]);
    const walls = [left, right, start, end];
    return { vertex: vertices[i], middle: middles[i], turn: turns[i], walls, corners, rounded };
  });
  checkEndsApart(bands);
  checkBandsApart(bands);
  return bands;
}

function stripAlong(middle: Integers, tolerance: bigint): [left: Integers, right: Integers] {
  const extent = abs(middle[0]) + abs(middle[1]);
  const share = Math.hypot(roundQuotient(middle[0], extent, 0), roundQuotient(middle[1], extent, 0));
  const offset = tolerance * extent * BigInt(Math.ceil(share * LENGTH_PARTS));
  const [a, b, c] = middle.map((value) => value * BigInt(LENGTH_PARTS));
  return [
    [-a, -b, offset - c],
    [a, b, offset + c],
  ];
}

function meet(first: Integers, second: Integers): Integers {
  const point = cross(first, second);
  return point[2] < 0n ? reverse(point) : point;
}

/** Otherwise a model's edge could shrink to nothing, or run backwards. */
function checkEndsApart(bands: readonly ExactBand[]): void {
  bands.forEach(({ walls, turn }, i) => {
    const [before, after] = [bands.at(i - 1)!, bands[(i + 1) % bands.length]];
    const nearStart = before.walls[turn > 0 ? 0 : 1];
    const nearEnd = after.walls[after.turn > 0 ? 0 : 1];
    if (walls.slice(0, 2).some((side) => dot(nearEnd, meet(nearStart, side)) >= 0n)) {
      throw new RangeError(
        `Band ${i} is too short for its corners: the vertices at its ends could meet. ` +
          'Lower the tolerance, or drop vertices that are close together or nearly straight.',
      );
    }
  });
}

/** Otherwise a model could cross itself. */
function checkBandsApart(bands: readonly ExactBand[]): void {
  const bounds = bands.map(({ rounded }) => boundsOf(rounded.flat()));
  const order = [...bands.keys()].sort((i, j) => bounds[i][0] - bounds[j][0]);
  const keepsOut = (a: ExactBand, b: ExactBand): boolean =>
    a.walls.some((wall) => b.corners.every((corner) => dot(wall, corner) < 0n));
  order.forEach((i, place) => {
    for (let later = place + 1; later < order.length && bounds[order[later]][0] <= bounds[i][2]; later++) {
      const j = order[later];
      if (bounds[j][1] > bounds[i][3] || bounds[i][1] > bounds[j][3]) continue;
      const areNeighbours = Math.abs(i - j) === 1 || Math.abs(i - j) === bands.length - 1;
      if (areNeighbours || keepsOut(bands[i], bands[j]) || keepsOut(bands[j], bands[i])) continue;
      throw new RangeError(
        `Bands ${Math.min(i, j)} and ${Math.max(i, j)} overlap. The ring must not touch or cross itself; ` +
          'if it does not, lower the tolerance.',
      );
    }
  });
}

/** LEFT or RIGHT of a band: the points on that side of every line through both its ends. They are left of these. */
export function beyondSpan({ walls, corners }: ExactBand, side: 'L' | 'R'): Integers[] {
  const diagonals = [cross(corners[0], corners[2]), cross(corners[3], corners[1])];
  return side === 'L' ? [reverse(walls[0]), ...diagonals] : [walls[1], ...diagonals].map(reverse);
}
