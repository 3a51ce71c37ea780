import type { FormatReader } from './reader.js';

/** Readers load on demand, so that a thread holds only the code it uses. */
const FORMATS = {
  shapefile: { name: /\.shp$/i, load: async () => (await import('./shapefile/reader.js')).shapefileReader },
  geojson: {
    name: /\.(geo)?json(l|s|seq)?(\.gz)?$|\.ndjson(\.gz)?$/i,
    load: async () => (await import('./geojson/reader.js')).geoJsonReader,
  },
  geopackage: { name: /\.gpkg$/i, load: async () => (await import('./geopackage/reader.js')).geoPackageReader },
  filegdb: { name: /\.gdb[\\/]?$/i, load: async () => (await import('./filegdb/reader.js')).fileGeodatabaseReader },
};

export type Format = keyof typeof FORMATS;

export const formatOfName = (name: string): Format | undefined =>
  (Object.keys(FORMATS) as Format[]).find((format) => FORMATS[format].name.test(name));

export const readerFor = (format: Format): Promise<FormatReader> => FORMATS[format].load();
