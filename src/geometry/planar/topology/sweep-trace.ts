import { newInts } from '../../packed/arena.js';
import { FloatList, IntList } from '../../packed/lists.js';

export const NO_PIECE = -1;
export const NO_END = -1;

/** A piece has two ends, numbered so that `end ^ 1` is the other and `end >> 1` the piece. */
export const startOf = (piece: number): number => 2 * piece;
export const endOf = (piece: number): number => 2 * piece + 1;

/** What a slab's sweep saw, piece by piece. */
export class SweepTrace {
  /** By piece: the labels on its two sides, and the next of the equal pieces that it stands for. */
  readonly labelBelow: Int32Array;
  readonly labelAbove: Int32Array;
  readonly twin: Int32Array;
  /** By piece end: the end it meets at a plain vertex of degree 2. */
  readonly linked: Int32Array;

  /** By label: an earlier label of the same face or itself, and the piece just below where it opened. */
  readonly labelParent = new IntList();
  readonly labelOpener = new IntList();

  /** The pieces that cross each border, from the bottom up. */
  readonly leftBorder = new IntList();
  readonly rightBorder = new IntList();

  /** Stops, in sweep order: the nodes, and the leftmost turns, one of which is the least vertex of each free ring. */
  readonly stopXy = new FloatList();
  readonly stopLabel = new IntList();
  readonly stopIsNode = new IntList();
  /** Stop `s` has `stopEnds` from `stopEndsStart[s]` up to `stopEndsStart[s + 1]`, counterclockwise. */
  readonly stopEndsStart = new IntList();
  readonly stopEnds = new IntList();

  /** Pairs of a point feature and its stop. */
  readonly points = new IntList();
  /** Triples of a ring and an x and y where it meets itself. */
  readonly selfContacts = new FloatList();

  constructor(pieceCount: number) {
    this.labelBelow = newInts(pieceCount);
    this.labelAbove = newInts(pieceCount);
    this.twin = newInts(pieceCount).fill(NO_PIECE);
    this.linked = newInts(2 * pieceCount).fill(NO_END);
    this.stopEndsStart.push(0);
    this.openLabel(NO_PIECE);
  }

  openLabel(pieceBelow: number): number {
    const label = this.labelParent.length;
    this.labelParent.push(label);
    this.labelOpener.push(pieceBelow);
    return label;
  }

  joinLabels(a: number, b: number): void {
    const rootA = this.rootLabel(a);
    const rootB = this.rootLabel(b);
    this.labelParent.items[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
  }

  link(a: number, b: number): void {
    this.linked[a] = b;
    this.linked[b] = a;
  }

  addStop(xy: Float64Array, vertex: number, labelBelow: number, isNode: boolean, ends: IntList): void {
    this.stopXy.push(xy[vertex]);
    this.stopXy.push(xy[vertex + 1]);
    this.stopLabel.push(labelBelow);
    this.stopIsNode.push(Number(isNode));
    for (let i = 0; i < ends.length; i++) this.stopEnds.push(ends.items[i]);
    this.stopEndsStart.push(this.stopEnds.length);
  }

  addPointAtNextStop(feature: number): void {
    this.points.push(feature);
    this.points.push(this.stopLabel.length);
  }

  private rootLabel(label: number): number {
    const parent = this.labelParent.items;
    while (parent[label] !== label) label = parent[label] = parent[parent[label]];
    return label;
  }
}
