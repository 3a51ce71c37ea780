/** `skerry/geometry`: the papers' algorithms on plain [x, y] pairs, in memory, for Node or a browser. */
export { ApproximatePolygon, type Band, type SignatureLocation } from './approximate/polygon.js';
export { Arrangement } from './arrangement/arrangement.js';
export type {
  ArrangementEdge,
  ArrangementFace,
  ArrangementLocation,
  ArrangementTrapezoid,
  ArrangementVertex,
} from './arrangement/types.js';
export type { Path, Point, PointLike } from './coordinates.js';
export { type FleshyOptions, isFleshy, nestFleshyRings } from './fleshy/index.js';
export { polygonKernel } from './kernel/index.js';
export { countMonotonePolygons, randomMonotonePolygon } from './monotone/index.js';
export { type Component, nestComponents } from './nest/components.js';
export type { GridOptions } from './nest/fit-grid.js';
export type { Nested } from './nest/forest.js';
export { nestRings } from './nest/rings.js';
export { buildSubdivision } from './quad-edge/build.js';
export { type EdgeRow, type NodeRow, subdivisionFromRows } from './quad-edge/from-rows.js';
export { makeEdge, type QuadEdge, splice } from './quad-edge/quad-edge.js';
export type {
  EdgeData,
  Subdivision,
  SubdivisionEdge,
  SubdivisionFace,
  SubdivisionVertex,
} from './quad-edge/subdivision.js';
