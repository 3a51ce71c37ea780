/**
 * Lays the slabs' graphs end to end. Noded pieces cross a border in one total order, so the i-th terminal on its
 * left continues in the i-th on its right, and the i-th gaps are the same face.
 *
 *      left slab │ right slab
 *     ───────────┼──────────     No vertex is added, and only one
 *        gap 1   │   gap 1       slab is in memory at a time.
 *     ───────────┼──────────
 */
import type { IntColumn, FloatColumn, Workspace } from '../../packed/columns.js';
import { DisjointSets } from '../../packed/disjoint-sets.js';
import type { SlabGraph } from './slab-graph.js';

/** The `joint` of a terminal on a border. */
export const ON_BORDER = -1;
const NO_PATCH = -1;

/** The columns of SlabGraph, with ids made global. A patch is a part of a face; patch 0 is of the outside. */
export class SlabUnion {
  readonly jointX: FloatColumn;
  readonly jointY: FloatColumn;
  readonly jointIsNode: IntColumn;
  readonly jointPatch: IntColumn;
  readonly jointTerminal: IntColumn;
  readonly jointDegree: IntColumn;
  readonly far: IntColumn;
  readonly joint: IntColumn;
  /** The terminal by which a walk that arrives here goes on: the next clockwise, or the one across the border. */
  readonly turn: IntColumn;
  readonly leftPatch: IntColumn;
  readonly strand: IntColumn;
  readonly strandSlab: IntColumn;
  readonly strandVertex: IntColumn;
  readonly strandVertexCount: IntColumn;
  readonly strandOwnersStart: IntColumn;
  readonly owner: IntColumn;
  readonly patchOpener: IntColumn;
  readonly patches: DisjointSets;
  readonly pointFeature: IntColumn;
  readonly pointJoint: IntColumn;
  readonly counts = { slabs: 0, joints: 0, terminals: 0, strands: 0, owners: 0, patches: 1, points: 0 };
  private openGaps: Int32Array = new Int32Array(1);

  constructor(space: Workspace) {
    this.jointX = space.floats();
    this.jointY = space.floats();
    this.jointIsNode = space.ints();
    this.jointPatch = space.ints();
    this.jointTerminal = space.ints();
    this.jointDegree = space.ints();
    this.far = space.ints();
    this.joint = space.ints();
    this.turn = space.ints();
    this.leftPatch = space.ints();
    this.strand = space.ints();
    this.strandSlab = space.ints();
    this.strandVertex = space.ints();
    this.strandVertexCount = space.ints();
    this.strandOwnersStart = space.ints();
    this.owner = space.ints();
    this.patchOpener = space.ints();
    this.patches = new DisjointSets(space.ints());
    this.pointFeature = space.ints();
    this.pointJoint = space.ints();
  }

  append(slab: SlabGraph): void {
    const { counts } = this;
    const patchOf = this.appendPatches(slab);
    this.appendTerminals(slab, patchOf);
    this.appendJoints(slab, patchOf);
    this.appendStrands(slab);
    for (let i = 0; i < slab.points.length; i += 2, counts.points++) {
      this.pointFeature.set(counts.points, slab.points[i]);
      this.pointJoint.set(counts.points, counts.joints + slab.points[i + 1]);
    }
    counts.slabs++;
    counts.joints += slab.jointIsNode.length;
    counts.terminals += slab.far.length;
    counts.strands += slab.far.length / 2;
    counts.owners += slab.owners.length;
  }

  /** Returns the patch of each face. One that comes in over the border goes on as the same patch. */
  private appendPatches({ leftFaces, rightFaces, faceOpener }: SlabGraph): Int32Array {
    const { counts, openGaps } = this;
    if (leftFaces.length !== openGaps.length) throw new Error('Two slabs disagree about their border');
    const patchOf = new Int32Array(faceOpener.length).fill(NO_PATCH);
    leftFaces.forEach((face, gap) => {
      if (patchOf[face] === NO_PATCH) patchOf[face] = openGaps[gap];
      else this.patches.join(patchOf[face], openGaps[gap]);
    });
    faceOpener.forEach((opener, face) => {
      if (patchOf[face] === NO_PATCH)
        this.patchOpener.set((patchOf[face] = counts.patches++), counts.terminals + opener);
    });
    this.openGaps = rightFaces.map((face) => patchOf[face]);
    return patchOf;
  }

  private appendTerminals({ far, leftFace, strand, leftFaces, rightFaces }: SlabGraph, patchOf: Int32Array): void {
    const { terminals, strands } = this.counts;
    for (let i = 0; i < far.length; i++) {
      this.far.set(terminals + i, terminals + far[i]);
      this.leftPatch.set(terminals + i, patchOf[leftFace[i]]);
      this.strand.set(terminals + i, 2 * strands + strand[i]);
    }
    const entering = leftFaces.length - 1;
    const leaving = rightFaces.length - 1;
    for (let i = 0; i < entering; i++) this.crossBorder(terminals + i, -entering);
    for (let i = far.length - leaving; i < far.length; i++) this.crossBorder(terminals + i, leaving);
  }

  private crossBorder(terminal: number, distance: number): void {
    this.joint.set(terminal, ON_BORDER);
    this.turn.set(terminal, terminal + distance);
  }

  private appendJoints({ jointXy, jointIsNode, jointFace, jointTerminals }: SlabGraph, patchOf: Int32Array): void {
    const { joints, terminals } = this.counts;
    for (let i = 0; i < jointIsNode.length; i++) {
      const joint = joints + i;
      const first = terminals + jointTerminals[i];
      const end = terminals + jointTerminals[i + 1];
      this.jointX.set(joint, jointXy[2 * i]);
      this.jointY.set(joint, jointXy[2 * i + 1]);
      this.jointIsNode.set(joint, jointIsNode[i]);
      this.jointPatch.set(joint, patchOf[jointFace[i]]);
      this.jointTerminal.set(joint, first);
      this.jointDegree.set(joint, end - first);
      for (let terminal = first; terminal < end; terminal++) {
        this.joint.set(terminal, joint);
        this.turn.set(terminal, (terminal === first ? end : terminal) - 1);
      }
    }
  }

  private appendStrands({ strandVertices, strandOwners, owners }: SlabGraph): void {
    const { counts } = this;
    for (let i = 0; i + 1 < strandVertices.length; i++) {
      this.strandSlab.set(counts.strands + i, counts.slabs);
      this.strandVertex.set(counts.strands + i, strandVertices[i]);
      this.strandVertexCount.set(counts.strands + i, strandVertices[i + 1] - strandVertices[i]);
      this.strandOwnersStart.set(counts.strands + i + 1, counts.owners + strandOwners[i + 1]);
    }
    for (let i = 0; i < owners.length; i++) this.owner.set(counts.owners + i, owners[i]);
  }
}
