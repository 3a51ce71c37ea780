/** Finds the data sets that an input names. */
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { SkerryError } from '../../errors.js';
import { type Format, formatOfName } from '../formats.js';
import type { FileRef } from './input-file.js';

export interface DataSet {
  format: Format;
  file: FileRef;
}

const COMPANIONS = ['shx', 'dbf', 'prj', 'cpg'];

export function findDataSets(input: string): DataSet[] {
  const stats = statSync(input, { throwIfNoEntry: false });
  if (!stats) throw new SkerryError(`${input} does not exist; check the name`);
  const format = formatOfName(input);
  if (!format) throw new SkerryError(`${input} is in no known format; give a shapefile, GeoJSON or GeoPackage`);
  const file: FileRef = { label: input, path: input, size: stats.size };
  if (format === 'shapefile') file.companions = companionsOf(input);
  return [{ format, file }];
}

function companionsOf(path: string): Record<string, FileRef> {
  const stem = basename(path, extname(path)).toLowerCase();
  const names = readdirSync(dirname(path));
  return Object.fromEntries(
    COMPANIONS.flatMap((extension) => {
      const name = names.find((name) => name.toLowerCase() === `${stem}.${extension}`);
      const found = name && join(dirname(path), name);
      return found ? [[extension, { label: found, path: found, size: statSync(found).size }]] : [];
    }),
  );
}

/** Every file on disk that a build with these inputs reads. */
export function inputFiles({ inputs, land }: { inputs: string[]; land: string[] }): string[] {
  const files = [...inputs, ...land].flatMap(findDataSets).map((dataSet) => dataSet.file);
  return files.flatMap((file) => [file, ...Object.values(file.companions ?? {})]).map((file) => file.path);
}
