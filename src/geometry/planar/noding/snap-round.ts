/**
 * Snap rounding of one slab. The pixels of all vertices and crossings are hot, and each segment is bent through the
 * centre of every hot pixel it meets. After that no two segments cross, no vertex lies inside a segment, and
 * segments that overlap are equal.
 *
 * It is a Bentley-Ottmann sweep over chains that stops only in the pixel columns where a chain begins or ends, or
 * where two neighbours come within a pixel. Hot pixels act only in their own column, so slabs are independent.
 */
import { IntList } from '../../packed/lists.js';
import type { Chains, Slab } from '../chains.js';
import { EventQueue } from '../event-queue.js';
import { compareBefore } from '../segments.js';
import { OFF_LINE, SweepLine } from '../sweep-line.js';
import { ChainCursors } from './chain-cursors.js';
import { ClusterNoder } from './cluster-noder.js';
import { Clusters } from './clusters.js';
import { type Cuts, noCuts } from './cuts.js';

/** `chains` have integer coordinates. Those that reach outside the slab must be single segments. */
export function snapRound(chains: Chains, slab: Slab): Cuts {
  return new NodingSweep(chains, slab).run();
}

class NodingSweep {
  private readonly cuts: Cuts;
  private readonly cursors: ChainCursors;
  private readonly line: SweepLine;
  private readonly clusters: Clusters;
  private readonly noder: ClusterNoder;
  /** An event that a later neighbour has made needless is left in; it costs one look at its chain. */
  private readonly events = new EventQueue();
  private readonly due = new IntList();
  /** Slots whose upper neighbour may have changed in this column. */
  private readonly disturbed = new IntList();
  private nextChain = 0;

  constructor(
    private readonly chains: Chains,
    private readonly slab: Slab,
  ) {
    this.cuts = noCuts(chains.xy);
    this.cursors = new ChainCursors(chains);
    this.line = new SweepLine(chains.owner.length, this.cursors);
    this.clusters = new Clusters(this.line, this.cursors);
    this.noder = new ClusterNoder(this.cursors, this.cuts);
  }

  run(): Cuts {
    this.enterFromLeft();
    for (;;) {
      const x = Math.min(this.events.x, this.nextBeginning());
      if (x >= this.slab.right) return this.cuts;
      this.nodeColumn(x);
    }
  }

  private nextBeginning(): number {
    const { xy, start, owner } = this.chains;
    return this.nextChain < owner.length ? xy[start[this.nextChain]] : Infinity;
  }

  private enterFromLeft(): void {
    const { xy, start } = this.chains;
    const { left } = this.slab;
    const entering = new IntList();
    while (this.nextBeginning() < left) entering.push(this.admit(left - 1));
    entering.view().sort((a, b) => compareBefore(xy, start[a], start[b], 4 * left - 2));
    this.line.replace(OFF_LINE, OFF_LINE, entering);
    for (const chain of entering.view()) this.lookAhead(this.line.slotOf[chain], left - 1);
  }

  private admit(x: number): number {
    const chain = this.nextChain++;
    const { xy, start } = this.chains;
    const last = this.cursors.lastVertex(chain);
    this.line.measure(chain, xy, start[chain], last);
    if (xy[last] > x) this.events.push(xy[last], 0, chain);
    return chain;
  }

  private nodeColumn(x: number): void {
    const { events, due, clusters, disturbed } = this;
    let beginner = this.nextChain;
    due.length = disturbed.length = 0;
    while (events.x === x) due.push(events.pop());
    while (this.nextBeginning() === x) this.admit(x);
    clusters.find(x, due, beginner, this.nextChain);
    for (let cluster = 0; cluster < clusters.count; cluster++) {
      this.nodeCluster(x, cluster, beginner);
      beginner = clusters.beginnersEnd.items[cluster];
    }
    for (let i = 0; i < disturbed.length; i++) this.lookAhead(disturbed.items[i], x);
  }

  private nodeCluster(x: number, cluster: number, beginner: number): void {
    const { clusters, line, noder, disturbed } = this;
    const ceiling = clusters.ceiling.items[cluster];
    // The cluster below may have replaced the slot that this one stood on.
    const floor = line.below[clusters.bottom.items[cluster] || ceiling];
    noder.begin(x);
    for (let slot = line.above[floor]; slot !== ceiling; slot = line.above[slot]) noder.addEntering(line.item[slot]);
    while (beginner < clusters.beginnersEnd.items[cluster]) noder.addBeginning(beginner++);
    noder.node();
    line.replace(floor, ceiling, noder.leavers);
    if (floor !== OFF_LINE) disturbed.push(floor);
    for (let slot = line.above[floor]; slot !== ceiling; slot = line.above[slot]) disturbed.push(slot);
  }

  private lookAhead(slot: number, x: number): void {
    const { line, cursors } = this;
    if (line.above[slot] === OFF_LINE) return;
    const lower = line.item[slot];
    const upper = line.item[line.above[slot]];
    if (line.highest[lower] < line.lowest[upper]) return;
    const meeting = cursors.nextMeeting(lower, upper, x);
    const firstEnd = Math.min(cursors.xy[cursors.lastVertex(lower)], cursors.xy[cursors.lastVertex(upper)]);
    // The end of either chain is an event already.
    if (meeting < firstEnd && meeting < this.slab.right) this.events.push(meeting, 0, lower);
  }
}
