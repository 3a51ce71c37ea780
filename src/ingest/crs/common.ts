import { SkerryError } from '../../errors.js';
import type { Source } from '../plan.js';
import { type Crs, describeCrs } from './crs.js';

/** The CRS of the result: the first that any source states. */
export function commonCrs(sources: Source[], warn: (message: string) => void): Crs | null {
  const stated = sources.filter((source) => source.layer.crs !== null);
  if (stated.length === 0) return null;
  const [first, ...others] = stated.map((source) => ({ source, crs: describeCrs(source.layer.crs!) }));
  if (!first.crs) warn(`${first.source.label}: its CRS is not understood, so areas are in the file's own units`);
  const other = others.find(({ crs }) => Boolean(crs?.ellipsoid) !== Boolean(first.crs?.ellipsoid));
  if (other) throw new SkerryError(`${other.source.label} and ${first.source.label} differ in CRS; use --reproject`);
  return first.crs;
}
