/** Point location in a polygon whose edges are uncertain (Stewart, "Robust Point Location in Approximate Polygons"). */
import { checkPoint, type Path, type Point, type PointLike, readRing, toPoints } from '../coordinates.js';
import { dot, type Integers, type Orientation, orientationFor } from '../dyadic.js';
import { measureTurning } from '../kernel/turning.js';
import { beyondSpan, buildBands, type ExactBand } from './bands.js';
import { findUncovered } from './cell.js';

/** Where one edge may lie: on any line that passes through both ends of the band. */
export interface Band {
  /** The edge as it was drawn. */
  readonly from: Point;
  readonly to: Point;
  /** Start left, end left, end right, start right. */
  readonly corners: readonly Point[];
}

/** `none` if no point has the signature in any model. */
export type SignatureLocation = 'inside' | 'outside' | 'none';

/**
 * A ring with a band along each edge. A model is any polygon with one edge in each band. A signature has a letter for
 * each band, `L` or `R`, for the side of that edge's line that a point is on. The paper's rings run clockwise; here
 * a ring keeps its own order and direction.
 */
export class ApproximatePolygon {
  /** In the ring's order. Edges that continue in one straight line share a band, as no vertex can be placed there. */
  readonly bands: readonly Band[];
  private readonly exact: ExactBand[];
  private readonly drawn: Float64Array;
  private readonly inward: 'L' | 'R';

  /** `tolerance` is how far an edge may lie to either side: one distance, or one for each band. */
  constructor(ring: Path, tolerance: number | readonly number[]) {
    const xy = readRing(ring, 'ring');
    const orient = orientationFor(xy);
    const { collinear, spike, turns } = measureTurning(xy, orient);
    if (collinear) throw new RangeError('ring has no area: its vertices all lie on one line.');
    if (spike >= 0) throw new RangeError(`ring doubles back on itself at [${xy[2 * spike]}, ${xy[2 * spike + 1]}].`);
    const points = cornersOf(toPoints(xy), orient);
    this.drawn = Float64Array.from(points.flat());
    this.exact = buildBands(this.drawn, readTolerances(tolerance, points.length));
    this.inward = turns > 0 ? 'L' : 'R';
    this.bands = points.map((from, i) => {
      return { from, to: points[(i + 1) % points.length], corners: this.exact[i].rounded };
    });
  }

  /** A point's signature in a model, by default the ring as drawn. A point on a line counts as on its inner side. */
  signature(point: PointLike, model?: Path): string {
    checkPoint(point, 'point');
    const xy = model === undefined ? this.drawn : readRing(model, 'model');
    if (xy.length !== this.drawn.length) {
      throw new RangeError(
        `model needs a vertex for each of the ${this.bands.length} bands, but has ${xy.length / 2}.`,
      );
    }
    const orient = orientationFor([...xy, point[0], point[1]]);
    const letters = this.bands.map((_, i) => {
      const end = (2 * i + 2) % xy.length;
      const side = orient(xy[2 * i], xy[2 * i + 1], xy[end], xy[end + 1], point[0], point[1]);
      return side > 0 ? 'L' : side < 0 ? 'R' : this.inward;
    });
    return letters.join('');
  }

  /** Where the points with this signature lie. By the uniqueness theorem, all models that have any agree. */
  locate(signature: string): SignatureLocation {
    if (typeof signature !== 'string' || /[^LR]/.test(signature) || signature.length !== this.bands.length) {
      throw new TypeError(`signature must be a string of ${this.bands.length} letters, L or R, one for each band.`);
    }
    const point = findUncovered(this.exact.map((band, i) => beyondSpan(band, signature[i] === 'L' ? 'R' : 'L')));
    if (!point) return 'none';
    return this.isInside(point, signature) ? 'inside' : 'outside';
  }

  /** Lemma 2: within a band the signature decides, and elsewhere all models agree with the ring as drawn. */
  private isInside(point: Integers, signature: string): boolean {
    const { exact, inward } = this;
    const holding = [...exact.keys()].filter((i) => exact[i].walls.every((wall) => dot(wall, point) >= 0n));
    if (holding.length === 0) return isInsideDrawn(exact, point);
    const isInward = (i: number): boolean => signature[i] === inward;
    if (holding.length === 1) return isInward(holding[0]);
    const later = holding[1] === holding[0] + 1 ? holding[1] : holding[0];
    const isConvex = exact[later].turn > 0 === (inward === 'L');
    return isConvex ? holding.every(isInward) : holding.some(isInward);
  }
}

function cornersOf(points: Point[], orient: Orientation): Point[] {
  return points.filter((point, i) => orient(...points.at(i - 1)!, ...point, ...points[(i + 1) % points.length]) !== 0);
}

function readTolerances(tolerance: number | readonly number[], count: number): number[] {
  const tolerances: number[] = Array.isArray(tolerance) ? [...tolerance] : new Array(count).fill(tolerance);
  if (tolerances.length !== count) {
    throw new RangeError(`tolerance needs a distance for each of the ${count} bands, but has ${tolerances.length}.`);
  }
  const bad = tolerances.findIndex((value) => !(Number.isFinite(value) && value > 0));
  if (bad >= 0) throw new RangeError(`tolerance must be a positive number, but is ${tolerances[bad]}.`);
  return tolerances;
}

function isInsideDrawn(bands: readonly ExactBand[], point: Integers): boolean {
  const isAbove = bands.map(({ vertex }) => vertex[1] * point[2] > point[1]);
  const crossed = bands.filter(({ middle }, i) => {
    const endsAbove = isAbove[(i + 1) % bands.length];
    return isAbove[i] !== endsAbove && dot(middle, point) > 0n === endsAbove;
  });
  return crossed.length % 2 === 1;
}
