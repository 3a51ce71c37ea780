/**
 * Chains are runs of vertices that ascend in sweep order (by x, then y), so a sweep has to stop only at their ends.
 * A chain of one vertex is a point.
 */

/** A chain's owner is a ring (> 0), a line or point feature (< 0, negated), or this: a point that marks a line's end. */
export const LINE_END = 0;

/** Chains packed in the sweep order of their first vertices. */
export interface Chains {
  /** x, y pairs. A vertex is named by the offset of its x. */
  xy: Float64Array;
  /** Chain `c` has the vertices from `start[c]` up to `start[c + 1]`. */
  start: Int32Array;
  owner: Int32Array;
}

/** The pixel columns from `left` up to but not including `right`. Either may be infinite. */
export interface Slab {
  left: number;
  right: number;
}

/** Caps the work wasted when a look along two neighbours is overtaken, and lets a ring of any size stream. */
const MOST_VERTICES = 128;

export interface ChainSink {
  /** Takes `xy[0]` up to `xy[length]`: a chain in drawing order, which runs `backward` if that is against the sweep. */
  chain(xy: Float64Array, length: number, backward: boolean): void;
}

/**
 * Cuts a path into chains as its vertices arrive. A segment that crosses one of `borders` (the slabs' inner edges,
 * ascending) is a chain by itself, so every longer chain lies in one slab.
 */
export class ChainCutter {
  private readonly xy = new Float64Array(2 * MOST_VERTICES);
  private length = 0;
  private backward = false;
  private left = Infinity;
  private right = -Infinity;

  constructor(
    private readonly sink: ChainSink,
    private readonly borders: Float64Array = new Float64Array(0),
  ) {}

  moveTo(x: number, y: number): void {
    this.xy[0] = x;
    this.xy[1] = y;
    this.length = 2;
    this.enterSlab(x);
  }

  /** The vertex must differ from the one before. */
  lineTo(x: number, y: number): void {
    const { xy } = this;
    const dx = x - xy[this.length - 2];
    const dy = y - xy[this.length - 1];
    const backward = dx < 0 || (dx === 0 && dy < 0);
    const crossesBorder = x < this.left || x >= this.right;
    if (this.length > 2 && (backward !== this.backward || crossesBorder || this.mayFoldBack(dx, dy))) this.end();
    this.backward = backward;
    xy[this.length++] = x;
    xy[this.length++] = y;
    if (crossesBorder) this.enterSlab(x);
    if (crossesBorder || this.length === xy.length) this.end();
  }

  /** Hands over the open chain; the next begins at its last vertex. */
  end(): void {
    const { xy, length } = this;
    if (length <= 2) return;
    this.sink.chain(xy, length, this.backward);
    xy[0] = xy[length - 2];
    xy[1] = xy[length - 1];
    this.length = 2;
  }

  /** A steep descent beside a vertical can pass through the vertical's pixels. No chain may need noding with itself. */
  private mayFoldBack(dx: number, dy: number): boolean {
    const { xy, length } = this;
    const lastDx = xy[length - 2] - xy[length - 4];
    if (dx !== 0 && lastDx !== 0) return false;
    return dx === 0 ? isSteepDescent(lastDx, xy[length - 1] - xy[length - 3]) : isSteepDescent(dx, dy);
  }

  private enterSlab(x: number): void {
    if (x >= this.left && x < this.right) return;
    const slab = slabAt(this.borders, x);
    this.left = slab > 0 ? this.borders[slab - 1] : -Infinity;
    this.right = slab < this.borders.length ? this.borders[slab] : Infinity;
  }
}

const isSteepDescent = (dx: number, dy: number): boolean => dx * dy < 0 && Math.abs(dy) >= Math.abs(dx);

/** The index of the slab that holds column `x`. A border belongs to the slab on its right. */
export function slabAt(borders: Float64Array, x: number): number {
  let low = 0;
  let high = borders.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (borders[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Copies a chain from a `ChainSink` call to `target[at]`, in sweep order. */
export function copyChain(xy: Float64Array, length: number, backward: boolean, target: Float64Array, at: number): void {
  const step = backward ? -2 : 2;
  for (let from = backward ? length - 2 : 0, end = at + length; at < end; from += step, at += 2) {
    target[at] = xy[from];
    target[at + 1] = xy[from + 1];
  }
}
