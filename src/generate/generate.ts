import { closeSync, existsSync, mkdirSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { SkerryError, UsageError } from '../errors.js';
import { dbfHeader, type Field } from './dbf.js';
import { LAYOUTS, MIN_RING_VERTICES, nestedRings, type ForestOptions } from './forest.js';
import { sidecarPath, WGS84_PRJ, writeShapefile, type Shape } from './shapefile-writer.js';

export interface GenerateOptions extends Partial<ForestOptions> {
  vertices: number;
  output: string;
  /** Replace a shapefile that `generate` did not write. */
  overwrite?: boolean;
  onProgress?: (verticesWritten: number) => void;
}

export interface Generated {
  output: string;
  vertices: number;
  rings: number;
  /** The deepest level reached, which is less than the depth asked for only if the vertices ran out. */
  levels: number;
}

/** As many as surely fit in the 4 GB of a shapefile. */
const MAX_VERTICES = 240_000_000;
const RINGS_PER_PROGRESS = 1 << 14;
const FIELDS: Field[] = ['id', 'parent_id', 'level'].map((name) => ({ name, type: 'integer', width: 9 }));

/** Writes a shapefile of nested rings, each with its true parent. The same options give the same bytes. */
export function generate(options: GenerateOptions): Generated {
  const { output, vertices, seed = 1, depth = 4, fanOut = 3, touching = 0.1, layout = 'square' } = options;
  const forest = { vertices, seed, depth, fanOut, touching, layout };
  checkOptions(forest);
  if (!/\.shp$/i.test(output)) throw new UsageError(`${output}: generate writes a shapefile, so -o must end in .shp.`);

  const result = { output, vertices: 0, rings: 0, levels: 0 };
  function* counted(shapes: Iterable<Shape>): Generator<Shape> {
    for (const shape of shapes) {
      yield shape;
      result.vertices += shape.parts[0].length / 2;
      result.levels = Math.max(result.levels, Number(shape.attributes?.level));
      if (++result.rings % RINGS_PER_PROGRESS === 0) options.onProgress?.(result.vertices);
    }
  }
  try {
    if (!options.overwrite && holdsOtherData(output)) {
      throw new SkerryError(`${output}: skerry did not generate this shapefile. Choose another name, or --overwrite.`);
    }
    mkdirSync(dirname(output), { recursive: true });
    writeShapefile(output, { type: 'polygon', fields: FIELDS, prj: WGS84_PRJ }, counted(nestedRings(forest)));
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new SkerryError(`${output}: cannot write it (${error.message}). Check the folder and the free space.`);
  }
  return result;
}

function checkOptions({ vertices, depth, fanOut, touching, layout }: ForestOptions): void {
  const checkWhole = (flag: string, value: number, low: number, high: number): void => {
    if (Number.isInteger(value) && value >= low && value <= high) return;
    throw new UsageError(`${flag} must be a whole number from ${low} to ${high.toLocaleString('en')}, not ${value}.`);
  };
  checkWhole('--vertices', vertices, MIN_RING_VERTICES, MAX_VERTICES);
  checkWhole('--depth', depth, 1, 1_000_000);
  checkWhole('--fan-out', fanOut, 1, 10_000_000);
  if (!(touching >= 0 && touching <= 1)) throw new UsageError(`--touching is a share from 0 to 1, not ${touching}.`);
  if (!LAYOUTS.includes(layout)) throw new UsageError(`--layout must be one of ${LAYOUTS.join(', ')}, not ${layout}.`);
}

/** A generated shapefile is known by its table's header, which has a fixed date and fixed fields. */
function holdsOtherData(output: string): boolean {
  const table = sidecarPath(output, 'dbf');
  if (!existsSync(table)) return existsSync(output);
  const header = Buffer.alloc(dbfHeader(FIELDS, 0).length);
  const descriptor = openSync(table, 'r');
  try {
    readSync(descriptor, header);
  } finally {
    closeSync(descriptor);
  }
  return !header.equals(dbfHeader(FIELDS, header.readUInt32LE(4)));
}
