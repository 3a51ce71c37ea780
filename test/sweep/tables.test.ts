// The problems table, the views and the indexes, on scenes small enough to work out on paper.
import { describe, expect, test } from 'vitest';
import { box, buildFeatures, feature, polygon, ring, scratchFile } from '../report/fixtures.js';
import { buildInline } from '../support/build.js';
import { rowsDigest, select, withDatabase } from '../support/nightly.js';
import { SAMPLE } from '../support/shared-data.js';

const build = (features, options = {}) => buildFeatures(features, { epsg: 32617, ...options });
const line = (...xy) => feature('LineString', ring(...xy).slice(0, -1));
const problemsOf = async (features, options = {}) =>
  select(await build(features, options), 'SELECT kind, feature_id, other_feature_id, x, y FROM problems');

describe('problems', () => {
  test.each([
    ['an open ring', [polygon([box(1, 2, 5, 5).slice(0, -1)])], [['unclosed_ring', 1, null, 1, 2]]],
    ['a flat ring', [polygon([ring(1, 1, 5, 5, 3, 3)])], [['degenerate', 1, null, 1, 1]]],
    ['a line with no length', [line(1, 1, 1, 1)], [['degenerate', 1, null, 1, 1]]],
    ['a bow tie', [polygon([ring(0, 0, 4, 4, 4, 0, 0, 4)])], [['self_intersection', 1, null, 2, 2]]],
    ['crossing lakes', [polygon([box(0, 0, 4, 4)]), polygon([box(2, 2, 6, 6)])], [['overlap', 2, 1, 2, 4]]],
    ['a null shape', [{ type: 'Feature', properties: {}, geometry: null }], [['null_geometry', 1, null, null, null]]],
    ['a line drawn again, backward', [line(0, 0, 3, 1, 5, 5), line(5, 5, 3, 1, 0, 0)], [['duplicate', 2, 1, 5, 5]]],
    [
      'neighbours, and an island that touches',
      [polygon([box(0, 0, 4, 4), ring(0, 2, 1, 1, 1, 3)]), polygon([box(4, 0, 8, 4)])],
      [],
    ],
  ])('%s', async (_name, features, expected) => expect(await problemsOf(features)).toEqual(expected));

  test('a repeated lake is one duplicate, however many rings it has', async () => {
    const lake = polygon([box(0, 0, 9, 9), box(1, 1, 2, 2), box(3, 3, 4, 4)]);
    expect(await problemsOf([lake, lake])).toEqual([['duplicate', 2, 1, 0, 0]]);
  });

  test('a repeated key names the first feature that has it, and a missing key is no problem', async () => {
    const lakes = ['a', 'b', 'a', null, null].map((code, i) => polygon([box(3 * i, 0, 3 * i + 2, 2)], { code }));
    expect(await problemsOf(lakes, { idField: 'code' })).toEqual([['duplicate_key', 3, 1, 6, 0]]);
  });
});

describe('views', () => {
  const scene = build(
    [
      polygon([box(0, 0, 10, 10), box(2, 2, 8, 8)], { name: 'Upper', code: 'U' }),
      polygon([box(10, 0, 40, 10)], { name: 'Lower', code: 'L' }),
      polygon([box(4, 4, 6, 6)], { name: 'Pond', code: 'P' }),
      line(20, 0, 20, 3),
      feature('MultiPoint', [[5, 5], [10, 0], [50, 50], [5, 5]]), // prettier-ignore
    ],
    { idField: 'code' },
  );
  const ask = async (sql) => select(await scene, sql);

  test('an island names its own lake, though a larger one names the region', async () => {
    expect(await ask('SELECT parent_region_name, parent_name, parent_key FROM islands')).toEqual([
      ['Lower', 'Upper', 'U'],
    ]);
    expect(await ask('SELECT name, key, depth FROM waterbodies')).toEqual([['Lower', 'L', 0], ['Pond', 'P', 2]]); // prettier-ignore
  });

  test('feature_parents follows each feature’s largest shell', async () => {
    expect(await ask('SELECT * FROM feature_parents')).toEqual([[1, null, 0], [2, null, 0], [3, 1, 2]]); // prettier-ignore
  });

  test('face_neighbors lists each pair both ways, with the length they share', async () => {
    const pairs = await ask('SELECT face_id, neighbor_id, shared_length FROM face_neighbors');
    expect(pairs.map(String)).toEqual(['1,2,24', '1,4,10', '2,1,24', '2,3,8', '3,2,8', '4,1,10']);
  });

  test('dangles gives the loose end', async () => {
    expect(await ask('SELECT x, y, length, face_id FROM dangles')).toEqual([[20, 3, 3, 4]]);
  });

  test('a point has the face around it: 0 outside, and none on linework', async () => {
    const points = await ask('SELECT x, face_id FROM point_features JOIN nodes ON nodes.id = node_id');
    expect(points).toEqual([[5, 3], [10, null], [50, 0]]); // prettier-ignore
  });
});

