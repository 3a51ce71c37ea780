/**
 * The first touch of a fresh page of memory costs more than filling it several times over, so a thread keeps its
 * two large buffers from one task to the next.
 */
import { release } from './release.js';

/** Untouched memory is free, so a buffer is made large enough for any later task. */
const LEAST_BYTES = 128 * 2 ** 20;

export class SpareMemory {
  private spare?: Uint8Array;

  /** At least this many bytes, with any content. */
  take(bytes: number): Uint8Array {
    if (this.spare && this.spare.length < bytes) this.drop();
    const taken = this.spare ?? new Uint8Array(Math.max(bytes, LEAST_BYTES));
    this.spare = undefined;
    return taken;
  }

  giveBack(buffer: ArrayBufferLike): void {
    this.drop();
    this.spare = new Uint8Array(buffer);
  }

  drop(): void {
    if (this.spare) release(this.spare);
    this.spare = undefined;
  }
}

export const POOL_MEMORY = new SpareMemory();
export const SORT_MEMORY = new SpareMemory();
