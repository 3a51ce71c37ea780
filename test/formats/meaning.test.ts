import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { skerry } from '../support/cli.js';
import { scratchFolders } from '../support/scratch.js';
import { ESRI_WGS84, makeDbf, makeShapes, makeZip, named, namedShapes, square, writeFiles } from './make-shapefile.js';
import { build, line, polygon, REGIONS_BY_DEPTH, writeGeoJson } from './results.js';

const folder = scratchFolders();
const geoJson = (features, crs = undefined, name = undefined) => writeGeoJson(folder(), features, crs, name);
const NAMES = 'SELECT name FROM features ORDER BY id';

const nhd = writeFiles(
  folder(),
  named('NHDWaterbody', {
    ...makeShapes([[square(0, 0, 4)], [square(5, 0)], [square(7, 0)]]),
    dbf: makeDbf(
      [
        ['Permanent_', 'C', 40],
        ['GNIS_Name', 'C', 20],
        ['FType', 'N', 4],
        ['NHDPlusID', 'N', 24],
      ],
      [
        ['{A}', 'Lake', '390', '9007199254740993'],
        ['{B}', 'Marsh', '466', '2'],
        ['{C}', 'Playa', '361', '3'],
      ],
    ),
    prj: ESRI_WGS84,
  }),
);

describe('filters', () => {
  it('print the --where that leaves out what is not open water, and it does', async () => {
    const [warning] = (await build(nhd, { where: 'nhdplusid > 1' })).warnings;
    expect(warning).toContain('1 marsh, 1 playa');
    const filtered = await build(nhd, { where: /--where "(.*)"/.exec(warning)[1] });
    expect([filtered.select(NAMES), filtered.warnings]).toEqual([['Lake'], []]);
    expect((await build(nhd, { landWhere: 'FTYPE <> 390' })).warnings).toEqual([]);
  });

  it('list the real fields when one is unknown', async () => {
    await expect(build(nhd, { where: 'kind = 1' })).rejects.toThrow(/"kind".*Permanent_, GNIS_Name, FType/);
    const path = geoJson([polygon([square(0, 0)], { a: 1 }), polygon([square(2, 0)], { b: 1 })]);
    await expect(build(path, { landWhere: 'c = 1' })).rejects.toThrow(/"c".*the fields are a, b/);
  });

  it('say when they match nothing', async () => {
    expect((await build(nhd, { where: 'ftype = 1' })).warnings).toEqual([
      expect.stringContaining('matched no feature'),
    ]);
    expect((await build(nhd, { landWhere: 'ftype = 1' })).warnings).toContain(
      '--land-where "ftype = 1" matched no feature',
    );
  });

  it.each([
    ['a shapefile', () => writeFiles(folder(), named('islands', namedShapes([[square(1, 1)]], ['Isle'])))],
    ['GeoJSON', () => geoJson([polygon([square(1, 1)], { name: 'Isle' })], undefined, 'islands')],
  ])('keep %s whole that has none of their fields', async (_, make) => {
    const { select, warnings } = await build(nhd, { land: make(), where: 'ftype = 390' });
    expect(select('SELECT name, class, depth FROM regions ORDER BY depth')).toEqual([
      ['Lake', 'water', 0],
      ['Isle', 'land', 1],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/islands\.\w+: kept whole/)]);
  });

  it('take a field as NULL where one feature lacks it', async () => {
    const path = geoJson([polygon([square(0, 0)], { name: 'a' }), polygon([square(2, 0)], { name: 'b', deep: true })]);
    expect((await build(path, { where: 'deep' })).select(NAMES)).toEqual(['b']);
  });
});

describe('keys', () => {
  const KEYS = 'SELECT key FROM features ORDER BY id';

  it('are found under a cut-off name, and lose no digits', async () => {
    expect((await build(nhd, { idField: 'Permanent_Identifier' })).select(KEYS)).toEqual(['{A}', '{B}', '{C}']);
    const { select } = await build(nhd, { idField: 'nhdplusid' });
    expect(select(KEYS)[0]).toBe('9007199254740993');
    expect(select('SELECT attributes FROM features')[0]).toContain('"nhdplusid":9007199254740993');
  });

  it('are the same whether or not a whole number has a point', async () => {
    const text = JSON.stringify(polygon([square(0, 0)], { id: 'ID' })).replace('"ID"', '9007199254740993.0');
    const { select } = await build(writeFiles(folder(), { 'a.geojson': text }), { idField: 'id' });
    expect(select(KEYS)).toEqual(['9007199254740993']);
  });

  it('a feature that two downloads repeat keeps its rows, and is one region', async () => {
    const { select } = await build([nhd, nhd]);
    expect(select('SELECT (SELECT count(*) FROM features), (SELECT count(*) FROM rings), count(*) FROM faces')).toEqual(
      [[6, 6, 3]],
    );
    expect(select("SELECT feature_id, other_feature_id FROM problems WHERE kind = 'duplicate'")).toEqual([
      [4, 1],
      [5, 2],
      [6, 3],
    ]);
  });
});

