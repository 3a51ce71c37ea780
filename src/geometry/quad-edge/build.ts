import type { Path } from '../coordinates.js';
import type { GridOptions } from '../nest/fit-grid.js';
import { LineGraph } from '../nest/line-graph.js';
import { type EdgeRow, type NodeRow, subdivisionFromRows } from './from-rows.js';
import type { Subdivision } from './subdivision.js';

/**
 * The quad-edge structure of segments, longer lines and points, from the pipeline's sweep (Zhu 1994, chapter 3).
 * The thesis takes segments that meet only at their ends; these are first cut wherever they cross or overlap.
 */
export function buildSubdivision(lines: readonly Path[], options: GridOptions = {}): Subdivision {
  const drawing = new LineGraph(lines, options);
  const { graph } = drawing;
  const nodes: NodeRow[] = [];
  for (let id = 1; id <= graph.counts.nodes; id++) {
    const [x, y] = drawing.nodePoint(id);
    nodes.push({ id, x, y });
  }
  const edges: EdgeRow[] = [];
  for (let id = 1; id <= graph.counts.edges; id++) {
    edges.push({
      id,
      start_node: graph.origin(id),
      end_node: graph.origin(-id),
      left_face: graph.leftFace(id),
      right_face: graph.leftFace(-id),
      next_left: graph.next(id),
      next_right: graph.next(-id),
      points: drawing.walk(id, []),
    });
  }
  const subdivision = subdivisionFromRows(nodes, edges);
  for (const { data } of subdivision.edges) data.lines = drawing.linesAlong(data.id);
  return subdivision;
}
