/** `skerry/geometry`: the papers' algorithms on plain [x, y] pairs, in memory, for Node or a browser. */
export type { Path, Point, PointLike } from './coordinates.js';
export { polygonKernel } from './kernel/index.js';
export { countMonotonePolygons, randomMonotonePolygon } from './monotone/index.js';
