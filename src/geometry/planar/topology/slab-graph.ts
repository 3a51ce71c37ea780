/**
 * A slab's share of the planar graph. A strand is a run of pieces that ends at a joint or on a border; each of its
 * two ends is a terminal. Joints are the nodes, plus the least vertex of each run that meets no node and does not
 * reach the left border. Such a joint is tentative: it is a node only if stitching finds its run to be a free ring.
 *
 * Terminals are numbered: the left border upwards, each joint's counterclockwise, the right border upwards.
 */
import { newBytes, newFloats, newInts } from '../../packed/arena.js';
import { FloatList, IntList } from '../../packed/lists.js';
import type { Slab } from '../chains.js';
import type { Pieces } from '../pieces.js';
import { endOf, NO_END, NO_PIECE, startOf, type SweepTrace } from './sweep-trace.js';

/** Every member is a typed array, so that a slab's graph is saved and loaded as it is. */
export type SlabGraph = {
  /** By gap on each border, from the bottom: its face. A border has one gap more than terminals. */
  leftFaces: Int32Array;
  rightFaces: Int32Array;
  /** By face, in order of least vertex: the terminal that has it on the left there. Unused for `leftFaces`. */
  faceOpener: Int32Array;

  jointXy: Float64Array;
  jointIsNode: Int32Array;
  /** The face just below the joint. */
  jointFace: Int32Array;
  /** Joint `j` has the terminals from `jointTerminals[j]` up to `jointTerminals[j + 1]`. */
  jointTerminals: Int32Array;

  /** By terminal: the strand's other terminal, and the face on the left when walking there. */
  far: Int32Array;
  leftFace: Int32Array;
  /** By terminal: twice its strand, plus 1 if the strand's vertices end at it. */
  strand: Int32Array;

  /** Strand `s` has the vertices from `strandVertices[s]` up to `strandVertices[s + 1]`: those inside the slab. */
  strandVertices: Int32Array;
  strandOwners: Int32Array;
  /** Twice an owner, plus 1 for a ring that runs along the strand an odd number of times. Ascending. */
  owners: Int32Array;

  /** Pairs of a point feature and its joint. */
  points: Int32Array;
};

/** Also returns the strands' vertices, as x, y pairs. */
export function buildSlabGraph(pieces: Pieces, trace: SweepTrace, slab: Slab): { graph: SlabGraph; xy: Float64Array } {
  const { jointOfStop, terminalEnds, ...joints } = chooseJoints(trace);
  const { faceOfLabel, rootLabels } = numberFaces(trace);
  const { forwardTerminal, xy, ...strands } = walkStrands(pieces, trace, terminalEnds, slab);
  const gapFaces = (border: IntList): Int32Array =>
    Int32Array.from({ length: border.length + 1 }, (_, gap) =>
      gap === 0 ? 0 : faceOfLabel[trace.labelAbove[border.items[gap - 1]]],
    );
  const graph = {
    ...joints,
    ...strands,
    jointFace: joints.jointFace.map((label) => faceOfLabel[label]),
    leftFace: terminalEnds.map((end) => faceOfLabel[(end & 1 ? trace.labelBelow : trace.labelAbove)[end >> 1]]),
    leftFaces: gapFaces(trace.leftBorder),
    rightFaces: gapFaces(trace.rightBorder),
    faceOpener: rootLabels.map((label) => (label === 0 ? 0 : forwardTerminal[trace.labelOpener.items[label]])),
    points: trace.points.view().map((value, i) => (i & 1 ? jointOfStop[value] : value)),
  };
  return { graph, xy };
}

type Joints = Pick<SlabGraph, 'jointXy' | 'jointIsNode' | 'jointFace' | 'jointTerminals'>;

/** Unlinks the pieces at each tentative joint. `jointFace` still holds labels. */
function chooseJoints(trace: SweepTrace): Joints & { jointOfStop: Int32Array; terminalEnds: Int32Array } {
  const { linked, stopIsNode, stopEnds, stopEndsStart } = trace;
  const isReached = newBytes(linked.length / 2);
  const reach = (end: number): void => {
    for (; end !== NO_END && isReached[end >> 1] === 0; end = linked[end ^ 1]) isReached[end >> 1] = 1;
  };
  const terminalEnds = new IntList();
  for (const piece of trace.leftBorder.view()) {
    terminalEnds.push(startOf(piece));
    reach(startOf(piece));
  }
  for (let i = 0; i < stopEnds.length; i++) if (linked[stopEnds.items[i]] === NO_END) reach(stopEnds.items[i]);

  const jointOfStop = newInts(stopIsNode.length);
  const [jointXy, jointIsNode, jointFace, jointTerminals] = [
    new FloatList(),
    new IntList(),
    new IntList(),
    new IntList(),
  ];
  for (let stop = 0; stop < stopIsNode.length; stop++) {
    const first = stopEndsStart.items[stop];
    if (stopIsNode.items[stop] === 0 && isReached[stopEnds.items[first] >> 1] === 1) continue;
    jointOfStop[stop] = jointIsNode.length;
    jointXy.push(trace.stopXy.items[2 * stop]);
    jointXy.push(trace.stopXy.items[2 * stop + 1]);
    jointIsNode.push(stopIsNode.items[stop]);
    jointFace.push(trace.stopLabel.items[stop]);
    jointTerminals.push(terminalEnds.length);
    for (let i = first; i < stopEndsStart.items[stop + 1]; i++) {
      terminalEnds.push(stopEnds.items[i]);
      linked[stopEnds.items[i]] = NO_END;
      reach(stopEnds.items[i]);
    }
  }
  jointTerminals.push(terminalEnds.length);
  for (const piece of trace.rightBorder.view()) terminalEnds.push(endOf(piece));
  return {
    jointOfStop,
    terminalEnds: terminalEnds.view(),
    jointXy: jointXy.view(),
    jointIsNode: jointIsNode.view(),
    jointFace: jointFace.view(),
    jointTerminals: jointTerminals.view(),
  };
}

