/**
 * An arrangement of polygons, segments and points that may cross, on the plane or the sphere (Goldwasser, "An
 * Implementation for Maintaining Arrangements of Polygons"). Every decision is exact. As in the paper, shapes can be
 * added but not removed, and a polygon may collapse to a segment or a point.
 */
import { checkArray, checkPoint, type Path, type PointLike } from '../coordinates.js';
import { BalancedMap } from './balanced-map.js';
import { Trapezoid } from './cells.js';
import { coverBeyond } from './faces.js';
import { coversOrigin, leavesSouthPoleBefore } from './inside.js';
import { plane } from './plane.js';
import type { Spot } from './projective.js';
import { sphere } from './sphere.js';
import { Subdivision } from './subdivision.js';
import type { Surface } from './surface.js';
import type { Span } from './trapezoid-map.js';
import type {
  ArrangementEdge,
  ArrangementFace,
  ArrangementLocation,
  ArrangementTrapezoid,
  ArrangementVertex,
} from './types.js';

/** Roughly what a vertex costs when faces are traced, in edges crossed by `polygonsAt`. */
const CROSSINGS_PER_VERTEX = 16;

/**
 * Each `add` method returns the shape's number, counting from 0, and leaves the arrangement as it was if it throws.
 * Vertices, edges, faces and trapezoids are numbered afresh, in one pass, when first asked for after an addition.
 */
export class Arrangement {
  private readonly surface: Surface;
  private readonly map: BalancedMap;
  private readonly shapeIsPolygon: boolean[] = [];
  private readonly polygons = { isPolygon: (shape: number) => this.shapeIsPolygon[shape], atOrigin: [] as number[] };
  private readonly fromSouthPole: Span[] = [];
  private traced: Subdivision | null = null;
  private crossingsSinceAddition = 0;

  /** On the sphere, points are `[longitude, latitude]` in degrees and edges are the shorter great-circle arcs. */
  constructor(surface: 'plane' | 'sphere' = 'plane') {
    if (surface !== 'plane' && surface !== 'sphere') {
      throw new TypeError(`The surface must be 'plane' or 'sphere', but is ${JSON.stringify(surface)}.`);
    }
    this.surface = surface === 'plane' ? plane : sphere;
    this.map = new BalancedMap(this.surface.frame);
  }

  /**
   * Adds one ring or a list of rings, open or closed and wound either way. Inside is the even-odd rule over them all.
   * That leaves two sides on the sphere: `inside` picks the `'smaller'` (the default), the `'larger'`, or the one that
   * holds a point.
   */
  addPolygon(rings: Path | readonly Path[], { inside }: { inside?: 'smaller' | 'larger' | PointLike } = {}): number {
    checkArray(rings, 'A polygon', '[x, y] pairs, or of such rings');
    if (inside !== undefined && this.surface === plane) {
      throw new TypeError("The inside option is for the sphere. Drop it, or use new Arrangement('sphere').");
    }
    if (typeof inside === 'string' && inside !== 'smaller' && inside !== 'larger') {
      throw new TypeError(`The inside option must be 'smaller', 'larger' or a point, but is '${inside}'.`);
    }
    const isNested = Array.isArray(rings[0]) && (rings[0].length === 0 || Array.isArray(rings[0][0]));
    const shape = this.shapeIsPolygon.length;
    const corners = Array.from(isNested ? (rings as Path[]) : [rings as Path], (ring, r) => this.readRing(ring, r));
    const spans = corners.flatMap((ring, r) =>
      ring.flatMap((corner, i) =>
        this.surface.spansBetween(corner, ring[(i + 1) % ring.length], shape, `Edge ${i} of ring ${r}`),
      ),
    );
    if (this.surface === sphere) {
      const choice =
        typeof inside === 'string' ? inside : inside === undefined ? 'smaller' : this.read(inside, 'The inside point');
      if (coversOrigin(spans, corners.flat(), choice)) this.polygons.atOrigin.push(shape);
      for (const span of spans) if (span.from.pole < 0) this.fromSouthPole.push(span);
    }
    return this.add(spans, true);
  }

  addSegment(from: PointLike, to: PointLike): number {
    const [a, b] = [this.read(from, "The segment's start"), this.read(to, "The segment's end")];
    return this.add(this.surface.spansBetween(a, b, this.shapeIsPolygon.length, 'The segment'), false);
  }

  addPoint(point: PointLike): number {
    this.read(point);
    return this.addSegment(point, point);
  }

  get vertices(): readonly ArrangementVertex[] {
    return this.subdivision().graph.vertices;
  }

  get edges(): readonly ArrangementEdge[] {
    return this.subdivision().graph.edges;
  }

  get faces(): readonly ArrangementFace[] {
    return this.subdivision().faces;
  }

  get trapezoids(): readonly ArrangementTrapezoid[] {
    return this.subdivision().trapezoids;
  }

  /** The face, edge or vertex that holds the point, in O(log n) expected time once they are numbered. */
  locate(point: PointLike): ArrangementLocation {
    const spot = this.read(point);
    return this.subdivision().locate(spot);
  }

  /** The same as `locate(point).polygons`, but between additions it seldom needs the faces to be numbered. */
  polygonsAt(point: PointLike): readonly number[] {
    const spot = this.read(point);
    const map = this.map.current();
    if (!this.traced && this.crossingsSinceAddition < CROSSINGS_PER_VERTEX * map.vertices.length) {
      const cell = map.locate(spot);
      if (cell instanceof Trapezoid) return this.coverByDescent(cell, spot);
    }
    return this.subdivision().locate(spot).polygons;
  }

  /** Goes down to the bottom of the map, around the start of each edge in the way, and from there to the origin. */
  private coverByDescent(cell: Trapezoid, spot: Spot): number[] {
    const crossed: number[] = [];
    for (let edge = cell.bottom; edge; edge = edge.start.lowest.bottom) {
      for (const passed of edge.start.outgoing) {
        for (const shape of passed.shapes) crossed.push(shape);
        if (passed === edge) break;
      }
      spot = edge.from;
    }
    for (const span of this.fromSouthPole) if (leavesSouthPoleBefore(span, spot)) crossed.push(span.shape!);
    this.crossingsSinceAddition += 1 + crossed.length + this.fromSouthPole.length;
    return coverBeyond(this.polygons.atOrigin, crossed, this.polygons);
  }

  private add(spans: Span[], isPolygon: boolean): number {
    this.map.add(spans);
    this.traced = null;
    this.crossingsSinceAddition = 0;
    return this.shapeIsPolygon.push(isPolygon) - 1;
  }

  private subdivision(): Subdivision {
    const map = this.map.current();
    if (this.traced?.map !== map) this.traced = new Subdivision(map, this.surface, this.polygons);
    return this.traced;
  }

  private readRing(ring: Path, r: number): Spot[] {
    checkArray(ring, `Ring ${r}`, '[x, y] pairs');
    if (ring.length === 0) throw new RangeError(`Ring ${r} has no points.`);
    return Array.from(ring, (point, i) => this.read(point, `Point ${i} of ring ${r}`));
  }

  private read(point: PointLike, name = 'The point'): Spot {
    checkPoint(point, name);
    // Adding 0 turns -0 into 0.
    return this.surface.spotAt(point[0] + 0, point[1] + 0, name);
  }
}
