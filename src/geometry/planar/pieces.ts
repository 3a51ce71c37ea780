import { copyOf, newInts } from '../packed/arena.js';
import { IntList } from '../packed/lists.js';
import { sortRecords } from '../packed/sort.js';
import type { Chains, Slab } from './chains.js';
import { BEND_WORDS, type Cuts } from './noding/cuts.js';

/** Noded chains: they meet only at their ends, except that equal single segments may repeat. */
export interface Pieces {
  xy: Float64Array;
  /** Each piece's first and last vertex, in the sweep order of the first. */
  first: Int32Array;
  last: Int32Array;
  owner: Int32Array;
}

/** The words that `cutChains` needs in `chains.xy`, after the last chain, for each bend. */
export const ROOM_PER_BEND = 8;
export const roomForBends = (cuts: Cuts): number => (ROOM_PER_BEND * cuts.bends.length) / BEND_WORDS;

/** Applies the cuts, and keeps the pieces that reach the slab. Vertices stay in place; only bent segments are copied. */
export function cutChains(chains: Chains, cuts: Cuts, slab: Slab): Pieces {
  const { xy, start } = chains;
  const bends = cuts.bends.items;
  const bendOrder = bendsAlongSegments(xy, cuts);
  const firsts = new IntList(chains.owner.length + 3 * bendOrder.length);
  // By first vertex, which no two pieces share.
  const lastOf = newInts(xy.length / 2);
  const ownerOf = newInts(xy.length / 2);
  let free = start[chains.owner.length];
  let nextBend = 0;

  const keep = (first: number, last: number, chain: number): void => {
    firsts.push(first);
    lastOf[first >> 1] = last;
    ownerOf[first >> 1] = chains.owner[chain];
  };
  const keepFragment = (x0: number, y0: number, x1: number, y1: number, chain: number): void => {
    if (x1 < slab.left || x0 >= slab.right) return;
    // A steep descent can leave a fragment that points straight down.
    const isDownward = x0 === x1 && y1 < y0;
    xy[free] = x0;
    xy[free + 1] = isDownward ? y1 : y0;
    xy[free + 2] = x1;
    xy[free + 3] = isDownward ? y0 : y1;
    keep(free, free + 2, chain);
    free += 4;
  };
  const isBent = (segment: number): boolean => nextBend < bendOrder.length && bends[bendOrder[nextBend]] === segment;
  const keepBent = (segment: number, chain: number): void => {
    let x = xy[segment];
    let y = xy[segment + 1];
    while (isBent(segment)) {
      const bend = bendOrder[nextBend++];
      keepFragment(x, y, (x = bends[bend + 1]), (y = bends[bend + 2]), chain);
    }
    keepFragment(x, y, xy[segment + 2], xy[segment + 3], chain);
  };

  for (let chain = 0; chain < chains.owner.length; chain++) {
    const last = start[chain + 1] - 2;
    let first = start[chain];
    for (let vertex = first; vertex < last; vertex += 2) {
      const bent = isBent(vertex);
      if (!bent && cuts.atVertex[vertex >> 1] === 0) continue;
      if (vertex > first) keep(first, vertex, chain);
      if (bent) keepBent(vertex, chain);
      first = bent ? vertex + 2 : vertex;
    }
    if (first < last || last === start[chain]) keep(first, last, chain);
  }

  const first = firsts.view();
  sortRecords(xy, first, 2);
  const last = newInts(first.length);
  const owner = newInts(first.length);
  for (let piece = 0; piece < first.length; piece++) {
    last[piece] = lastOf[first[piece] >> 1];
    owner[piece] = ownerOf[first[piece] >> 1];
  }
  return { xy, first, last, owner };
}

/** The offsets of the bends, by segment and then from its start to its end. */
function bendsAlongSegments(xy: Float64Array, cuts: Cuts): Int32Array {
  const keys = copyOf(cuts.bends.view());
  const order = newInts(keys.length / BEND_WORDS);
  for (let i = 0; i < order.length; i++) {
    const bend = (order[i] = i * BEND_WORDS);
    if (xy[keys[bend] + 3] < xy[keys[bend] + 1]) keys[bend + 2] = -keys[bend + 2];
  }
  sortRecords(keys, order, BEND_WORDS);
  return order;
}
