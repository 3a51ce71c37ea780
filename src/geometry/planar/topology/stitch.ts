import type { IntColumn, Table, Workspace } from '../../packed/columns.js';
import { DisjointSets } from '../../packed/disjoint-sets.js';
import { FloatList } from '../../packed/lists.js';
import { Graph, GRAPH, type GraphCounts } from './graph.js';
import type { SlabGraph } from './slab-graph.js';
import { ON_BORDER, SlabUnion } from './slab-union.js';

/** Joins the slabs' graphs, given from left to right, into one whose ids bear no trace of the slabs. */
export function stitch(slabs: Iterable<SlabGraph>, space: Workspace): Graph {
  const union = new SlabUnion(space);
  for (const slab of slabs) union.append(slab);
  return new Stitcher(union, space).run();
}

const DISSOLVED = -1;

class Stitcher {
  private readonly out: Table<typeof GRAPH>;
  private readonly counts: GraphCounts = { nodes: 0, edges: 0, faces: 0, components: 0, points: 0 };
  private readonly faceOfPatch: IntColumn;
  private readonly nodeOfJoint: IntColumn;
  /** By terminal: the half-edge that runs from it along its strand. */
  private readonly halfEdge: IntColumn;
  private readonly connected: DisjointSets;
  private readonly edgeOwners = new FloatList();
  private partCount = 0;
  private ownerCount = 0;

  constructor(
    private readonly union: SlabUnion,
    space: Workspace,
  ) {
    this.out = space.result('graph', GRAPH);
    this.faceOfPatch = space.ints();
    this.nodeOfJoint = space.ints();
    this.halfEdge = space.ints();
    this.connected = new DisjointSets(space.ints());
  }

  run(): Graph {
    const { union, out, counts } = this;
    // Openers and next pointers are terminals at first, and become half-edges once all edges have ids.
    counts.faces = union.patches.number(union.counts.patches - 1, this.faceOfPatch, (face, patch) =>
      out.faceOpener.set(face, union.patchOpener.get(patch)),
    );
    for (let joint = 0; joint < union.counts.joints; joint++) {
      if (union.jointIsNode.get(joint) === 1 || this.isLeastOfFreeRing(joint)) this.addNode(joint);
    }
    for (let joint = 0; joint < union.counts.joints; joint++) this.addEdgesAt(joint);
    this.toHalfEdges(out.faceOpener, counts.faces);
    this.toHalfEdges(out.nextLeft, counts.edges);
    this.toHalfEdges(out.nextRight, counts.edges);
    const graph = new Graph(out, counts);
    this.numberComponents(graph);
    for (; counts.points < union.counts.points; counts.points++) {
      out.pointFeature.set(counts.points, union.pointFeature.get(counts.points));
      out.pointNode.set(counts.points, this.nodeOfJoint.get(union.pointJoint.get(counts.points)));
    }
    return graph;
  }

  /** The face before a component's first face is the one around it. A component with no face has one all round. */
  private numberComponents(graph: Graph): void {
    const { counts, connected } = this;
    const { nodeComponent, nodeFace, componentFace, componentOutside, faceOpener } = this.out;
    const add = (rootNode: number, parentFace: number): void => {
      nodeComponent.set(rootNode, ++counts.components);
      componentFace.set(counts.components, parentFace);
    };
    for (let face = 1; face <= counts.faces; face++) {
      const root = connected.find(graph.faceNode(face));
      if (nodeComponent.get(root) !== 0) continue;
      add(root, graph.faceBefore(face));
      componentOutside.set(counts.components, -faceOpener.get(face));
    }
    for (let node = 1; node <= counts.nodes; node++) {
      const root = connected.find(node);
      if (root !== node) nodeComponent.set(node, nodeComponent.get(root));
      else if (nodeComponent.get(node) === 0) add(node, nodeFace.get(node));
    }
  }

