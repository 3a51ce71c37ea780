import type { Point } from '../coordinates.js';

/** `[x, y]`, or `[longitude, latitude]` in degrees. */
export type Position = Readonly<Point>;

export interface ArrangementVertex {
  /** A crossing is rounded here, and only here. On the sphere, 180° reads -180 and a pole has longitude 0. */
  readonly point: Position;
  /** The faces that touch it. */
  readonly faces: readonly number[];
  /** The shapes whose points or edges lie on it. */
  readonly shapes: readonly number[];
}

/** A straight segment or great-circle arc between two vertices, with no vertex inside it. */
export interface ArrangementEdge {
  readonly from: number;
  readonly to: number;
  /** The faces on either side, looking from `from` to `to`. */
  readonly left: number;
  readonly right: number;
  /** The shapes that run along it. */
  readonly shapes: readonly number[];
}

export interface ArrangementFace {
  /** Open rings with the face on their left. A bounded planar face has its outer ring first. Dangles are included. */
  readonly rings: readonly (readonly Position[])[];
  /** Infinite for face 0 of the plane, the outside. In steradians on the sphere. */
  readonly area: number;
  /** The polygons that cover it. */
  readonly polygons: readonly number[];
}

/** The part of a face between two edges and two vertical lines or meridians. */
export interface ArrangementTrapezoid {
  readonly face: number;
  /** Its least and greatest x or longitude. */
  readonly left: number;
  readonly right: number;
  /** The edges above and below; null where it reaches infinity or a pole. */
  readonly top: number | null;
  readonly bottom: number | null;
}

export interface ArrangementLocation {
  readonly kind: 'face' | 'edge' | 'vertex';
  /** Into `faces`, `edges` or `vertices`. */
  readonly index: number;
  /** In a face, a trapezoid that holds the point, perhaps on its border; otherwise null. */
  readonly trapezoid: number | null;
  /** The polygons that cover the face, or any face that touches the edge or vertex. */
  readonly polygons: readonly number[];
}
