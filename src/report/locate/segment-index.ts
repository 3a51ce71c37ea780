/**
 * Finds the segments of one line that meet a window. Consecutive segments lie close together, so boxes over
 * runs of them make a good tree with no sorting: it is built in one pass, and adds a seventh to the line's size.
 */
import type { Window } from './edge-tree.js';

const LEAF_SEGMENTS = 16;
const FAN_OUT = 8;
/** A line this short is quicker to scan than to index. */
const UNINDEXED_SEGMENTS = 48;

/** Receives the offset in `xy` of a segment's first vertex. */
export type SegmentVisitor = (xy: Float64Array, at: number) => void;

export class SegmentIndex {
  /** Boxes as [minX, minY, maxX, maxY], leaves first. */
  private readonly levels: Float64Array[] = [];

  constructor(readonly xy: Float64Array) {
    if (xy.length / 2 - 1 <= UNINDEXED_SEGMENTS) return;
    // A leaf shares its last vertex with the next. A box is two points, so every level is built alike.
    let level = boxesOfRuns(xy, LEAF_SEGMENTS, 1);
    this.levels.push(level);
    while (level.length > 4 * FAN_OUT) this.levels.push((level = boxesOfRuns(level, 2 * FAN_OUT, 0)));
  }

  search(window: Window, visit: SegmentVisitor): void {
    if (this.levels.length === 0) this.scan(0, this.xy.length, window, visit);
    else this.descend(this.levels.length - 1, 0, window, visit);
  }

  private descend(height: number, first: number, window: Window, visit: SegmentVisitor): void {
    const boxes = this.levels[height];
    const end = Math.min(first + FAN_OUT, boxes.length / 4);
    for (let box = first; box < end; box++) {
      const at = 4 * box;
      if (boxes[at] > window.maxX || boxes[at + 2] < window.minX) continue;
      if (boxes[at + 1] > window.maxY || boxes[at + 3] < window.minY) continue;
      if (height > 0) this.descend(height - 1, box * FAN_OUT, window, visit);
      else this.scan(2 * box * LEAF_SEGMENTS, 2 * (box + 1) * LEAF_SEGMENTS, window, visit);
    }
  }

  private scan(from: number, to: number, window: Window, visit: SegmentVisitor): void {
    const { xy } = this;
    const end = Math.min(to, xy.length - 2);
    for (let at = from; at < end; at += 2) {
      if (Math.min(xy[at], xy[at + 2]) > window.maxX || Math.max(xy[at], xy[at + 2]) < window.minX) continue;
      if (Math.min(xy[at + 1], xy[at + 3]) > window.maxY || Math.max(xy[at + 1], xy[at + 3]) < window.minY) continue;
      visit(xy, at);
    }
  }
}

/** The box of every `run` points, each with the `overlap` points that follow. */
function boxesOfRuns(xy: Float64Array, run: number, overlap: number): Float64Array {
  const boxes = new Float64Array(4 * Math.ceil((xy.length / 2 - overlap) / run));
  for (let box = 0; box < boxes.length; box += 4) {
    const start = (box / 2) * run;
    const end = Math.min(xy.length, start + 2 * (run + overlap));
    let minX = Infinity;
    let minY = Infinity;
    let maxX = -Infinity;
    let maxY = -Infinity;
    for (let at = start; at < end; at += 2) {
      if (xy[at] < minX) minX = xy[at];
      if (xy[at] > maxX) maxX = xy[at];
      if (xy[at + 1] < minY) minY = xy[at + 1];
      if (xy[at + 1] > maxY) maxY = xy[at + 1];
    }
    boxes[box] = minX;
    boxes[box + 1] = minY;
    boxes[box + 2] = maxX;
    boxes[box + 3] = maxY;
  }
  return boxes;
}