  /** Joints are asked in sweep order, and a walk dissolves those it passes, so no strand is walked twice. */
  private isLeastOfFreeRing(start: number): boolean {
    const { union, nodeOfJoint } = this;
    if (nodeOfJoint.get(start) === DISSOLVED) return false;
    nodeOfJoint.set(start, DISSOLVED);
    for (let from = union.jointTerminal.get(start); ;) {
      const arrival = union.far.get(from);
      const joint = union.joint.get(arrival);
      if (joint === start) return true;
      if (joint !== ON_BORDER) {
        if (union.jointIsNode.get(joint) === 1 || nodeOfJoint.get(joint) === DISSOLVED) return false;
        nodeOfJoint.set(joint, DISSOLVED);
      }
      from = union.turn.get(arrival);
    }
  }

  private addNode(joint: number): void {
    const { union, out } = this;
    const node = ++this.counts.nodes;
    this.nodeOfJoint.set(joint, node);
    out.nodeX.set(node, union.jointX.get(joint));
    out.nodeY.set(node, union.jointY.get(joint));
    out.nodeDegree.set(node, union.jointDegree.get(joint));
    out.nodeFace.set(node, this.faceOfPatch.get(union.jointPatch.get(joint)));
  }

  private addEdgesAt(joint: number): void {
    const node = this.nodeOfJoint.get(joint);
    if (node === DISSOLVED) return;
    const first = this.union.jointTerminal.get(joint);
    const end = first + this.union.jointDegree.get(joint);
    for (let terminal = first; terminal < end; terminal++) {
      if (this.halfEdge.get(terminal) === 0) this.addEdge(node, terminal);
    }
  }

  private addEdge(startNode: number, first: number): void {
    const { union, out, halfEdge } = this;
    const edge = ++this.counts.edges;
    let arrival: number;
    let endNode: number;
    let from = first;
    let repeatsVertex = false;
    do {
      arrival = union.far.get(from);
      halfEdge.set(from, edge);
      halfEdge.set(arrival, -edge);
      this.addPart(union.strand.get(from), repeatsVertex);
      const joint = union.joint.get(arrival);
      repeatsVertex = joint !== ON_BORDER;
      endNode = repeatsVertex ? this.nodeOfJoint.get(joint) : DISSOLVED;
      from = union.turn.get(arrival);
    } while (endNode === DISSOLVED);

    out.edgeStart.set(edge, startNode);
    out.edgeEnd.set(edge, endNode);
    out.edgeLeft.set(edge, this.faceOfPatch.get(union.leftPatch.get(first)));
    out.edgeRight.set(edge, this.faceOfPatch.get(union.leftPatch.get(arrival)));
    out.nextLeft.set(edge, from);
    out.nextRight.set(edge, union.turn.get(first));
    out.edgePartsEnd.set(edge, this.partCount);
    this.endOwners(edge);
    if (startNode !== endNode) this.connected.join(startNode, endNode);
  }

  private addPart(directedStrand: number, repeatsVertex: boolean): void {
    const { union, out } = this;
    const strand = directedStrand >> 1;
    const ownersEnd = union.strandOwnersStart.get(strand + 1);
    for (let i = union.strandOwnersStart.get(strand); i < ownersEnd; i++) this.edgeOwners.push(union.owner.get(i));
    const count = union.strandVertexCount.get(strand) - Number(repeatsVertex);
    if (count === 0) return;
    const isBackward = (directedStrand & 1) === 1;
    const part = this.partCount++;
    out.partSlab.set(part, union.strandSlab.get(strand));
    out.partVertex.set(part, union.strandVertex.get(strand) + (isBackward ? count - 1 : Number(repeatsVertex)));
    out.partCount.set(part, isBackward ? -count : count);
  }

  private endOwners(edge: number): void {
    const { edgeOwners, out } = this;
    edgeOwners.sortDistinct();
    for (let i = 0; i < edgeOwners.length; i++) out.owner.set(this.ownerCount++, edgeOwners.items[i]);
    out.edgeOwnersEnd.set(edge, this.ownerCount);
    edgeOwners.length = 0;
  }

  private toHalfEdges(terminals: IntColumn, lastRow: number): void {
    for (let row = 1; row <= lastRow; row++) terminals.set(row, this.halfEdge.get(terminals.get(row)));
  }
}
