import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratchFolders } from '../support/scratch.js';
import { describeIf, describeWithSharedData, sharedPath } from '../support/shared-data.js';
import { makeShapes, named, writeFiles } from './make-shapefile.js';
import { gdalPython, gdalView, readInputs } from './recording.js';
import { build } from './results.js';

const folder = scratchFolders();
const suite = (...parts) => sharedPath('suites', ...parts);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Paths as sorted text, since the suites put each hole after its shell and Skerry keeps the stored order. */
const outline = (paths) => paths.map((path) => path.slice(1).join()).sort();

function outlineOfGeoJson(geometry) {
  if (!geometry) return [];
  const { type, coordinates } = geometry;
  const paths = { Point: [[coordinates]], MultiPoint: [coordinates], LineString: [coordinates] }[type];
  return outline(
    (paths ?? coordinates.flat(type === 'MultiPolygon' ? 1 : 0)).map((path) => [
      type,
      ...path.flatMap((xy) => xy.slice(0, 2)),
    ]),
  );
}

/** Gives a bare table the null shapes that make it a shapefile. */
async function readTable(path, options) {
  const dbf = readFileSync(path);
  const cpg = existsSync(path.replace(/dbf$/, 'cpg')) && readFileSync(path.replace(/dbf$/, 'cpg'));
  const shapes = makeShapes(Array(dbf.readUInt32LE(4)).fill(null));
  const { features } = await readInputs(
    writeFiles(folder(), named('table', { ...shapes, dbf, cpg })),
    folder(),
    options,
  );
  return features.map(({ attributes }) => attributes);
}

describeWithSharedData("other readers' suites", () => {
  it('mbostock/shapefile: geometry and properties', async () => {
    const names = readdirSync(suite('mbostock-shapefile')).filter((name) => /(?<!singleton)\.shp$/.test(name));
    expect(names.length).toBeGreaterThan(15);
    for (const name of names) {
      const path = suite('mbostock-shapefile', name);
      const expected = readJson(path.replace(/shp$/, 'json')).features;
      const { features } = await readInputs(path, folder());
      expect(
        features.map(({ paths }) => outline(paths)),
        name,
      ).toEqual(expected.map(({ geometry }) => outlineOfGeoJson(geometry)));
      if (!existsSync(path.replace(/shp$/, 'dbf'))) continue;
      // That suite leaves out nulls and FID, and writes dates without hyphens.
      const properties = features.map(({ attributes }) =>
        Object.entries(attributes)
          .filter(([key, value]) => value !== null && key !== 'FID')
          .map(([key, value]) => [key, key === 'date' ? value.replaceAll('-', '') : value]),
      );
      const present = expected.map(({ properties }) =>
        Object.entries(properties).filter(([, value]) => value !== null),
      );
      expect(properties.map(Object.fromEntries), name).toEqual(present.map(Object.fromEntries));
    }
  });

  it('mapshaper: text in every encoding', async () => {
    for (const { file, encoding, row, field, expected } of readJson(suite('mapshaper', 'expected-encodings.json'))) {
      const rows = await readTable(suite('mapshaper', file), encoding === 'from .cpg' ? {} : { encoding });
      expect(rows[row][field], file).toBe(expected);
    }
  });

  it('mapshaper: a zip within a zip', async () => {
    const read = (name) => readInputs(suite('mapshaper/zip', name), folder());
    const { features } = await read('zip-in-zip.zip');
    expect(features).toHaveLength(295);
    expect(features).toEqual((await read('points.zip')).features);
  });

  it('pyshp: text, wrong lengths and zips', async () => {
    const read = async (name) => (await readInputs(suite('pyshp', name), folder())).features;
    expect((await read('latin1.shp'))[0].attributes).toMatchObject({ Name: 'Ñandú' });
    expect(await read('corrupt_too_long.shp')).toHaveLength(10);
    expect(await read('REL.zip')).toHaveLength(1);
    const plain = await read('blockgroups.shp');
    expect(await read('blockgroups.zip')).toEqual(plain);
    expect(await read('blockgroups_multishapefile.zip')).toEqual([...plain, ...plain]);
    await expect(read('empty_zipfile.zip')).rejects.toThrow(/holds no layer with geometry/);
  });

  it('pyshp: rings in any order and winding make the expected shells and holes', async () => {
    const areaOf = (ring) =>
      Math.abs(ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0)) / 2;
    const cases = readJson(suite('pyshp', 'rings-to-geojson.json')).filter(({ type }) => type === 'POLYGON');
    expect(cases.length).toBeGreaterThan(5);
    for (const { note, points, parts, expected } of cases) {
      const rings = parts.map((start, i) => points.slice(start, parts[i + 1]).flat());
      const { select } = await build(writeFiles(folder(), named('rings', makeShapes([rings]))));
      const polygons = expected.type === 'Polygon' ? [expected.coordinates] : expected.coordinates;
      const wanted = polygons.flatMap(([shell, ...holes]) => [
        [areaOf(shell), null],
        ...holes.map((hole) => [areaOf(hole), areaOf(shell)]),
      ]);
      const found = select('SELECT r.area, p.area FROM rings r LEFT JOIN rings p ON p.id = r.parent_id AND r.is_hole');
      expect(found.map(String).sort(), note).toEqual(wanted.map(String).sort());
    }
  });

  describeIf(gdalPython, "install GDAL's Python bindings", 'read as GDAL reads them', () => {
    it.each([
      'suites/pyshp/blockgroups.shp',
      'suites/mapshaper/dbf/ldid/chinese.shp',
      'suites/mapshaper/geopackage/world_land_robin.shp',
      'data/nhd-waterbody/NHDWaterbody.shp',
      'data/nhdplus-shp/NHDFlowline.shp',
      'data/tiger/tl_2020_51063_areawater.shp',
    ])('%s', async (path) => {
      const { features } = await readInputs(sharedPath(path), folder());
      const [expected] = Object.values(gdalView(sharedPath(path)));
      const plain = (value) => (value?.digits ? Number(value.digits) : value);
      const view = ({ fid, paths, attributes }) => ({
        fid,
        paths: outline(paths),
        attributes: Object.fromEntries(Object.entries(attributes).map(([key, value]) => [key, plain(value)])),
      });
      expect(features.map(view)).toMatchObject(expected.map(view));
    });
  });
});
