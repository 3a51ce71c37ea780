import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SkerryError } from '../../src/errors.js';
import { commonCrs } from '../../src/ingest/crs/common.js';
import { geoJsonReader } from '../../src/ingest/geojson/reader.js';
import { geoPackageReader } from '../../src/ingest/geopackage/reader.js';
import { scratchFolders } from '../support/scratch.js';
import { blob, makeGeoPackage, pairs, wkb } from './make-geopackage.js';
import { makeDbf, makeShapes, makeZip, named, namedShapes, square, writeFiles } from './make-shapefile.js';
import { diskFile, memoryFile, readAll, readInputs } from './recording.js';

const scratch = scratchFolders()();
const path = join(scratch, 'lakes.gpkg');
const ring = pairs(0, 0, 4, 0, 4, 4, 0, 4, 0, 0);

/** Some bytes change, to anything or to a byte from elsewhere in the file, and sometimes the end is cut off. */
function mutants(original, count, reach = original.length) {
  const place = fc.nat(reach - 1);
  const change = fc.tuple(
    place,
    fc.oneof(
      fc.nat(255),
      place.map((at) => original[at]),
    ),
  );
  const mutation = fc.tuple(fc.array(change, { minLength: 1, maxLength: 4 }), fc.option(place, { freq: 2 }), fc.nat(3));
  return fc.sample(fc.noBias(mutation), { seed: 3, numRuns: count }).map(([changes, cut, dice]) => {
    const bytes = Buffer.from(original);
    for (const [at, byte] of changes) bytes[at] = byte;
    return cut !== null && dice === 0 ? bytes.subarray(0, cut) : bytes;
  });
}

async function expectResultOrClearError(inputs, read) {
  const outcomes = new Set();
  for (const input of inputs) {
    const error = await read(input).then(
      () => null,
      (error) => error,
    );
    if (error && !(error instanceof SkerryError)) throw error;
    if (error) expect(error.message.replace(join(scratch, '/'), '')).toMatch(/^(other is in .*)?lakes\.[^\n]+$/);
    outcomes.add(error ? 'error' : 'result');
  }
  expect(outcomes).toContain('error');
}

const scale = Number(process.env.SKERRY_MUTATION_SCALE ?? 1);

describe('damaged input ends in a result or a one-line error', { timeout: 180_000 * scale }, () => {
  const json = JSON.stringify({
    features: [
      {
        type: 'Feature',
        id: 1,
        properties: { name: 'Île', tags: { a: [1] } },
        geometry: { type: 'Polygon', coordinates: [ring] },
      },
      {
        geometry: { geometries: [{ coordinates: [[ring]], type: 'MultiPolygon' }], type: 'GeometryCollection' },
        type: 'Feature',
      },
    ],
    crs: { type: 'name', properties: { name: 'EPSG:3857' } },
    type: 'FeatureCollection',
  });
  it.each([
    ['UTF-8', Buffer.from(json), 1500],
    ['UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le'), 200],
    ['gzip', gzipSync(json), 100],
  ])('for GeoJSON in %s', (_, bytes, count) =>
    expectResultOrClearError(mutants(bytes, count * scale), (mutant) =>
      readAll(geoJsonReader, memoryFile(mutant, 100), scratch),
    ),
  );

  const shapes = [[square(0, 0, 9), square(1, 1)], null, [square(20, 0)]];
  const fields = [
    ['NAME', 'C', 8],
    ['AREA', 'N', 6],
    ['DAY', 'D', 8],
  ];
  const shapefile = {
    ...namedShapes(shapes),
    dbf: makeDbf(
      fields,
      shapes.map(() => ['Île', '1.5', '20240229']),
    ),
  };
  const readSaved = async (files) => {
    const { sources } = await readInputs(writeFiles(scratch, files), scratch);
    commonCrs([...sources, { label: 'other', layer: { crs: shapefile.prj } }], () => {}, true);
  };

  it.each(['shp', 'shx', 'dbf', 'prj'])('for the .%s of a shapefile', (extension) =>
    expectResultOrClearError(mutants(Buffer.from(shapefile[extension]), 200 * scale), (mutant) =>
      readSaved(named('lakes', { ...shapefile, [extension]: mutant })),
    ),
  );

  it('for a .shp on its own', () =>
    expectResultOrClearError(mutants(makeShapes(shapes, { type: 13 }).shp, 300 * scale), (mutant) =>
      readSaved({ 'lakes.bare.shp': mutant }),
    ));

  it.each([{}, { zip64: true, level: 0 }])('for a zip made with %o', async (options) =>
    expectResultOrClearError(mutants(await makeZip(named('a', shapefile), options), 300 * scale), (mutant) =>
      readSaved({ 'lakes.zip': mutant }),
    ),
  );

  it('for a zip in Deflate64', async () => {
    // Deflate is also Deflate64 where, as here, no match is 258 bytes long.
    const bytes = await makeZip({ 'a.geojson': json });
    bytes[8] = bytes[bytes.lastIndexOf('PK\x01\x02') + 10] = 9;
    expect((await readInputs(writeFiles(scratch, { 'lakes.zip': bytes }), scratch)).features).toHaveLength(2);
    await expectResultOrClearError(mutants(bytes, 200 * scale), (mutant) => readSaved({ 'lakes.zip': mutant }));
  });

  const readPackage = (bytes) => {
    writeFileSync(path, bytes);
    return readAll(geoPackageReader, diskFile(path), scratch);
  };
  const curves = wkb(10, [wkb(9, [wkb(8, ring), wkb(2, ring)])]);
  const geometry = blob(wkb(7, [wkb(1, [1, 2]), wkb(6, [wkb(3, [ring, ring], false)]), curves]));
  const packaged = (geometries) => {
    const db = makeGeoPackage(':memory:', geometries, 512);
    const bytes = db.serialize();
    db.close();
    return bytes;
  };

  it('for a geometry in a GeoPackage', () =>
    expectResultOrClearError(mutants(geometry, 400 * scale), (mutant) => readPackage(packaged([mutant]))));

  it('for the pages of a GeoPackage', () =>
    expectResultOrClearError(mutants(packaged([geometry, geometry]), 400 * scale), readPackage));

  it('for the pages of a large geometry', () => {
    const bytes = packaged([geometry, blob(wkb(2, Array(66_000).fill([1, 2])))]);
    return expectResultOrClearError(mutants(bytes, 40 * scale, 6000), readPackage);
  });
});
