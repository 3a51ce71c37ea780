import type { Edge, Trapezoid, Vertex } from './cells.js';
import type { Spot } from './projective.js';
import type { Span } from './trapezoid-map.js';
import type { Position } from './types.js';

/** All that differs between the plane and the sphere. `name` says where a bad value stands in the user's input. */
export interface Surface {
  /** Edges that bound the map and belong to no shape. */
  readonly frame: readonly Span[];
  spotAt(x: number, y: number, name: string): Spot;
  /** The way between two given points, which may be the same. */
  spansBetween(a: Spot, b: Spot, shape: number, name: string): Span[];
  /** Pairs of frame edges that are one edge on the surface, from the bottom up. Shapes are on the first of a pair. */
  seam(sorted: readonly Vertex[]): [Edge, Edge][];
  /** Groups the vertices that are one point on the surface, each group counter-clockwise. */
  junctions(sorted: readonly Vertex[]): Vertex[][];
  /** Where a vertex lies in the map. */
  positionOf(vertex: Vertex): Position;
  areas(rings: readonly Position[][][], edges: readonly Edge[], trapezoids: readonly Trapezoid[]): number[];
}
