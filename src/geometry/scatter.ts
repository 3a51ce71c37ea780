const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Spreads 0, 1, 2… evenly over [0, 1). It stands in for a shuffle where only speed depends on the order. */
export const scatter = (index: number): number => (index * GOLDEN_RATIO) % 1;
