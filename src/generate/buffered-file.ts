import { closeSync, openSync, renameSync, rmSync, writeSync } from 'node:fs';

const BUFFER_BYTES = 1 << 18;

/** A file written front to back through one buffer, under a temporary name, with its header filled in last. */
export class BufferedFile {
  readonly bytes = Buffer.alloc(BUFFER_BYTES);
  readonly view = new DataView(this.bytes.buffer, this.bytes.byteOffset, BUFFER_BYTES);
  private readonly temporaryPath: string;
  private descriptor: number | undefined;
  private buffered = 0;

  constructor(
    private readonly path: string,
    private flushed: number,
  ) {
    this.temporaryPath = `${path}.partial`;
    this.descriptor = openSync(this.temporaryPath, 'w');
  }

  get length(): number {
    return this.flushed + this.buffered;
  }

  /** Appends a few bytes, and returns the offset in `bytes` and `view` at which the caller must fill them. */
  claim(length: number): number {
    if (this.buffered + length > BUFFER_BYTES) this.flush();
    this.buffered += length;
    return this.buffered - length;
  }

  finish(header: Buffer): void {
    this.flush();
    this.writeAt(header, 0);
    this.close();
  }

  publish(): void {
    renameSync(this.temporaryPath, this.path);
  }

  discard(): void {
    this.close();
    rmSync(this.temporaryPath, { force: true });
  }

  private flush(): void {
    this.writeAt(this.bytes.subarray(0, this.buffered), this.flushed);
    this.flushed += this.buffered;
    this.buffered = 0;
  }

  private writeAt(bytes: Buffer, position: number): void {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.descriptor!, bytes, done, bytes.length - done, position + done);
    }
  }

  private close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
