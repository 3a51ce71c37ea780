import { closeSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';

export const SPOOL_BLOCK_BYTES = 256 * 1024;

/** A work file that is written in order, and can be cut back to an earlier length. */
export class SpoolFile {
  private readonly descriptor: number;
  length = 0;

  constructor(path: string) {
    this.descriptor = openSync(path, 'w');
  }

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.length + done);
    }
    this.length += bytes.length;
  }

  truncate(length: number): void {
    ftruncateSync(this.descriptor, (this.length = length));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/** Passes a file's bytes from `start` up to `end` to `take`, in whole blocks but for the last. The block is reused. */
export function readBlocks(path: string, start: number, end: number, take: (block: Uint8Array) => void): void {
  const block = new Uint8Array(Math.min(SPOOL_BLOCK_BYTES, end - start));
  const descriptor = openSync(path, 'r');
  try {
    for (let position = start; position < end; position += block.length) {
      const length = Math.min(block.length, end - position);
      for (let done = 0; done < length;) {
        const count = readSync(descriptor, block, done, length - done, position + done);
        if (count === 0) throw new Error(`The work file ${path} ends early`);
        done += count;
      }
      take(block.subarray(0, length));
    }
  } finally {
    closeSync(descriptor);
  }
}
