import type { Orientation } from '../dyadic.js';

export interface Turning {
  /** True if all vertices lie on one line. */
  collinear: boolean;
  /** An edge that doubles straight back on the one before, or -1. With one, the figures below mean nothing. */
  spike: number;
  /** Whole turns of the edges' direction: 1 for a simple counter-clockwise ring, -1 for a clockwise one. */
  turns: number;
  /** True if the direction swings so far that no point can see the whole ring. */
  spirals: boolean;
}

/** Follows the direction of an open ring's or a path's edges. Half turns are counted at the y axis, unrounded. */
export function measureTurning(xy: Float64Array, orient: Orientation, isRing = true): Turning {
  let collinear = true;
  let spike = -1;
  let [halfTurns, least, most] = [0, 0, 0];
  for (let b = isRing ? 0 : 2; b < xy.length - (isRing ? 0 : 2); b += 2) {
    const a = (b || xy.length) - 2;
    const c = b + 2 === xy.length ? 0 : b + 2;
    const turn = orient(xy[a], xy[a + 1], xy[b], xy[b + 1], xy[c], xy[c + 1]);
    if (turn !== 0) collinear = false;
    if (headsEast(xy, a, b) === headsEast(xy, b, c)) continue;
    if (turn === 0) spike = b / 2;
    halfTurns += Math.sign(turn);
    least = Math.min(least, halfTurns);
    most = Math.max(most, halfTurns);
  }
  // Seen from the kernel the ring goes round once, and an edge heads within half a turn of its bearing: 3π in all.
  return { collinear, spike, turns: halfTurns / 2, spirals: most - least > 3 };
}

const headsEast = (xy: Float64Array, from: number, to: number): boolean =>
  xy[to] === xy[from] ? xy[to + 1] > xy[from + 1] : xy[to] > xy[from];
