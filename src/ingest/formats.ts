import type { FormatReader } from './reader.js';

/** Readers load on demand, so that a thread holds only the code it uses. */
const READERS = {
  shapefile: async () => (await import('./shapefile/reader.js')).shapefileReader,
  geojson: async () => (await import('./geojson/reader.js')).geoJsonReader,
  geopackage: async () => (await import('./geopackage/reader.js')).geoPackageReader,
  filegdb: async () => (await import('./filegdb/reader.js')).fileGeodatabaseReader,
};

export type Format = keyof typeof READERS;

export const readerFor = (format: Format): Promise<FormatReader> => READERS[format]();
