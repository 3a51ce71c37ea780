import { boundsOf } from '../coordinates.js';
import { type Orientation, roundQuotient, signOf, toIntegers } from '../dyadic.js';

/** Twice the rounding error of the corner test, relative to its terms' sizes. */
const CORNER_ERROR = 2 ** -48;
/** Terms smaller than this may have lost bits to underflow. */
const SMALLEST_TRUSTED = 1e-140;

/**
 * The directed lines through a ring's edges, and through the sides of its bounding box. Line i runs from vertex i to
 * the next. A corner is named by the two lines that meet there, the second turning left from the first, and is never
 * rounded before it is reported. So every test is exact.
 */
export class EdgeLines {
  readonly edgeCount: number;
  private readonly xy: Float64Array;

  constructor(
    ring: Float64Array,
    private readonly orient: Orientation,
  ) {
    const [west, south, east, north] = boundsOf(ring);
    this.edgeCount = ring.length / 2;
    this.xy = new Float64Array(ring.length + 12);
    this.xy.set(ring);
    this.xy.set([ring[0], ring[1], west, south, east, south, east, north, west, north, west, south], ring.length);
  }

  /** One more than the highest line number. */
  get size(): number {
    return this.edgeCount + 5;
  }

  /** The side of the box that heads east, turned left this many times. */
  boxSide(quarterTurns: number): number {
    return this.edgeCount + 1 + (quarterTurns & 3);
  }

  /** The quarter turns from east to an axis that the line heads along, more or less. */
  heading(line: number): number {
    const [ax, ay, bx, by] = this.ends(line);
    return bx > ax ? 0 : bx < ax ? 2 : by > ay ? 1 : 3;
  }

  /** Positive if the vertex lies left of the line, negative if right. */
  sideOfVertex(line: number, vertex: number): number {
    const { xy } = this;
    const at = 2 * line;
    return this.orient(xy[at], xy[at + 1], xy[at + 2], xy[at + 3], xy[2 * vertex], xy[2 * vertex + 1]);
  }

  /** Positive if the corner of lines a and b lies left of the line, negative if right. */
  sideOfCorner(line: number, a: number, b: number): number {
    if (b === a + 1) return this.sideOfVertex(line, b);
    const { xy } = this;
    const ax = xy[2 * a];
    const ay = xy[2 * a + 1];
    const adx = xy[2 * a + 2] - ax;
    const ady = xy[2 * a + 3] - ay;
    const bdx = xy[2 * b + 2] - xy[2 * b];
    const bdy = xy[2 * b + 3] - xy[2 * b + 1];
    const dx = xy[2 * line + 2] - xy[2 * line];
    const dy = xy[2 * line + 3] - xy[2 * line + 1];
    const fromLineX = ax - xy[2 * line];
    const fromLineY = ay - xy[2 * line + 1];
    const toBx = xy[2 * b] - ax;
    const toBy = xy[2 * b + 1] - ay;
    const side =
      (dx * fromLineY - dy * fromLineX) * (adx * bdy - ady * bdx) + (dx * ady - dy * adx) * (toBx * bdy - toBy * bdx);
    const size =
      sizeOf(dx * fromLineY, dy * fromLineX) * sizeOf(adx * bdy, ady * bdx) +
      sizeOf(dx * ady, dy * adx) * sizeOf(toBx * bdy, toBy * bdx);
    return Math.abs(side) > CORNER_ERROR * size ? side : this.exactSideOfCorner(line, a, b);
  }

  /** The doubles nearest to the corner of lines a and b. */
  corner(a: number, b: number): [number, number] {
    if (b === a + 1) return [this.xy[2 * b], this.xy[2 * b + 1]];
    const { integers, exponent } = toIntegers([...this.ends(a), ...this.ends(b)]);
    const [x, y, weight] = meet(integers);
    return [roundQuotient(x, weight, exponent), roundQuotient(y, weight, exponent)];
  }

  private exactSideOfCorner(line: number, a: number, b: number): number {
    const { integers } = toIntegers([...this.ends(a), ...this.ends(b), ...this.ends(line)]);
    const [x, y, weight] = meet(integers);
    const [px, py, qx, qy] = integers.slice(8);
    return signOf((qx - px) * (y - py * weight) - (qy - py) * (x - px * weight));
  }

  private ends(line: number): number[] {
    const { xy } = this;
    return [xy[2 * line], xy[2 * line + 1], xy[2 * line + 2], xy[2 * line + 3]];
  }
}

const sizeOf = (p: number, q: number): number => Math.abs(p) + Math.abs(q) + SMALLEST_TRUSTED;

/** Where line a→b meets line c→d, in homogeneous coordinates. */
function meet([ax, ay, bx, by, cx, cy, dx, dy]: bigint[]): [x: bigint, y: bigint, weight: bigint] {
  const weight = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx);
  const along = (cx - ax) * (dy - cy) - (cy - ay) * (dx - cx);
  return [ax * weight + along * (bx - ax), ay * weight + along * (by - ay), weight];
}
