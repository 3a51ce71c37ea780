/** What a file's name says of it. Names may be of files on disk or in a zip. */

/** A `part` belongs to a shapefile or a GeoPackage, and `foreign` is map data that no reader takes. */
export type FileKind = 'shapefile' | 'geojson' | 'geopackage' | 'filegdb' | 'zip' | 'part' | 'foreign';

const KINDS: [FileKind, RegExp][] = [
  ['shapefile', /\.shp$/i],
  ['geojson', /\.(geo|nd)?json(l|s|seq)?(\.gz)?$/i],
  ['geopackage', /\.gpkg$/i],
  ['filegdb', /\.gdbtabl[ex]$/i],
  ['zip', /\.(zip|shz)$/i],
  ['part', /\.(shx|dbf|prj|cpg|gpkg-wal|gpkg-journal)$/i],
  ['foreign', /\.(km[lz]|gml|gpx|osm|pbf|fgb|parquet|mdb|sqlite|tab|mif|e00|topojson|7z|rar|tar|tgz|gz|bz2|xz)$/i],
];

export const kindOfName = (name: string): FileKind | undefined => KINDS.find(([, pattern]) => pattern.test(name))?.[0];

export const baseName = (path: string): string => path.replace(/^.*[\\/]/s, '');

/** `lakes` for `a/lakes.shp` or `lakes.geo.json.gz`. */
export const layerNameOf = (path: string): string =>
  baseName(path)
    .replace(/(?<=.)\.gz$/i, '')
    .replace(/(?<=.)(\.geo(?=\.json$))?\.[^.]*$/i, '');

/** The same for names that differ only in case, or in whether macOS has taken their accents apart. */
export const fold = (name: string): string => name.normalize('NFC').toLowerCase();

/** Dot files include the `._` twins that macOS makes. The last is a build's folder in `--work-dir`. */
export const isHidden = (name: string): boolean => /^\.(?!\.?$)|^__MACOSX$|^skerry-[0-9a-f]{16}$/.test(name);

/** By code unit, so that every machine and archiver gives one order. */
export function compareNames(a: string, b: string): number {
  const compare = (x: string, y: string): number => (x < y ? -1 : x > y ? 1 : 0);
  return compare(fold(a), fold(b)) || compare(a, b);
}

/** In any case, with `*` for any run of characters. */
export function matchesPattern(pattern: string, name: string): boolean {
  const text = fold(name);
  const [first, ...others] = fold(pattern).split('*');
  const last = others.pop();
  if (last === undefined) return text === first;
  let at = first.length;
  for (const piece of others) {
    const found = text.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return text.startsWith(first) && text.endsWith(last) && at <= text.length - last.length;
}