describe('a lake across 180°', () => {
  const box = (west, east, south, north) => [west, south, east, south, east, north, west, north, west, south];
  const notch = (x, rim, inner) => [x, 0, rim, 0, rim, 4, inner, 4, inner, 6, rim, 6, rim, 10, x, 10, x, 0];
  const REGIONS = 'SELECT class, depth, round(area) FROM regions ORDER BY depth';

  it.each([
    ['with a jump', [polygon([box(175, -175, 0, 10), box(179, -179, 4, 6)])]],
    ['cut in two', [polygon([notch(175, 180, 179)]), polygon([notch(-175, -180, -179)])]],
  ])('is one region with its island, drawn %s', async (_, features) => {
    const atGreenwich = await build(geoJson([polygon([box(-5, 5, 0, 10), box(-1, 1, 4, 6)])]));
    const { select, warnings } = await build(geoJson(features));
    const expected = atGreenwich.select(REGIONS);
    expect(select(REGIONS).map(([kind, depth]) => [kind, depth])).toEqual([
      ['water', 0],
      ['land', 1],
    ]);
    select(REGIONS).forEach(([, , area], i) => expect(area / expected[i][2]).toBeCloseTo(1, 3));
    expect(select('SELECT min(x) FROM nodes')[0]).toBeGreaterThanOrEqual(175);
    expect(warnings).toEqual([]);
  });

  it('is two regions among world-wide data, and the build says so', async () => {
    const ponds = [-120, -60, 0, 60, 120].map((x) => polygon([square(x, 0)]));
    const { select, warnings } = await build(geoJson([polygon([box(175, -175, 0, 10)]), ...ponds]));
    expect(select(REGIONS_BY_DEPTH)).toEqual([7]);
    expect(warnings).toEqual([expect.stringContaining('not joined across 180°')]);
  });
});

describe('--snap', () => {
  const UTM = 'EPSG:32617';
  const SNAPPED = "SELECT feature_id, other_feature_id, x, y, message FROM problems WHERE kind = 'snapped'";
  const shores = [line([0, 0, 100, 0, 100, 100]), line([100, 100.5, 0, 100, 0, 2])];

  it('closes gaps up to its distance and no others, and reports each', async () => {
    const path = geoJson(shores, UTM);
    const [none, some, all] = await Promise.all([undefined, 1, 2].map((snap) => build(path, { snap })));
    expect([none, some, all].map(({ select }) => select('SELECT count(*) FROM faces')[0])).toEqual([0, 0, 1]);
    expect(some.select(SNAPPED)).toEqual([[1, 2, 100, 100, 'a gap of 0.5 m was closed']]);
    expect(all.select(SNAPPED)).toHaveLength(2);
    expect(all.select('SELECT area FROM regions')[0]).toBeCloseTo(10_025, 6);
  });

  it('carries a line that stops short to the shore, and leaves one that overshoots', async () => {
    const path = geoJson([polygon([square(0, 0, 100)]), line([30, -0.5, 33, 99.5]), line([60, -0.5, 60, 100.5])], UTM);
    const { select } = await build(path, { snap: 1 });
    expect(select('SELECT count(*) FROM faces')).toEqual([3]);
    expect(select(SNAPPED)).toEqual([[2, 1, 33, 99.5, 'a gap of 0.5 m was closed']]);
  });

  it.each([
    ['degrees', 'EPSG:4326', [10, 60, 11, 60, 11, 61, 10, 61, 10, 60.00009], 10.03],
    ['feet', 'EPSG:2269', [0, 0, 500, 0, 500, 500, 0, 500, 0, 10], 3.048],
  ])('measures in metres where the units are %s', async (_, crs, xy, gap) => {
    const faces = async (snap) =>
      (await build(geoJson([line(xy)], crs), { snap })).select('SELECT count(*) FROM faces')[0];
    expect([await faces(gap * 0.99), await faces(gap * 1.01)]).toEqual([0, 1]);
  });

  it('gives the same rows however the plane is cut into slabs', async () => {
    const dashes = Array.from({ length: 40 }, (_, i) =>
      line([i, i + 0.5, i + 0.99].flatMap((t) => [Math.cos, Math.sin].map((f) => 1000 * f((t * Math.PI) / 20)))),
    );
    const path = geoJson(dashes, UTM);
    const [one, many] = await Promise.all([1, 37].map((slabs) => build(path, { snap: 2 }, { slabs })));
    expect(one.select(SNAPPED)).toHaveLength(40);
    expect(one.select(REGIONS_BY_DEPTH)).toEqual([1]);
    for (const table of ['edges', 'problems'])
      expect(many.select(`SELECT * FROM ${table}`)).toEqual(one.select(`SELECT * FROM ${table}`));
  });
});

it('another layer of the same zip is not taken as unchanged', async () => {
  const files = { ...named('a', namedShapes([[square(0, 0)]])), ...named('b', namedShapes([null, null])) };
  const zip = writeFiles(folder(), { 'both.zip': await makeZip(files) });
  const run = async (layer) =>
    JSON.parse((await skerry(['build', `${zip}/${layer}`, '-o', `${zip}.gpkg`, '--json'])).stdout);
  expect(await run('a')).toMatchObject({ status: 'built', features: 1 });
  expect(await run('b')).toMatchObject({ status: 'built', features: 2 });
});

it('--strict fails on a problem, names it and publishes nothing', async () => {
  const output = join(folder(), 'out.gpkg');
  const input = writeFiles(folder(), named('lakes', namedShapes([[square(0, 0)], null])));
  const { status, stderr } = await skerry(['build', input, '-o', output, '--strict', '--quiet']);
  expect([status, existsSync(output)]).toEqual([1, false]);
  expect(stderr).toMatch(/lakes\.shp, fid 1: null_geometry/);
});
