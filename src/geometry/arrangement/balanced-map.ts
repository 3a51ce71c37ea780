/**
 * Keeps a trapezoid map quick in any order of insertion. The paper's bounds hold only for a random order, which a
 * caller does not supply: a ring's edges alone come sorted. So spans wait until the map is needed and go in shuffled.
 * A caller who asks after every addition still sets the order, and then the map is built afresh once slow searches
 * have cost as much as that does.
 */
import { TrapezoidMap, type Span } from './trapezoid-map.js';

/** Roughly what a vertex costs to insert, in steps of a search. */
const STEPS_PER_VERTEX = 300;

export class BalancedMap {
  private readonly spans: Span[] = [];
  private inserted = 0;
  private map: TrapezoidMap | null = null;
  private seed = 1;

  constructor(private readonly frame: readonly Span[]) {}

  add(spans: readonly Span[]): void {
    for (const span of spans) this.spans.push(span);
  }

  /** The map of everything added. It may be a new object. */
  current(): TrapezoidMap {
    const { spans } = this;
    if (!this.map || this.map.wastedSteps > STEPS_PER_VERTEX * this.map.vertices.length) {
      this.map = new TrapezoidMap();
      this.inserted = 0;
      for (const span of this.frame) this.map.insert(span);
    }
    for (; this.inserted < spans.length; this.inserted++) {
      const pick = this.inserted + Math.floor(this.random() * (spans.length - this.inserted));
      [spans[this.inserted], spans[pick]] = [spans[pick], spans[this.inserted]];
      this.map.insert(spans[this.inserted]);
    }
    return this.map;
  }

  /** Lehmer's generator. Only speed depends on it, and a fixed seed makes that repeatable. */
  private random(): number {
    this.seed = (this.seed * 48271) % 0x7fffffff;
    return this.seed / 0x7fffffff;
  }
}
