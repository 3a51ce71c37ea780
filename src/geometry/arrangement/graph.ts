/**
 * The vertices, edges and rings that users see. The map has more: a frame, several vertices for one point of the
 * sphere, and cuts where an edge merely passes 180° or a pole. A junction is one point of the surface, and a dart is
 * one direction of a map's edge: 2i forward along edge i, and 2i + 1 back.
 */
import type { Edge, Vertex } from './cells.js';
import { ascending } from './faces.js';
import { orderAtStart } from './projective.js';
import type { Surface } from './surface.js';
import type { ArrangementEdge, ArrangementVertex, Position } from './types.js';

export class Graph {
  readonly vertices: ArrangementVertex[] = [];
  readonly edges: ArrangementEdge[] = [];
  /** The darts that leave each junction, counter-clockwise. */
  private readonly fans: number[][];
  /** Each junction's place in `vertices`, or -1. */
  private readonly vertexAt: number[];

  /** `pieces` are the map's edges that some shape runs along. Their faces must be set; this sets their `index`. */
  constructor(
    sorted: readonly Vertex[],
    private readonly pieces: readonly Edge[],
    surface: Surface,
  ) {
    const junctions = surface.junctions(sorted);
    junctions.forEach((group, i) => group.forEach((vertex) => (vertex.junction = i)));
    this.fans = fansOf(junctions, pieces);
    this.vertexAt = junctions.map((group, i) => {
      const fan = this.fans[i];
      if (fan.length <= 2 && !group.some((vertex) => vertex.spot.given)) return -1;
      const { pole } = group[0].spot;
      const shapes = [...group.map((vertex) => vertex.shapes ?? []), ...fan.map((dart) => pieces[dart >> 1].shapes)];
      const vertex = {
        point: pole ? ([0, 90 * pole] as const) : surface.positionOf(group[0]),
        faces: fan.length > 0 ? ascending(fan.map((dart) => this.faceLeftOf(dart))) : [faceAround(group)],
        shapes: ascending(shapes.flat()),
      };
      return this.vertices.push(vertex) - 1;
    });
    this.joinPieces();
  }

  /** What a vertex of the map is to users: a vertex, a point inside an edge, or null for a point in a face. */
  identify({ junction }: Vertex): { kind: 'vertex' | 'edge'; index: number } | null {
    if (this.vertexAt[junction] >= 0) return { kind: 'vertex', index: this.vertexAt[junction] };
    const [dart] = this.fans[junction];
    return dart === undefined ? null : { kind: 'edge', index: this.pieces[dart >> 1].index };
  }

  /** Each face's rings. They are met in the order of their least vertices, so an outer ring comes first. */
  traceRings(faceCount: number): Position[][][] {
    const rings = Array.from({ length: faceCount }, (): Position[][] => []);
    const next = new Int32Array(2 * this.pieces.length);
    for (const fan of this.fans) fan.forEach((dart, i) => (next[dart ^ 1] = fan.at(i - 1)!));
    for (const first of this.fans.flat()) {
      if (next[first] < 0) continue;
      const ring: Position[] = [];
      for (let dart = first; next[dart] >= 0;) {
        const vertex = this.vertexAt[this.originOf(dart)];
        if (vertex >= 0) ring.push(this.vertices[vertex].point);
        const following = next[dart];
        next[dart] = -1;
        dart = following;
      }
      rings[this.faceLeftOf(first)].push(ring);
    }
    return rings;
  }

  private joinPieces(): void {
    const { pieces, fans, vertexAt } = this;
    for (const piece of pieces) piece.index = -1;
    for (const first of fans.flat()) {
      const from = vertexAt[this.originOf(first)];
      if (from < 0 || pieces[first >> 1].index >= 0) continue;
      let dart = first;
      for (;;) {
        pieces[dart >> 1].index = this.edges.length;
        const junction = this.originOf(dart ^ 1);
        if (vertexAt[junction] >= 0) break;
        dart = fans[junction][fans[junction][0] === (dart ^ 1) ? 1 : 0];
      }
      this.edges.push({
        from,
        to: vertexAt[this.originOf(dart ^ 1)],
        left: this.faceLeftOf(first),
        right: this.faceLeftOf(first ^ 1),
        shapes: ascending(pieces[first >> 1].shapes),
      });
    }
  }

  private originOf(dart: number): number {
    return (dart & 1 ? this.pieces[dart >> 1].end : this.pieces[dart >> 1].start).junction;
  }

  private faceLeftOf(dart: number): number {
    return dart & 1 ? this.pieces[dart >> 1].right : this.pieces[dart >> 1].left;
  }
}

const faceAround = (group: Vertex[]): number => group.find((vertex) => vertex.lowest.face >= 0)!.lowest.face;

/** Around a vertex come its incoming edges from the top down, then its outgoing edges from the bottom up. */
function fansOf(junctions: Vertex[][], pieces: readonly Edge[]): number[][] {
  const incoming = new Map<Vertex, Edge[]>();
  pieces.forEach((piece, i) => {
    piece.index = i;
    if (!incoming.get(piece.end)?.push(piece)) incoming.set(piece.end, [piece]);
  });
  return junctions.map((group) => {
    const fan: number[] = [];
    for (const vertex of group) {
      for (const edge of incoming.get(vertex)?.sort((a, b) => orderAtStart(b, a)) ?? []) fan.push(2 * edge.index + 1);
      for (const edge of vertex.outgoing) if (edge.shapes.length > 0) fan.push(2 * edge.index);
    }
    return fan;
  });
}
