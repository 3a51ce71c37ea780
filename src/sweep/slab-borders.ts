import type { Slab } from '../geometry/planar/chains.js';

/** A generous figure for what noding and sweeping hold for each vertex of a slab, when every segment is a chain. */
const BYTES_PER_VERTEX = 300;
/** Larger slabs fall out of the processor's caches and share out less evenly. */
const MOST_VERTICES = 300_000;
/** Smaller slabs cost more in files than they save. */
const FEWEST_VERTICES = 50_000;

/** About what a slab's sweep holds, from its chains and the words in their records. */
export const bytesToSweep = (chains: number, words: number): number => 90 * chains + 30 * words;

export function verticesPerSlab(vertexCount: number, taskMemory: number, parallelism: number): number {
  const evenShare = Math.max(FEWEST_VERTICES, vertexCount / (4 * parallelism));
  return Math.min(MOST_VERTICES, evenShare, taskMemory / BYTES_PER_VERTEX);
}

/**
 * Chooses borders from a sample of the segments: the sorted x of their left and of their right ends. A slab gets at
 * least `target` of them, and no fewer than cross its right border, so copies at borders at most double the work.
 */
export function chooseBorders(lefts: Float64Array, rights: Float64Array, target: number): number[] {
  const borders: number[] = [];
  let slabStart = 0;
  let ended = 0;
  for (let begun = 1; begun < lefts.length; begun++) {
    const x = lefts[begun];
    if (x === lefts[begun - 1]) continue;
    while (rights[ended] < x) ended++;
    if (begun - slabStart < Math.max(target, begun - ended)) continue;
    borders.push(x);
    slabStart = begun;
  }
  return borders;
}

/** Borders at equal steps, for tests that force slabs on a few vertices. */
export function evenBorders(minX: number, maxX: number, slabs: number): number[] {
  const steps = Array.from({ length: slabs - 1 }, (_, i) => Math.ceil(minX + ((maxX - minX) * (i + 1)) / slabs));
  return [...new Set(steps.filter(Number.isFinite))];
}

/** A slab as JSON, which has no Infinity. */
export interface SlabBounds {
  left: number | null;
  right: number | null;
}

export const boundsOf = (borders: readonly number[], slab: number): SlabBounds => ({
  left: borders[slab - 1] ?? null,
  right: borders[slab] ?? null,
});

export const slabOf = ({ left, right }: SlabBounds): Slab => ({ left: left ?? -Infinity, right: right ?? Infinity });
