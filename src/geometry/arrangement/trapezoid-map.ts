/**
 * Goldwasser's "travel and split" (section 3): locate one end of a new edge, walk through the trapezoids it meets, and
 * break it at each vertex it hits and each edge it crosses. The paper is silent on overlaps; here the old edge is kept
 * and records the new shape too.
 *
 * The paper calls its search structure a layered dag, but that of Edelsbrunner, Guibas and Stolfi is built once, for a
 * finished monotone subdivision. What can be kept up to date is the history graph of Mulmuley and Seidel, used here.
 */
import { Edge, SearchNode, Trapezoid, Vertex } from './cells.js';
import { compare, crossing, orderAtEnd, side, type Line, type Spot, type Stretch } from './projective.js';

/** What the map takes in: a stretch of a shape, or with no line the lone point `from`. */
export interface Span {
  readonly from: Spot;
  readonly to: Spot;
  readonly line: Line | null;
  /** Null for a surface's own frame. */
  readonly shape: number | null;
}

export class TrapezoidMap {
  readonly vertices: Vertex[] = [];
  /** The trapezoid left of every vertex. */
  readonly first = new Trapezoid(null, null, null);
  /** Steps taken beyond what a random order of insertion would have needed. */
  wastedSteps = 0;
  private readonly root = this.first.leaf;

  insert({ from, to, line, shape }: Span): void {
    let at = this.vertexAt(from);
    if (!line) {
      if (shape !== null) (at.shapes ??= []).push(shape);
      return;
    }
    const end = this.vertexAt(to);
    const stretch = { from, to: end.spot, line };
    while (at !== end) {
      const edge = this.edgeFrom(at, stretch);
      if (shape !== null) edge.shapes.push(shape);
      at = edge.end;
    }
  }

  /** The cell that holds the point. */
  locate(spot: Spot): Vertex | Edge | Trapezoid {
    const found = this.search(spot, 1);
    if (found instanceof Vertex) return found;
    const { bottom } = found;
    return bottom && side(bottom.line, spot) === 0 ? bottom : found;
  }

  /** For a point inside an edge, `lean` chooses the trapezoid above (1) or below (-1). */
  search(spot: Spot, lean: 1 | -1): Vertex | Trapezoid {
    let node = this.root;
    let steps = 0;
    for (; node.low; steps++) {
      const { key } = node;
      const order = key instanceof Vertex ? compare(spot, key.spot) : side(key as Line, spot) || lean;
      if (order === 0) break;
      node = order < 0 ? node.low : node.high!;
    }
    this.charge(steps);
    return node.key as Vertex | Trapezoid;
  }

  private charge(steps: number): void {
    const allowance = 16 + 4 * (32 - Math.clz32(this.vertices.length));
    if (steps > allowance) this.wastedSteps += steps - allowance;
  }

  private vertexAt(spot: Spot): Vertex {
    const found = this.search(spot, 1);
    if (found instanceof Vertex) {
      if (spot.given && !found.spot.given) found.spot = spot;
      return found;
    }
    const vertex = new Vertex(spot);
    const { top, bottom } = found;
    if (bottom && side(bottom.line, spot) === 0) {
      const below = this.search(spot, -1) as Trapezoid;
      const rest = cutEdge(bottom, vertex);
      dropThread(below, new Trapezoid(vertex, rest, below.bottom));
      dropThread(found, new Trapezoid(vertex, top, rest));
    } else {
      dropThread(found, new Trapezoid(vertex, top, bottom));
    }
    this.vertices.push(vertex);
    return vertex;
  }

  /** The edge that leaves `start` along the stretch, made if there is none yet. */
  private edgeFrom(start: Vertex, stretch: Stretch): Edge {
    const { outgoing } = start;
    let slot = 0;
    for (let high = outgoing.length; slot < high;) {
      const middle = (slot + high) >> 1;
      const order = orderAtEnd(stretch, outgoing[middle]);
      if (order === 0) return outgoing[middle];
      if (order > 0) slot = middle + 1;
      else high = middle;
    }
    const path = this.travel(slot === 0 ? start.lowest : outgoing[slot - 1].above, stretch);
    const edge = new Edge(start, path.at(-1)!.right!, stretch.line, []);
    // Most vertices have one outgoing edge, and an array that grows takes room for many.
    if (outgoing.length === 0) start.outgoing = [edge];
    else outgoing.splice(slot, 0, edge);
    splitAlong(path, edge);
    this.charge(path.length);
    return edge;
  }

  /** The trapezoids that the stretch passes up to its next vertex, which may be a new crossing. */
  private travel(first: Trapezoid, stretch: Stretch): Trapezoid[] {
    const { line } = stretch;
    const path = [first];
    for (let here = first; ; path.push(here)) {
      const corner = here.right!;
      const cornerSide = sideOfCorner(here, stretch);
      if (cornerSide === 0) return path;
      // Passing below the corner, the stretch can leave early only through the bottom; passing above, the top.
      const below = cornerSide > 0;
      const wall = below ? here.bottom : here.top;
      if (wall && Math.sign(orderAtEnd(stretch, wall)) === (below ? -1 : 1)) {
        const spot = below ? crossing(line, wall.line) : crossing(wall.line, line);
        if (compare(spot, corner.spot) < 0) {
          this.vertexAt(spot);
          return path;
        }
      }
      here = below ? corner.lowest : corner.highest;
    }
  }
}

/** Positive if the trapezoid's right corner is above the stretch, or lies past an end that is below the trapezoid. */
function sideOfCorner({ right, top }: Trapezoid, stretch: Stretch): number {
  if (compare(right!.spot, stretch.to) <= 0) return side(stretch.line, right!.spot);
  return top && orderAtEnd(stretch, top) > 0 ? -1 : 1;
}

/** Returns the part after the vertex. */
function cutEdge(edge: Edge, vertex: Vertex): Edge {
  const before = new Edge(edge.start, vertex, edge.line, edge.shapes);
  const after = new Edge(vertex, edge.end, edge.line, [...edge.shapes]);
  before.above = edge.above;
  edge.start.outgoing[edge.start.outgoing.indexOf(edge)] = before;
  vertex.outgoing = [after];
  edge.parts = [before, after];
  return after;
}

/** Divides a trapezoid where `rest` begins. It lives on as the left part. */
function dropThread(trapezoid: Trapezoid, rest: Trapezoid): void {
  const vertex = rest.left!;
  const { leaf } = trapezoid;
  rest.right = trapezoid.right;
  trapezoid.right = vertex;
  trapezoid.leaf = new SearchNode(trapezoid);
  leaf.divide(vertex, trapezoid, rest);
}

/** Divides a path by a new edge. Each thread that it crosses now stops there, and the parts beyond the edge merge. */
function splitAlong(path: Trapezoid[], edge: Edge): void {
  let upper = new Trapezoid(edge.start, path[0].top, edge);
  let lower = new Trapezoid(edge.start, edge, path[0].bottom);
  path.forEach((old, i) => {
    const corner = old.left!;
    if (i > 0 && side(edge.line, corner.spot) > 0) upper = new Trapezoid(corner, old.top, edge);
    else if (i > 0) lower = new Trapezoid(corner, edge, old.bottom);
    old.leaf.divide(edge.line, lower, upper);
    upper.right = lower.right = old.right;
  });
}