function numberFaces({ labelParent }: SweepTrace): { faceOfLabel: Int32Array; rootLabels: Int32Array } {
  const faceOfLabel = newInts(labelParent.length);
  const rootLabels = new IntList();
  for (let label = 0; label < labelParent.length; label++) {
    const parent = labelParent.items[label];
    faceOfLabel[label] = parent === label ? rootLabels.length : faceOfLabel[parent];
    if (parent === label) rootLabels.push(label);
  }
  return { faceOfLabel, rootLabels: rootLabels.view() };
}

type Strands = Pick<SlabGraph, 'far' | 'strand' | 'strandVertices' | 'strandOwners' | 'owners'>;

function walkStrands(
  pieces: Pieces,
  { linked, twin }: SweepTrace,
  terminalEnds: Int32Array,
  slab: Slab,
): Strands & { xy: Float64Array; forwardTerminal: Int32Array } {
  const terminalAt = newInts(linked.length);
  for (let terminal = 0; terminal < terminalEnds.length; terminal++) terminalAt[terminalEnds[terminal]] = terminal;
  const far = newInts(terminalEnds.length).fill(-1);
  const strand = newInts(terminalEnds.length);
  const strandVertices = newInts(terminalEnds.length / 2 + 1);
  const strandOwners = newInts(terminalEnds.length / 2 + 1);
  // By piece: the terminal from which a walk passes along it in sweep order.
  const forwardTerminal = newInts(twin.length);
  const vertices = new StrandVertices(pieces, slab, terminalEnds.length / 2);
  const owners = new StrandOwners(pieces.owner, twin);

  for (let terminal = 0, count = 0; terminal < terminalEnds.length; terminal++) {
    if (far[terminal] !== -1) continue;
    const firstEnd = terminalEnds[terminal];
    let lastEnd = firstEnd;
    while (linked[lastEnd ^ 1] !== NO_END) lastEnd = linked[lastEnd ^ 1];
    const other = terminalAt[lastEnd ^ 1];
    for (let end = firstEnd; end !== NO_END; end = linked[end ^ 1]) {
      forwardTerminal[end >> 1] = end & 1 ? other : terminal;
      vertices.append(end, end === firstEnd);
      owners.append(end >> 1, end === firstEnd);
    }
    far[terminal] = other;
    far[other] = terminal;
    strand[terminal] = 2 * count;
    strand[other] = 2 * count + 1;
    strandVertices[++count] = vertices.length / 2;
    strandOwners[count] = owners.endStrand();
  }
  const xy = vertices.xy.subarray(0, vertices.length);
  return { far, strand, strandVertices, strandOwners, owners: owners.all.view(), xy, forwardTerminal };
}

class StrandVertices {
  readonly xy: Float64Array;
  length = 0;

  constructor(
    private readonly pieces: Pieces,
    private readonly slab: Slab,
    strandCount: number,
  ) {
    let room = 2 * strandCount;
    for (let piece = 0; piece < pieces.first.length; piece++) room += pieces.last[piece] - pieces.first[piece];
    this.xy = newFloats(room);
  }

  /** Appends a piece's vertices from the given end on. */
  append(end: number, isFirst: boolean): void {
    const { xy, first, last } = this.pieces;
    const { left, right } = this.slab;
    const step = end & 1 ? -2 : 2;
    const stop = (end & 1 ? first : last)[end >> 1] + step;
    let { length } = this;
    for (let vertex = (end & 1 ? last : first)[end >> 1] + (isFirst ? 0 : step); vertex !== stop; vertex += step) {
      if (xy[vertex] < left || xy[vertex] >= right) continue;
      this.xy[length++] = xy[vertex];
      this.xy[length++] = xy[vertex + 1];
    }
    this.length = length;
  }
}

/** A ring can turn back midway, so a strand's owners are those of all its pieces. Their parity never changes along it. */
class StrandOwners {
  readonly all = new IntList();
  /** Twice each owner seen, plus 1 if that was on the first piece. */
  private readonly seen = new FloatList();
  private previous = NO_PIECE;

  constructor(
    private readonly owner: Int32Array,
    private readonly twin: Int32Array,
  ) {}

  append(piece: number, isFirst: boolean): void {
    if (!isFirst && this.repeatsPrevious(piece)) return;
    for (let p = piece; p !== NO_PIECE; p = this.twin[p]) this.seen.push(2 * this.owner[p] + Number(isFirst));
    this.previous = piece;
  }

  endStrand(): number {
    const { seen, all } = this;
    seen.sort();
    for (let i = 0; i < seen.length;) {
      const owner = seen.items[i] >> 1;
      let parity = 0;
      while (i < seen.length && seen.items[i] >> 1 === owner) parity ^= seen.items[i++] & 1;
      all.push(2 * owner + (owner > 0 ? parity : 0));
    }
    seen.length = 0;
    return all.length;
  }

  private repeatsPrevious(piece: number): boolean {
    for (let other = this.previous; piece !== NO_PIECE; piece = this.twin[piece], other = this.twin[other]) {
      if (other === NO_PIECE || this.owner[piece] !== this.owner[other]) return false;
    }
    return true;
  }
}
