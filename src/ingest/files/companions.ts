/** The files that belong with a shapefile or a GeoPackage. */
import type { FileRef } from './input-file.js';
import { compareNames, fold, kindOfName } from './names.js';

const EXTENSION = /\.([^./\\]*)$/;
const stemOf = (name: string): string => name.replace(EXTENSION, '');

/** Equal for a file and its companions. */
export const companionKey = (name: string): string => fold(stemOf(name));

/** `parts` have the file's key. Where two differ only in case, the one spelled like the file wins. */
export function withCompanions(file: FileRef, parts: FileRef[]): FileRef {
  const kind = kindOfName(file.label) ?? 'shapefile';
  if (kind !== 'shapefile' && kind !== 'geopackage') return file;
  const isSpelledAlike = (part: FileRef): number => Number(stemOf(part.label) === stemOf(file.label));
  const companions = parts
    .toSorted((a, b) => isSpelledAlike(a) - isSpelledAlike(b) || compareNames(a.label, b.label))
    .map((part): [string, FileRef] => [EXTENSION.exec(part.label)![1].toLowerCase(), part])
    .filter(([extension]) => extension.startsWith('gpkg') === (kind === 'geopackage'))
    .filter(([, part]) => part.size > 0 || kind === 'shapefile')
    .sort(([a], [b]) => compareNames(a, b));
  return { ...file, companions: Object.fromEntries(companions) };
}
