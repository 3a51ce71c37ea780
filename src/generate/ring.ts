/**
 * Draws one ring in a box. A uniform monotone polygon on scattered points is too jagged to hold anything, so a ring
 * with children scatters its points over two caps and leaves a room between them:
 *
 *        ·  ●  · ●───────────────● ·          Points at the very top must lie on the top chain, and points at the
 *      ·   ·      │     room     │   ·  ·     very bottom on the bottom chain. So whichever polygon is drawn, the
 *         ·  ● ·  ●─────────────●  ·          four posts beside the room put the whole room inside it.
 */
import { drawPolygon } from '../geometry/monotone/draw.js';
import { randomInteger } from './random.js';

/** Boxes are measured in tiles. Points lie on a lattice of this many steps across a cap, and from bottom to top. */
export const STEPS_PER_TILE = 256;

export interface RingBox {
  x: number;
  y: number;
  width: number;
  height: number;
  /** The width of each cap, or 0 for a ring with no room. */
  cap: number;
}

/** The gap between a ring's box and the floor or ceiling of the room it is in, in tiles. */
export const MARGIN = 1;

export type Touch = 'ceiling' | 'floor' | undefined;

/** A closed, clockwise ring of `count` distinct vertices (at least 12), as x0, y0, x1, y1, ... in lattice steps. */
export function drawRing(box: RingBox, count: number, touch: Touch, random: () => number): number[] {
  const xs: number[] = [];
  const ys: number[] = [];
  const left = box.x * STEPS_PER_TILE;
  const bottom = box.y * STEPS_PER_TILE;
  const top = bottom + box.height * STEPS_PER_TILE;
  const scatter = (points: number, x: number, step: number): void => {
    for (let i = 0; i < points; i++) {
      const firstColumn = Math.floor((i * STEPS_PER_TILE) / points);
      const lastColumn = Math.floor(((i + 1) * STEPS_PER_TILE) / points) - 1;
      xs.push(x + step * randomInteger(random, firstColumn, lastColumn));
      ys.push(bottom + box.height * randomInteger(random, 1, STEPS_PER_TILE - 1));
    }
  };

  const leftCount = box.cap ? count >> 1 : count;
  scatter(leftCount, left, box.cap || box.width);
  if (box.cap) {
    scatter(count - leftCount, left + (box.width - box.cap) * STEPS_PER_TILE, box.cap);
    ys[leftCount - 2] = ys[leftCount + 1] = top;
    ys[leftCount - 1] = ys[leftCount] = bottom;
  }
  // One peak on each chain, clear of the ends and the posts. Pulling a peak outward keeps the polygon simple.
  const peak = randomInteger(random, 1, leftCount - 4);
  const [highest, lowest] = random() < 0.5 ? [peak, peak + 1] : [peak + 1, peak];
  ys[highest] = top;
  ys[lowest] = bottom;
  const order = drawPolygon({ xs, ys }, random)!;
  if (touch === 'ceiling') ys[highest] += MARGIN * STEPS_PER_TILE;
  if (touch === 'floor') ys[lowest] -= MARGIN * STEPS_PER_TILE;

  const ring = [xs[0], ys[0]];
  for (let i = count - 1; i >= 0; i--) ring.push(xs[order[i]], ys[order[i]]);
  return ring;
}
