/**
 * The cells of a trapezoidal decomposition. A thread runs up and down from each vertex to the nearest edges, and each
 * trapezoid is held by the vertex on its left, so a walk to the right needs no other links.
 *
 *     ────┬───────────────
 *         ┆  outgoing[1].above
 *         ┆ ╱
 *         ●    outgoing[0].above
 *         ┆ ╲
 *         ┆  lowest
 *     ────┴───────────────
 */
import { compare, type Line, type Spot, type Stretch } from './projective.js';

export class Vertex {
  /** The edges that leave to the right, from the bottom up. */
  outgoing: Edge[] = [];
  lowest!: Trapezoid;
  /** The shapes that put a lone point here. */
  shapes: number[] | null = null;
  /** Set when faces are traced. */
  junction = -1;

  constructor(public spot: Spot) {}

  get highest(): Trapezoid {
    return this.outgoing.at(-1)?.above ?? this.lowest;
  }
}

export class Edge implements Stretch {
  /** The trapezoid above its start. */
  above!: Trapezoid;
  /** Once a vertex cuts it, the two parts. Trapezoids find their part when next asked, so a cut takes constant time. */
  parts: [Edge, Edge] | null = null;
  /** Set when faces are traced: the faces above and below, and its place among the edges that users see. */
  left = -1;
  right = -1;
  index = -1;

  constructor(
    readonly start: Vertex,
    readonly end: Vertex,
    readonly line: Line,
    /** Each shape, as many times as it runs along the edge. */
    readonly shapes: number[],
  ) {}

  get from(): Spot {
    return this.start.spot;
  }

  get to(): Spot {
    return this.end.spot;
  }
}

function partRightOf(vertex: Vertex, edge: Edge): Edge {
  while (edge.parts) edge = edge.parts[compare(vertex.spot, edge.parts[1].from) < 0 ? 0 : 1];
  return edge;
}

/** A side is null where the trapezoid is unbounded. */
export class Trapezoid {
  right: Vertex | null = null;
  leaf = new SearchNode(this);
  /** Set when faces are traced. */
  face = -1;
  index = -1;

  /** Takes the place of the trapezoid that `left` held there. */
  constructor(
    readonly left: Vertex | null,
    private topEdge: Edge | null,
    private bottomEdge: Edge | null,
  ) {
    const { bottom } = this;
    if (bottom?.start === left) bottom.above = this;
    else if (left) left.lowest = this;
  }

  get top(): Edge | null {
    return (this.topEdge &&= partRightOf(this.left!, this.topEdge));
  }

  get bottom(): Edge | null {
    return (this.bottomEdge &&= partRightOf(this.left!, this.bottomEdge));
  }
}

/** A node of the search graph: a leaf, or a test against the vertex or line that divided its trapezoid. */
export class SearchNode {
  /** Left of the vertex, or below the line; null in a leaf. */
  low: SearchNode | null = null;
  high: SearchNode | null = null;

  constructor(public key: Trapezoid | Vertex | Line) {}

  divide(key: Vertex | Line, low: Trapezoid, high: Trapezoid): void {
    this.key = key;
    this.low = low.leaf;
    this.high = high.leaf;
  }
}
