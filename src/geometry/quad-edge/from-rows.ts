import { checkArray, checkPoint, type Point } from '../coordinates.js';
import { makeEdge, splice } from './quad-edge.js';
import { Subdivision, type SubdivisionEdge, type SubdivisionFace, type SubdivisionVertex } from './subdivision.js';

/** A row of the `nodes` table. */
export interface NodeRow {
  id: number;
  x: number;
  y: number;
}

/** A row of the `edges` table, with its geometry decoded if it is wanted. */
export interface EdgeRow {
  id: number;
  start_node: number;
  end_node: number;
  left_face: number;
  right_face: number;
  next_left: number;
  next_right: number;
  points?: Point[] | null;
}

/** Loads whole components. Vertices and edges keep the rows' order, and faces come by id. */
export function subdivisionFromRows(nodes: readonly NodeRow[], edges: readonly EdgeRow[]): Subdivision {
  checkArray(nodes, 'nodes', 'rows');
  checkArray(edges, 'edges', 'rows');
  const vertexById = new Map<number, SubdivisionVertex>();
  for (const { id, x, y } of nodes) {
    checkPoint([x, y], `The position of node ${id}`);
    if (vertexById.has(id)) throw new RangeError(`Node ${id} is listed twice.`);
    vertexById.set(id, { id, point: [x, y], edge: null });
  }
  const faceById = new Map<number, SubdivisionFace>();
  const edgeById = new Map<number, SubdivisionEdge>();
  for (const row of edges) {
    const vertex = (id: number): SubdivisionVertex => vertexById.get(id) ?? missing(row, `node ${id}`);
    const face = (id: number): SubdivisionFace => {
      if (!Number.isInteger(id)) throw new TypeError(`Edge ${row.id} has ${id} for a face. The outside is face 0.`);
      if (!faceById.has(id)) faceById.set(id, { id, boundaries: [] });
      return faceById.get(id)!;
    };
    if (!(row.id > 0) || edgeById.has(row.id)) throw new RangeError(`Edge ${row.id} needs a positive id of its own.`);
    const data = { id: row.id, points: row.points ?? null, lines: [] };
    const edge: SubdivisionEdge = makeEdge(vertex(row.start_node), vertex(row.end_node), face(row.left_face), data);
    edge.rot.origin = face(row.right_face);
    edgeById.set(row.id, edge);
  }

  const halfEdges: SubdivisionEdge[] = [];
  const nexts: SubdivisionEdge[] = [];
  for (const row of edges) {
    const edge = edgeById.get(row.id)!;
    halfEdges.push(edge, edge.sym);
    for (const id of [row.next_left, row.next_right]) {
      const next = edgeById.get(Math.abs(id)) ?? missing(row, `edge ${Math.abs(id)}`);
      nexts.push(id > 0 ? next : next.sym);
    }
  }
  link(halfEdges, nexts);
  listBoundaries(halfEdges);
  if (edges.length === 0) faceById.set(0, { id: 0, boundaries: [] });
  const faces = [...faceById.values()].sort((a, b) => a.id - b.id);
  return new Subdivision([...vertexById.values()], [...edgeById.values()], faces);
}

function missing(row: EdgeRow, what: string): never {
  throw new RangeError(`Edge ${row.id} refers to ${what}, which is not among the rows. Pass whole components.`);
}

/** Each splice gives one edge its successor, and disturbs only edges that do not have theirs yet. */
function link(halfEdges: SubdivisionEdge[], nexts: SubdivisionEdge[]): void {
  halfEdges.forEach((edge, i) => {
    if (nexts[i].origin !== edge.destination || nexts[i].left !== edge.left) {
      throw new RangeError(`Edge ${nexts[i].data.id} cannot follow edge ${edge.data.id}: their nodes or faces differ.`);
    }
    splice(edge.lnext, nexts[i]);
  });
  const shared = nexts.find((next, i) => halfEdges[i].lnext !== next);
  if (shared) throw new RangeError(`Edge ${shared.data.id} follows two edges in the same direction.`);
}

function listBoundaries(halfEdges: SubdivisionEdge[]): void {
  const seen = new Set<SubdivisionEdge>();
  for (const first of halfEdges) {
    first.origin.edge ??= first;
    if (!seen.has(first)) first.left.boundaries.push(first);
    for (let edge = first; !seen.has(edge); edge = edge.lnext) seen.add(edge);
  }
}
