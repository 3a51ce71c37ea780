import type { Chains } from '../chains.js';
import { columnOf, crossingPosition, crossProperly, heightAt, heightError, isPixelClear } from '../segments.js';
import type { HeightTest } from '../sweep-line.js';

/** Follows each chain as the sweep moves right. A cursor only moves forward, and only when its chain is asked about. */
export class ChainCursors implements HeightTest {
  readonly xy: Float64Array;
  readonly start: Int32Array;
  /** Set by `reach`: heights that surely bound the chain in one column, widened by half a pixel. */
  low = 0.5;
  high = 0.5;
  private readonly cursor: Int32Array;

  constructor(chains: Chains) {
    this.xy = chains.xy;
    this.start = chains.start;
    this.cursor = chains.start.slice();
  }

  lastVertex(chain: number): number {
    return this.start[chain + 1] - 2;
  }

  /** The segment by which a chain that began before column `x` enters it. */
  entering(chain: number, x: number): number {
    const { xy } = this;
    let segment = this.cursor[chain];
    while (xy[segment + 2] < x) segment += 2;
    return (this.cursor[chain] = segment);
  }

  /** The chain's last vertex at or before column `x`. Unless the chain ends there, it leaves by that segment. */
  leaving(chain: number, x: number): number {
    const { xy } = this;
    const last = this.lastVertex(chain);
    let vertex = this.cursor[chain];
    while (vertex < last && xy[vertex + 2] <= x) vertex += 2;
    return vertex;
  }

  heightAtLeftWall(chain: number, x: number): number {
    return heightAt(this.xy, this.entering(chain, x), x - 0.5);
  }

  isPointAbove(chain: number, x: number, y: number): boolean {
    return y > this.heightAtLeftWall(chain, x);
  }

  /** Sets `low` and `high` for a chain in column `x`. */
  reach(chain: number, x: number): void {
    const first = this.start[chain];
    this.reachFrom(this.xy[first] === x ? first : this.entering(chain, x), this.lastVertex(chain), x);
  }

  /**
   * The first column after `x` in which two neighbours may cross, touch, or pass through the pixel of each other's
   * vertex; Infinity if they surely never do.
   */
  nextMeeting(lower: number, upper: number, x: number): number {
    const { xy } = this;
    const lastA = this.lastVertex(lower);
    const lastB = this.lastVertex(upper);
    let a = this.entering(lower, x + 1);
    let b = this.entering(upper, x + 1);
    while (a < lastA && b < lastB) {
      const endA = xy[a + 2];
      const endB = xy[b + 2];
      if (endA < endB) {
        if (!isPixelClear(xy, b, a + 2, -1)) return this.crossingOr(a, b, x, endA);
        a += 2;
      } else if (endB < endA) {
        if (!isPixelClear(xy, a, b + 2, 1)) return this.crossingOr(a, b, x, endB);
        b += 2;
      } else {
        if (xy[a + 3] >= xy[b + 3]) return this.crossingOr(a, b, x, endA);
        a = this.reachFrom(a, lastA, endA);
        const top = this.high;
        b = this.reachFrom(b, lastB, endB);
        if (top >= this.low) return endA;
      }
    }
    return Infinity;
  }

  /** The column in which two segments cross, if that is after `x`. */
  private crossingOr(a: number, b: number, x: number, otherwise: number): number {
    const crossing = crossProperly(this.xy, a, b) ? columnOf(crossingPosition(this.xy, a, b)) : x;
    return crossing > x ? crossing : otherwise;
  }

  /** `vertex` is the last before column `x`, or the chain's first if that is in it. Returns the last at or before `x`. */
  private reachFrom(vertex: number, last: number, x: number): number {
    const { xy } = this;
    let low = xy[vertex + 1];
    let error = 0;
    if (xy[vertex] < x) {
      low = heightAt(xy, vertex, x - 0.5);
      error = heightError(xy, vertex);
    }
    let high = low;
    while (vertex < last && xy[vertex + 2] === x) {
      vertex += 2;
      if (xy[vertex + 1] < low) low = xy[vertex + 1];
      if (xy[vertex + 1] > high) high = xy[vertex + 1];
    }
    if (vertex < last) {
      const height = heightAt(xy, vertex, x + 0.5);
      if (height < low) low = height;
      if (height > high) high = height;
      error += heightError(xy, vertex);
    }
    this.low = low - 0.5 - error;
    this.high = high + 0.5 + error;
    return vertex;
  }
}
