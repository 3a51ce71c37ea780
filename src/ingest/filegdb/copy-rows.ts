/**
 * Splits the rows of a PostgreSQL COPY dump whose first column is hexadecimal WKB. Of what ogr2ogr can write to a
 * pipe, only this has every bit of a coordinate, curves as curves, and features without a geometry.
 */
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { SkerryError } from '../../errors.js';
import { ByteCursor } from '../geopackage/bytes.js';

const [TAB, NEWLINE, BACKSLASH] = [0x09, 0x0a, 0x5c];
const HELD_GEOMETRY_BYTES = 1024 * 1024;
export const MAX_ROW_BYTES = 16_000_000;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** One geometry as it arrives: the first megabyte in memory, the rest in a file. */
class HexGeometry {
  private readonly held = Buffer.allocUnsafe(HELD_GEOMETRY_BYTES);
  private length = 0;
  private spilled = 0;
  private descriptor: number | undefined;
  private oddDigit = '';

  constructor(private readonly spillPath: string) {}

  add(digits: string): void {
    let hex = this.oddDigit + digits;
    this.oddDigit = hex.length % 2 ? hex.slice(-1) : '';
    while (hex.length > 1) {
      if (this.length === this.held.length) this.spill();
      const written = this.held.write(hex, this.length, 'hex');
      if (written === 0) break;
      this.length += written;
      hex = hex.slice(2 * written);
    }
  }

  /** Null for `\N`, which has no hexadecimal digits. */
  open(): ByteCursor | null {
    if (this.spilled === 0) return this.length ? new ByteCursor(this.held.subarray(0, this.length)) : null;
    this.spill();
    let position = 0;
    return new ByteCursor(new Uint8Array(0), this.spilled, () => {
      const count = readSync(this.descriptor!, this.held, 0, 65536, position);
      position += count;
      return this.held.subarray(0, count);
    });
  }

  clear(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.length = this.spilled = 0;
    this.oddDigit = '';
  }

  private spill(): void {
    this.descriptor ??= openSync(this.spillPath, 'w+');
    writeFileSync(this.descriptor, this.held.subarray(0, this.length));
    this.spilled += this.length;
    this.length = 0;
  }
}

/** GDAL escapes a tab or a newline in a value by putting a backslash before it. */
function splitColumns(line: string): string[] {
  if (!line.includes('\\')) return line.split('\t');
  const columns = [''];
  for (const [part] of line.matchAll(/\\[^]|\t|[^\\\t]+/g)) {
    if (part === '\t') columns.push('');
    else columns[columns.length - 1] += part[0] === '\\' ? (ESCAPES[part[1]] ?? part[1]) : part;
  }
  return columns;
}

export class CopyRows {
  private state: 'statement' | 'geometry' | 'columns' = 'statement';
  private readonly geometry: HexGeometry;
  private pieces: Buffer[] = [];
  private lineBytes = 0;
  private escaped = false;
  /** The first two characters of the row, to know the `\.` that ends the rows. */
  private opening = '';

  constructor(
    private readonly label: string,
    spillPath: string,
    private readonly onRow: (geometry: ByteCursor | null, columns: string[]) => void,
  ) {
    this.geometry = new HexGeometry(spillPath);
  }

  /** False if the output stopped among the rows. */
  get complete(): boolean {
    return this.state === 'statement';
  }

  write(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) {
      at = this.state === 'geometry' ? this.takeGeometry(chunk, at) : this.takeLine(chunk, at);
    }
  }

  close(): void {
    this.geometry.clear();
  }

  private takeGeometry(chunk: Buffer, from: number): number {
    if (this.opening.length < 2) {
      this.opening += String.fromCharCode(chunk[from]);
      if (this.opening === '\\.') this.state = 'statement';
      else if (this.opening.length === 2) this.geometry.add(this.opening);
      return from + 1;
    }
    const tab = chunk.indexOf(TAB, from);
    this.geometry.add(chunk.toString('latin1', from, tab < 0 ? chunk.length : tab));
    if (tab < 0) return chunk.length;
    this.state = 'columns';
    return tab + 1;
  }

  private takeLine(chunk: Buffer, from: number): number {
    let end = from;
    let { escaped } = this;
    for (; end < chunk.length && (escaped || chunk[end] !== NEWLINE); end++)
      escaped = !escaped && chunk[end] === BACKSLASH;
    this.escaped = escaped;
    this.pieces.push(chunk.subarray(from, end));
    this.lineBytes += end - from;
    if (this.lineBytes > MAX_ROW_BYTES) {
      throw new SkerryError(
        `${this.label}: a feature's attributes are past the limit of ${MAX_ROW_BYTES} bytes. Drop the large ones.`,
      );
    }
    if (end < chunk.length) this.endLine(Buffer.concat(this.pieces).toString().replace(/\r$/, ''));
    return end + 1;
  }

  private endLine(line: string): void {
    this.pieces = [];
    this.lineBytes = 0;
    if (this.state === 'columns') this.onRow(this.geometry.open(), splitColumns(line));
    else if (!line.startsWith('COPY ')) return;
    this.geometry.clear();
    this.opening = '';
    this.state = 'geometry';
  }
}
