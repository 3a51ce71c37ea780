import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arcInterior } from '../../src/ingest/geopackage/arc.js';
import { geoPackageReader } from '../../src/ingest/geopackage/reader.js';
import { ExactNumber } from '../../src/ingest/reader.js';
import { scratchFolders } from '../support/scratch.js';
import { blob, makeGeoPackage, pairs, wkb } from './make-geopackage.js';
import { diskFile, readAll } from './recording.js';

const folder = scratchFolders();
const read = (path) => readAll(geoPackageReader, diskFile(path), folder());
const point = blob(wkb(1, [1, 2]));

function saved(geometries, sql = '', pageSize?) {
  const path = join(folder(), 'lakes.gpkg');
  makeGeoPackage(path, geometries, pageSize).exec(sql).close();
  return path;
}
const pathsOf = async (...geometries) => (await read(saved(geometries)))[0].features.map(({ paths }) => paths);

describe('the GeoPackage reader', () => {
  it('reads both byte orders, every envelope, and Z and M in both spellings', async () => {
    const ring = pairs(0, 0, 4, 0, 0, 4, 0, 0);
    const dimensions = [0, 1000, 2000, 3000, 0x80000000, 0xc0000000].map((code, i) => [code, [0, 1, 1, 2, 1, 2][i]]);
    const geometries = dimensions.flatMap(([code, extra], i) => {
      const rings = [ring, ring].map((each) => each.map((xy) => [...xy, ...Array(extra).fill(9)]));
      return [true, false].map((order) => blob(wkb(code + 6, [wkb(code + 3, rings, !order)], order), (i % 5) << 1));
    });
    const expected = ['polygon', 'ring'].map((kind) => [kind, ...ring.flat()]);
    expect(await pathsOf(...geometries)).toEqual(geometries.map(() => expected));
  });

  it('gives empty geometries no path, and unknown ones a problem', async () => {
    const empties = [null, blob(wkb(1, [NaN, NaN]), 0x11), blob(wkb(3, [[]])), blob(wkb(7, []), 0x11)];
    const [{ features }] = await read(saved([...empties, blob(wkb(99, [])), 'POINT (1 2)']));
    expect(features.flatMap(({ paths }) => paths)).toEqual([]);
    expect(features.map(({ problems }) => problems.length)).toEqual([0, 0, 0, 0, 1, 1]);
  });

  it('joins the sections of a curved ring into one path', async () => {
    const half = wkb(9, [wkb(8, pairs(-1, 0, 0, 1, 1, 0)), wkb(2, pairs(1, 0, -1, 0))]);
    const circle = wkb(8, pairs(0, 0.25, 0, 0.75, 0, 0.25));
    const [[shell, hole]] = await pathsOf(blob(wkb(12, [wkb(10, [half, circle])])));
    const area = (path) =>
      pairs(...path.slice(1)).reduce(
        (sum, [x, y], i, all) => sum + (i ? all[i - 1][0] * y - all[i - 1][1] * x : 0),
        0,
      ) / 2;
    expect([shell[0], shell.length, hole[0]]).toEqual(['polygon', 1 + 2 * 182, 'ring']);
    expect(area(shell)).toBeCloseTo(-Math.PI / 2, 3);
    expect(area(hole)).toBeCloseTo(Math.PI / 16, 4);
  });

  it('draws an arc within its tolerance, through the same vertices from either end', () => {
    const real = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);
    const property = fc.property(
      real(1, 5000),
      real(-7, 7),
      real(0.05, 6.2),
      real(0.1, 0.9),
      (radius, start, sweep, share) => {
        const [a, b, c] = [0, share, 1].map((t) => [
          5e5 + radius * Math.cos(start + t * sweep),
          4e6 + radius * Math.sin(start + t * sweep),
        ]);
        const interior = pairs(...arcInterior(...a, ...b, ...c));
        expect(pairs(...arcInterior(...c, ...b, ...a))).toEqual(interior.toReversed());
        const line = [a, ...interior, c];
        const sag = line
          .slice(1)
          .map(([x, y], i) => 1 - Math.hypot((x + line[i][0]) / 2 - 5e5, (y + line[i][1]) / 2 - 4e6) / radius);
        expect(Math.max(...sag.map(Math.abs))).toBeLessThan(4e-5);
        expect(Math.abs(line.length - 1.5 - (sweep * 180) / Math.PI)).toBeLessThan(2);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 300 });
    expect(arcInterior(0, 0, 1, 1, 3, 3)).toEqual([1, 1]);
  });

  it('reads views, odd names, 64-bit integers, booleans and blobs', async () => {
    const path = saved(
      [point],
      `
      CREATE TABLE "a ""b""; --" (rowid TEXT, "it's" INTEGER, wet BOOLEAN, raw BLOB, "the geom" BLOB, fid INTEGER PRIMARY KEY);
      INSERT INTO "a ""b""; --" SELECT 'r', 9223372036854775807, 1, x'00ff', shape, 9007199254740993 FROM lakes;
      CREATE VIEW deep AS SELECT fid, shape, depth * 2 AS twice FROM lakes;
      CREATE TABLE notes (note);
      INSERT INTO gpkg_contents VALUES ('a "b"; --', 'features'), ('deep', 'features'), ('notes', 'attributes');
      INSERT INTO gpkg_geometry_columns VALUES ('a "b"; --', 'the geom', -1), ('deep', 'shape', 7);`,
    );
    const [lakes, odd, view, notes] = await read(path);
    expect(lakes).toMatchObject({ crs: 'EPSG:3005', fields: ['name', 'depth'] });
    expect(odd).toMatchObject({ name: 'a "b"; --', crs: null });
    expect(odd.features[0].attributes).toStrictEqual({
      rowid: 'r',
      "it's": new ExactNumber('9223372036854775807'),
      wet: true,
      raw: '00FF',
      fid: new ExactNumber('9007199254740993'),
    });
    expect(view.features).toEqual([{ fid: 1, paths: [['point', 1, 2]], problems: [], attributes: { twice: 3 } }]);
    expect(notes.hasGeometry).toBe(false);
  });

  it.each([512, 4096, 65536])('streams a large geometry from pages of %i bytes', async (pageSize) => {
    const line = Array.from({ length: 70_000 }, (_, i) => [i, -i - 1]);
    const many = Array(3000).fill(point);
    const path = saved(
      [...many, blob(wkb(2, line)), ...many],
      "UPDATE lakes SET name = printf('%.9000c', 'x') WHERE fid = 3001",
      pageSize,
    );
    const [{ features }] = await read(path);
    expect(features[3000].paths.join()).toBe(['line', line].join());
    expect(features[3000].attributes.depth).toBe(1.5);
    expect(features).toHaveLength(6001);
  });

  it('reads a file in WAL mode, with the rows still in its log, and leaves nothing beside it', async () => {
    const path = saved([point], 'PRAGMA journal_mode = WAL');
    const before = readFileSync(path);
    expect((await read(path))[0].features).toHaveLength(1);
    expect(readdirSync(dirname(path))).toEqual(['lakes.gpkg']);
    expect(readFileSync(path).equals(before)).toBe(true);

    const open = join(folder(), 'open.gpkg');
    const db = makeGeoPackage(open, [point]).exec(
      'PRAGMA journal_mode = WAL; INSERT INTO lakes (shape) SELECT shape FROM lakes',
    );
    expect((await read(open))[0].features).toHaveLength(2);
    db.close();
  });

  it('refuses an impossible length, naming the layer and the feature', async () => {
    const path = saved([point, blob(wkb(2, Buffer.of(255, 255, 255, 127)))]);
    await expect(read(path)).rejects.toThrow(/^lakes.gpkg, layer lakes, feature 2: .*claims 2147483647/);
  });

  it('refuses files that are not GeoPackages, or are cut short', async () => {
    await expect(read(saved([], 'DROP TABLE gpkg_contents'))).rejects.toThrow(/not a GeoPackage/);
    const path = saved(Array(2000).fill(point));
    writeFileSync(path, readFileSync(path).subarray(0, 40_000));
    await expect(read(path)).rejects.toThrow(/^lakes.gpkg cannot be read.*Download/);
    writeFileSync(path, '<html>');
    await expect(read(path)).rejects.toThrow(/not a GeoPackage/);
  });
});
