import type { Point } from '../coordinates.js';
import type { QuadEdge } from './quad-edge.js';

export interface SubdivisionVertex {
  id: number;
  point: Point;
  /** An edge that leaves it. Null for a lone point. */
  edge: SubdivisionEdge | null;
}

export interface SubdivisionFace {
  /** 0 for the outside. */
  id: number;
  /** An edge with the face on its left, for each component that bounds it. */
  boundaries: SubdivisionEdge[];
}

export interface EdgeData {
  id: number;
  /** From the start node to the end node, whichever way the edge is walked. Null if none were stored. */
  points: Point[] | null;
  /** Indexes of the input lines that run along it. Empty for a stored edge. */
  lines: number[];
}

export type SubdivisionEdge = QuadEdge<SubdivisionVertex, SubdivisionFace, EdgeData>;

/** Lists a quad-edge structure as it was built. A later `splice` changes the edges, but not these lists. */
export class Subdivision<V = SubdivisionVertex, F = SubdivisionFace> {
  constructor(
    readonly vertices: V[],
    /** One direction of each edge. */
    readonly edges: QuadEdge<V, F, EdgeData>[],
    readonly faces: F[],
  ) {}

  /** The same records, with faces as vertices. The dual of the dual has every edge reversed. */
  dual(): Subdivision<F, V> {
    return new Subdivision(
      this.faces,
      this.edges.map((edge) => edge.rot),
      this.vertices,
    );
  }
}
