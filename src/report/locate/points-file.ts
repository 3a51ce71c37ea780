/** Streams the rows of a table of points, in batches. */
import { createReadStream } from 'node:fs';
import { Readable, pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { SkerryError } from '../../errors.js';
import { decodeText } from './decode-text.js';
import { csvOptions, findLayout, isBlank, type ColumnChoice, type Layout } from './points-layout.js';

const HEAD_LENGTH = 1 << 16;
const BATCH_ROWS = 1 << 15;
const BATCH_CELLS = 1 << 18;
/** Stops an unclosed quote from swallowing a large file into memory. */
const LONGEST_RECORD = 16 << 20;

export interface PointRow {
  line: number;
  cells: string[];
}

export interface PointsFile {
  name: string;
  layout: Layout;
  batches: AsyncGenerator<PointRow[]>;
}

export interface PointsFileOptions extends ColumnChoice {
  encoding?: string;
  warn: (message: string) => void;
}

/** The path `-` is standard input. */
export async function openPoints(path: string, degrees: boolean, options: PointsFileOptions): Promise<PointsFile> {
  const name = path === '-' ? 'standard input' : path;
  const text = decodeText(readBytes(path), options.encoding, (message) => options.warn(`${name}: ${message}`));
  let head = '';
  while (head.length < HEAD_LENGTH) {
    const next = await text.next();
    if (next.done) break;
    head += next.value;
  }
  try {
    const layout = findLayout(name, head, degrees, options);
    return { name, layout, batches: readBatches(name, layout, head, text) };
  } catch (error) {
    await text.return(undefined);
    throw error;
  }
}

async function* readBytes(path: string): AsyncGenerator<Buffer> {
  try {
    yield* path === '-' ? process.stdin : createReadStream(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reasons: Record<string, string> = { ENOENT: 'no such file', EISDIR: 'it is a folder' };
    throw new SkerryError(`cannot read ${path}: ${reasons[code ?? ''] ?? message}`);
  }
}

async function* readBatches(
  name: string,
  layout: Layout,
  head: string,
  rest: AsyncIterable<string>,
): AsyncGenerator<PointRow[]> {
  const parser = parse({ ...csvOptions(layout.separator), max_record_size: LONGEST_RECORD });
  const text = async function* (): AsyncGenerator<string> {
    yield head;
    yield* rest;
  };
  // A failure on either side surfaces where the parser is read.
  pipeline(Readable.from(text()), parser, () => {});
  const batchRows = Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / layout.header.length));
  let batch: PointRow[] = [];
  let [records, line] = [0, 1];
  try {
    for await (const first of parser) {
      // Draining what is ready spares a promise for each row.
      for (let cells: string[] | null = first; cells; cells = parser.read()) {
        if (records++ >= layout.skipped && !isBlank(cells)) batch.push({ line, cells });
        line += cells.reduce((lines, cell) => (cell.includes('\n') ? lines + cell.split('\n').length - 1 : lines), 1);
      }
      if (batch.length < batchRows) continue;
      yield batch;
      batch = [];
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new SkerryError(`${name}, from line ${line}: a quote is opened and never closed; close it or remove it`);
  }
  yield batch;
}
