/**
 * Lee and Preparata's scan. K is the part of the plane left of every edge so far. The scan's vertex v is never inside
 * K, and sees it between two corners, F and L. The next edge starts at v, so it cuts K only if it cuts off F or L.
 *
 *            ┌───────┐
 *            │   K   │        A cut pays for itself with the sides it removes.
 *            F───────L        As v moves on, F and L only move counter-clockwise.
 *             ╲     ╱
 *                v
 *
 * The 1977 report leaves K an open chain and looks for its self-crossing at the end. Starting from the bounding box
 * keeps K closed, which needs no points at infinity, no reflex first vertex and no last pass. The report also holds L
 * still at a reflex vertex, though a long edge can bring more of K into view; here both corners advance at every step.
 */
import type { EdgeLines } from './edge-lines.js';

/** A path of lines, with a corner of the kernel between each line and the next. Empty if there is no kernel. */
export type Outline = number[];

/** The kernel of a counter-clockwise ring without spikes. */
export function clipByEdges(lines: EdgeLines): Outline {
  const next = new Int32Array(lines.size);
  const previous = new Int32Array(lines.size);
  const link = (a: number, b: number): void => {
    next[a] = b;
    previous[b] = a;
  };
  for (let side = 0; side < 4; side++) link(lines.boxSide(side), lines.boxSide(side + 1));

  const atStart = (edge: number, side: number): number => lines.sideOfCorner(edge, previous[side], side);
  const atEnd = (edge: number, side: number): number => lines.sideOfCorner(edge, side, next[side]);
  const faces = (side: number, vertex: number): boolean => lines.sideOfVertex(side, vertex) <= 0;

  /** Cuts off the corner that starts `side`, and its neighbours. False if that would leave K no area. */
  const cut = (edge: number, side: number): boolean => {
    let after = side;
    while (atEnd(edge, after) <= 0) {
      after = next[after];
      if (after === side) return false;
    }
    let before = previous[side];
    while (atStart(edge, before) <= 0) before = previous[before];
    link(before, edge);
    link(edge, after);
    return true;
  };

  // The box is seen from inside, so edge 0 has to search it. If it cuts nothing off, it runs along a side.
  const box = [0, 1, 2, 3].map((side) => lines.boxSide(side));
  const cutOff = box.find((side) => atStart(0, side) < 0);
  if (cutOff !== undefined && !cut(0, cutOff)) return clipAlong(lines, 0);
  // F starts the side `first`, and L ends the side `last`.
  let first = cutOff === undefined ? lines.boxSide(lines.heading(0)) : 0;
  let last = first;
  if (faces(next[last], 1)) last = next[last];

  for (let edge = 1; edge < lines.edgeCount; edge++) {
    if (atStart(edge, first) < 0) {
      if (!cut(edge, first)) return clipAlong(lines, edge);
      first = edge;
    } else if (atEnd(edge, last) < 0) {
      if (!cut(edge, next[last])) return clipAlong(lines, edge);
      last = edge;
    }
    while (!faces(first, edge + 1)) {
      if (last === first) last = next[first];
      first = next[first];
    }
    while (faces(next[last], edge + 1)) last = next[last];
  }

  const outline = [first];
  for (let side = next[first]; side !== first; side = next[side]) outline.push(side);
  outline.push(first);
  return outline;
}

/**
 * The kernel, given that it lies on the line `base`. The report is silent on kernels without area. They are an
 * interval of that line, which each edge shortens in constant time.
 */
export function clipAlong(lines: EdgeLines, base: number): Outline {
  let from = lines.boxSide(lines.heading(base) - 1);
  let to = lines.boxSide(lines.heading(base) + 1);
  for (let edge = 0; edge < lines.edgeCount; edge++) {
    const losesStart = lines.sideOfCorner(edge, from, base) < 0;
    const losesEnd = lines.sideOfCorner(edge, base, to) < 0;
    if (losesStart && losesEnd) return [];
    if (losesStart) from = edge;
    if (losesEnd) to = edge;
  }
  return [from, base, to];
}
