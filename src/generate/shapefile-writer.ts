import { rmSync, writeFileSync } from 'node:fs';
import { SkerryError } from '../errors.js';
import { BufferedFile } from './buffered-file.js';
import { dbfHeader, finishDbf, writeDbfRow, type Attributes, type Field } from './dbf.js';

export const WGS84_PRJ =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],' +
  'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';

/** Lengths and offsets are signed 32-bit counts of 16-bit words. */
const MAX_SHP_BYTES = 2 * (2 ** 31 - 1);
const HEADER_BYTES = 100;
const NULL_SHAPE = 0;
const SHAPE_TYPES = { point: 1, line: 3, polygon: 5, multipoint: 8 };

export interface ShapefileLayout {
  type: keyof typeof SHAPE_TYPES;
  fields: readonly Field[];
  /** The text of the .prj file. Without it the data have no CRS. */
  prj?: string;
}

export interface Shape {
  /** Rings, lines or points, each as x0, y0, x1, y1, ..., written as given. No parts make a null shape. */
  parts: readonly ArrayLike<number>[];
  attributes?: Attributes;
}

/** The path of another of a shapefile's files, in the same case as `.shp`. */
export function sidecarPath(shpPath: string, extension: string): string {
  return shpPath.slice(0, -3) + (shpPath.endsWith('SHP') ? extension.toUpperCase() : extension);
}

/** Streams shapes into a shapefile, holding one at a time. The files get their names only once all are complete. */
export function writeShapefile(path: string, layout: ShapefileLayout, shapes: Iterable<Shape>): void {
  const files: BufferedFile[] = [];
  const open = (extension: string, headerBytes: number): BufferedFile => {
    files.push(new BufferedFile(extension === 'shp' ? path : sidecarPath(path, extension), headerBytes));
    return files[files.length - 1];
  };
  try {
    const dbf = open('dbf', dbfHeader(layout.fields, 0).length);
    const geometry = new GeometryWriter(layout.type, open('shx', HEADER_BYTES), open('shp', HEADER_BYTES));
    for (const shape of shapes) {
      geometry.write(shape.parts);
      if (geometry.bytes > MAX_SHP_BYTES) throw new SkerryError(`${path}: a shapefile cannot be larger than 4 GB.`);
      writeDbfRow(dbf, layout.fields, shape.attributes ?? {});
    }
    geometry.finish();
    finishDbf(dbf, layout.fields, geometry.count);
    writeFileSync(sidecarPath(path, 'cpg'), 'UTF-8');
    if (layout.prj) writeFileSync(sidecarPath(path, 'prj'), layout.prj);
    else rmSync(sidecarPath(path, 'prj'), { force: true });
    for (const file of files) file.publish();
  } finally {
    for (const file of files) file.discard();
  }
}

type Box = [minX: number, minY: number, maxX: number, maxY: number];

class GeometryWriter {
  count = 0;
  private readonly extent: Box = [Infinity, Infinity, -Infinity, -Infinity];

  constructor(
    private readonly type: ShapefileLayout['type'],
    private readonly shx: BufferedFile,
    private readonly shp: BufferedFile,
  ) {}

  get bytes(): number {
    return this.shp.length;
  }

  write(parts: Shape['parts']): void {
    if (parts.length === 0) return this.startRecord(NULL_SHAPE, 0);
    const pointCount = parts.reduce((sum, part) => sum + part.length / 2, 0);
    const box = boxOf(parts);
    extend(this.extent, box);
    if (this.type === 'point') {
      if (pointCount !== 1) throw new RangeError(`A point shape holds one point, not ${pointCount}.`);
      this.startRecord(SHAPE_TYPES.point, 16);
    } else {
      const hasParts = this.type !== 'multipoint';
      this.startRecord(SHAPE_TYPES[this.type], 36 + (hasParts ? 4 + 4 * parts.length : 0) + 16 * pointCount);
      this.writeDoubles(box);
      if (hasParts) this.writeInteger(parts.length);
      this.writeInteger(pointCount);
      for (let i = 0, start = 0; hasParts && i < parts.length; start += parts[i++].length / 2) this.writeInteger(start);
    }
    for (const part of parts) this.writeDoubles(part);
  }

  finish(): void {
    for (const file of [this.shp, this.shx]) {
      const header = Buffer.alloc(HEADER_BYTES);
      header.writeInt32BE(9994, 0);
      header.writeInt32BE(file.length / 2, 24);
      header.writeInt32LE(1000, 28);
      header.writeInt32LE(SHAPE_TYPES[this.type], 32);
      this.extent.forEach((value, i) => header.writeDoubleLE(Number.isFinite(value) ? value : 0, 36 + 8 * i));
      file.finish(header);
    }
  }

  private startRecord(shapeType: number, bodyBytes: number): void {
    const { shp, shx } = this;
    const words = (4 + bodyBytes) / 2;
    shx.view.setInt32(shx.claim(4), shp.length / 2);
    shx.view.setInt32(shx.claim(4), words);
    shp.view.setInt32(shp.claim(4), ++this.count);
    shp.view.setInt32(shp.claim(4), words);
    this.writeInteger(shapeType);
  }

  private writeInteger(value: number): void {
    this.shp.view.setInt32(this.shp.claim(4), value, true);
  }

  private writeDoubles(values: ArrayLike<number>): void {
    const { shp } = this;
    for (let i = 0; i < values.length; i++) shp.view.setFloat64(shp.claim(8), values[i], true);
  }
}

function boxOf(parts: Shape['parts']): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const part of parts) {
    for (let i = 0; i < part.length; i++) {
      const axis = i & 1;
      if (part[i] < box[axis]) box[axis] = part[i];
      if (part[i] > box[axis + 2]) box[axis + 2] = part[i];
    }
  }
  return box;
}

function extend(extent: Box, box: Box): void {
  for (const axis of [0, 1]) {
    extent[axis] = Math.min(extent[axis], box[axis]);
    extent[axis + 2] = Math.max(extent[axis + 2], box[axis + 2]);
  }
}
