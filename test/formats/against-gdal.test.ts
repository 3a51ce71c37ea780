import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fileGeodatabaseReader } from '../../src/ingest/filegdb/reader.js';
import { geoPackageReader } from '../../src/ingest/geopackage/reader.js';
import { scratchFolders } from '../support/scratch.js';
import { describeIf, describeWithSharedData, sharedPath } from '../support/shared-data.js';
import { diskFile, gdalPython, gdalView, hasOgr2ogr, readAll } from './recording.js';

const folder = scratchFolders();

async function expectSameAsGdal(reader, path) {
  const layers = (await readAll(reader, diskFile(path), folder())).filter(({ hasGeometry }) => hasGeometry);
  const expected = gdalView(path);
  expect(layers.map(({ name }) => name)).toEqual(Object.keys(expected));
  for (const { name, features } of layers) expect(features, `${path} ${name}`).toMatchObject(expected[name]);
  return layers;
}

describeWithSharedData('published files', () => {
  describeIf(gdalPython && hasOgr2ogr, 'install GDAL and its Python bindings', 'read as GDAL reads them', () => {
    it.each(['data/nhdplus-gpkg', 'suites/mapshaper/geopackage'])('in %s', { timeout: 60_000 }, async (home) => {
      const names = readdirSync(sharedPath(home)).filter((name) => name.endsWith('.gpkg'));
      expect(names.length).toBeGreaterThan(1);
      for (const name of names) {
        const layers = await expectSameAsGdal(geoPackageReader, join(sharedPath(home), name));
        for (const { crs } of layers) expect(crs === null).toBe(/null_crs|missing_crs/.test(name));
      }
    });

    it('in data/nhd-gdb', async () => {
      const [layer] = await expectSameAsGdal(fileGeodatabaseReader, sharedPath('data/nhd-gdb/NHDPlus_HR_1.gdb'));
      expect(layer.features).toHaveLength(489);
      expect(layer.crs).toContain('NAD83');
    });
  });
});
