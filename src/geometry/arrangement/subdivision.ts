/** A map as users see it at one moment. Everything is numbered from left to right, whatever the order of insertion. */
import { Edge, Trapezoid, Vertex } from './cells.js';
import { ascending, coverFaces, numberFaces, trapezoidsRightOf, type Polygons } from './faces.js';
import { Graph } from './graph.js';
import { compare, compareAcross, type Spot } from './projective.js';
import type { Surface } from './surface.js';
import type { TrapezoidMap } from './trapezoid-map.js';
import type { ArrangementFace, ArrangementLocation, ArrangementTrapezoid } from './types.js';

/** Vertices on one vertical have trapezoids of no width between them, which users do not see. */
const hasWidth = ({ left, right }: Trapezoid): boolean => !left || !right || compareAcross(left.spot, right.spot) !== 0;

export class Subdivision {
  readonly graph: Graph;
  readonly faces: ArrangementFace[];
  readonly trapezoids: ArrangementTrapezoid[];

  constructor(
    readonly map: TrapezoidMap,
    surface: Surface,
    polygons: Polygons,
  ) {
    const sorted = map.vertices.sort((a, b) => compare(a.spot, b.spot));
    const cells = [map.first, ...sorted.flatMap(trapezoidsRightOf)];
    const pieces = sorted.flatMap((vertex) => vertex.outgoing).filter((edge) => edge.shapes.length > 0);
    const seam = surface.seam(sorted);
    const faceCount = numberFaces(cells, seam);
    const wide = cells.filter(hasWidth).filter((cell) => cell.face >= 0);

    this.graph = new Graph(sorted, pieces, surface);
    const rings = this.graph.traceRings(faceCount);
    const areas = surface.areas(rings, pieces, wide);
    const covers = coverFaces(faceCount, seam[0]?.[0].left ?? 0, pieces, polygons);
    this.faces = rings.map((_, i) => ({ rings: rings[i], area: areas[i], polygons: covers[i] }));
    this.trapezoids = wide.map((cell, i) => {
      cell.index = i;
      return {
        face: cell.face,
        left: cell.left ? surface.positionOf(cell.left)[0] : -Infinity,
        right: cell.right ? surface.positionOf(cell.right)[0] : Infinity,
        top: cell.top?.index ?? null,
        bottom: cell.bottom?.index ?? null,
      };
    });
    // A point in a trapezoid of no width is also on the left border of the next wide one, beyond the threads above it.
    for (const cell of cells.toReversed()) if (!hasWidth(cell)) cell.index = cell.right!.lowest.index;
  }

  locate(spot: Spot): ArrangementLocation {
    const cell = this.map.locate(spot);
    if (cell instanceof Trapezoid) return this.inFace(cell);
    if (cell instanceof Edge && cell.shapes.length > 0) return this.onLinework('edge', cell.index);
    if (!(cell instanceof Vertex)) return this.inFace(this.map.search(spot, -1) as Trapezoid);
    const found = this.graph.identify(cell);
    return found ? this.onLinework(found.kind, found.index) : this.inFace(cell.lowest);
  }

  private inFace(cell: Trapezoid): ArrangementLocation {
    return { kind: 'face', index: cell.face, trapezoid: cell.index, polygons: this.faces[cell.face].polygons };
  }

  private onLinework(kind: 'edge' | 'vertex', index: number): ArrangementLocation {
    const { vertices, edges } = this.graph;
    const faces = kind === 'vertex' ? vertices[index].faces : [edges[index].left, edges[index].right];
    return { kind, index, trapezoid: null, polygons: ascending(faces.flatMap((face) => this.faces[face].polygons)) };
  }
}
