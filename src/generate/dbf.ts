import type { BufferedFile } from './buffered-file.js';

export interface Field {
  /** At most 10 ASCII characters. */
  name: string;
  type: 'integer' | 'text';
  /** In bytes, at most 254. */
  width: number;
}

export type Attributes = Record<string, string | number | null | undefined>;

const DESCRIPTOR_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const END_OF_FILE = 0x1a;
/** dBASE III, last changed on 1 January 1994: a fixed date keeps the bytes the same from day to day. */
const VERSION_AND_DATE = [3, 94, 1, 1];

const rowBytes = (fields: readonly Field[]): number => fields.reduce((sum, field) => sum + field.width, 1);

export function dbfHeader(fields: readonly Field[], rowCount: number): Buffer {
  const header = Buffer.alloc(DESCRIPTOR_BYTES * (fields.length + 1) + 1);
  header.set(VERSION_AND_DATE);
  header.writeUInt32LE(rowCount, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(rowBytes(fields), 10);
  fields.forEach((field, i) => {
    const at = DESCRIPTOR_BYTES * (i + 1);
    header.write(field.name, at, 10, 'latin1');
    header.write(field.type === 'integer' ? 'N' : 'C', at + 11, 'latin1');
    header[at + 16] = field.width;
  });
  header[header.length - 1] = END_OF_FIELDS;
  return header;
}

export function writeDbfRow(file: BufferedFile, fields: readonly Field[], attributes: Attributes): void {
  let row = ' ';
  for (const { name, type, width } of fields) {
    const text = String(attributes[name] ?? '');
    const spare = width - Buffer.byteLength(text);
    if (spare < 0) throw new RangeError(`"${text}" does not fit the ${width} bytes of field ${name}.`);
    row += type === 'integer' ? ' '.repeat(spare) + text : text + ' '.repeat(spare);
  }
  file.bytes.write(row, file.claim(rowBytes(fields)));
}

export function finishDbf(file: BufferedFile, fields: readonly Field[], rowCount: number): void {
  file.bytes[file.claim(1)] = END_OF_FILE;
  file.finish(dbfHeader(fields, rowCount));
}
