import type { Table } from '../../packed/columns.js';

/** The polygon rings as they were read, with ids from 1. The rings of one polygon are consecutive. */
export const DRAWN_RINGS = {
  feature: 'int',
  /** Its polygon's first ring. */
  polygon: 'int',
  /** Twice its area before noding, exactly, as the sum of two doubles. */
  areaHigh: 'float',
  areaLow: 'float',
} as const;

export interface DrawnRings extends Table<typeof DRAWN_RINGS> {
  count: number;
}

export function compareDrawnAreas(rings: DrawnRings, a: number, b: number): number {
  return rings.areaHigh.get(a) - rings.areaHigh.get(b) || rings.areaLow.get(a) - rings.areaLow.get(b);
}

const SPLITTER = 2 ** 27 + 1;

/**
 * The shoelace sum of a ring, exact on the grid, so that equal areas tie however the ring is drawn. All terms are
 * integers, and so are their rounding errors, which are small enough to add up exactly in a second double.
 */
export class ShoelaceSum {
  high = 0.5;
  low = 0.5;
  private baseY = 0.5;

  begin(y: number): void {
    this.high = this.low = 0;
    this.baseY = y;
  }

  addSegment(x0: number, y0: number, x1: number, y1: number): void {
    const a = x1 - x0;
    const b = y0 - this.baseY + (y1 - this.baseY);
    const product = a * b;
    const aHigh = SPLITTER * a - (SPLITTER * a - a);
    const bHigh = SPLITTER * b - (SPLITTER * b - b);
    const productError =
      (a - aHigh) * (b - bHigh) - (product - aHigh * bHigh - (a - aHigh) * bHigh - aHigh * (b - bHigh));
    const sum = this.high + product;
    this.low += productError + sumError(this.high, product, sum);
    this.high = sum;
    if (Math.abs(this.low) > 2 ** 50) this.carry();
  }

  /** Leaves the absolute value, with `high` the nearest double to it. */
  end(): void {
    this.carry();
    if (this.high >= 0) return;
    this.high = -this.high;
    this.low = -this.low;
  }

  private carry(): void {
    const sum = this.high + this.low;
    this.low = sumError(this.high, this.low, sum);
    this.high = sum;
  }
}

function sumError(a: number, b: number, sum: number): number {
  const bPart = sum - a;
  return a - (sum - bPart) + (b - bPart);
}