describe('the sample', () => {
  const sample = buildInline([SAMPLE]);

  test.each([
    'SELECT * FROM rings WHERE parent_id = 1',
    'SELECT * FROM components WHERE parent_id = 1',
    'SELECT * FROM islands WHERE parent_id = 1',
    'SELECT d.* FROM regions r, regions d WHERE r.id = 1 AND d.preorder BETWEEN r.preorder AND r.preorder + r.descendant_count',
    'SELECT * FROM feature_parents WHERE feature_id = 1',
    'SELECT * FROM edge_features WHERE feature_id = 1',
    'SELECT * FROM faces WHERE region_id = 1',
    'SELECT * FROM face_neighbors WHERE face_id = 1',
  ])('needs no scan for %s', async (sql) => {
    const steps = select(await sample, `EXPLAIN QUERY PLAN ${sql}`).map((step) => step[3]);
    expect(steps.filter((step) => /^SCAN (?!\(subquery|face_neighbors)/.test(step))).toEqual([]);
  });

  test('has the same rows in many slabs and runs, and sound pages', async () => {
    const cut = await buildInline([SAMPLE], {}, { slabs: 40, taskMemory: 4096 });
    expect(rowsDigest(cut)).toBe(rowsDigest(await sample));
    const checks =
      "SELECT *, rtreecheck('rtree_faces_geom'), rtreecheck('rtree_edges_geom') FROM pragma_integrity_check";
    expect(select(cut, checks)).toEqual([['ok', 'ok', 'ok']]);
  });

  test('without geometry has the same tables, and no geom', async () => {
    const bare = await buildInline([SAMPLE], { geometry: false });
    expect(select(bare, 'SELECT * FROM regions')).toEqual(select(await sample, 'SELECT * FROM regions'));
    expect(select(bare, 'SELECT count(*), count(geom) FROM faces')).toEqual([[392, 0]]);
  });

  test('can be annotated in plain SQLite, which has no spatial functions', async () => {
    const update = (db) => db.prepare("UPDATE faces SET class = 'land' WHERE id = 1").run().changes;
    expect(withDatabase(await buildInline([SAMPLE]), update)).toBe(1);
  });
});

test('a shape’s hash ignores how it is drawn, and notices one moved vertex', async () => {
  const shapes = [ring(0, 0, 9, 0, 9, 9), ring(9, 9, 9, 0, 0, 0), ring(0, 0, 9, 0, 9, 9.0001)];
  const hashes = select(await build(shapes.map((shape) => polygon([shape]))), 'SELECT shape_hash FROM features').flat();
  expect(hashes.map((hash) => hashes.indexOf(hash))).toEqual([0, 0, 2]);
});

test('an input with no features gives empty tables', async () => {
  const result = await buildInline([scratchFile('none.geojson', '{"type":"FeatureCollection","features":[]}')]);
  expect(select(result, 'SELECT (SELECT count(*) FROM nodes), * FROM pragma_integrity_check')).toEqual([[0, 'ok']]);
});
