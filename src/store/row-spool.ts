/** Encoded rows that wait for their ids: each is its size in four bytes, then its bytes. */
import { statSync } from 'node:fs';
import { readBlocks, SPOOL_BLOCK_BYTES, SpoolFile } from './byte-spool.js';
import type { Row } from './pages/row.js';
import type { TableWriter } from './pages/table-writer.js';

const SIZE_BYTES = 4;

export class RowSpool {
  private readonly file: SpoolFile;
  private block = Buffer.allocUnsafeSlow(SPOOL_BLOCK_BYTES);
  private length = 0;

  constructor(path: string) {
    this.file = new SpoolFile(path);
  }

  add(row: Row): void {
    const bytes = SIZE_BYTES + row.size;
    if (this.length + bytes > this.block.length) this.flush();
    if (bytes > this.block.length) this.block = Buffer.allocUnsafeSlow(bytes);
    this.length = row.copyTo(this.block, this.block.writeUInt32BE(row.size, this.length));
  }

  flush(): void {
    this.file.append(this.block.subarray(0, this.length));
    this.length = 0;
  }

  close(): void {
    this.file.close();
  }
}

export function copySpooledRows(path: string, firstId: number, table: TableWriter): void {
  let id = firstId;
  let sizeBytesRead = 0;
  let left = 0;
  readBlocks(path, 0, statSync(path).size, (block) => {
    for (let at = 0; at < block.length;) {
      if (sizeBytesRead < SIZE_BYTES) {
        left = left * 256 + block[at++];
        if (++sizeBytesRead === SIZE_BYTES) table.begin(id++, left);
        continue;
      }
      const count = Math.min(left, block.length - at);
      table.bytes(block, at, (at += count));
      left -= count;
      if (left === 0) sizeBytesRead = 0;
    }
  });
}
