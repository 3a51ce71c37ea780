import { beforeAll, expect, test } from 'vitest';
import { skerry } from '../support/cli.js';
import { succeeded } from '../support/nightly.js';
import { scratchFolders } from '../support/scratch.js';
import { buildFeatures, feature, LAKELAND, polygon, square } from '../support/small-results.js';

const newFolder = scratchFolders();
const KEYED = { idField: 'code' };
const NO_CHANGE = { changed: false, depths: [], added: [], removed: [], reshaped: [], reparented: [] };

const resultOf = (features, options = {}) => buildFeatures(newFolder(), features, options);
const diff = async (before, after) => succeeded(await skerry(['diff', before, after, '--json']));
const compare = async (before, after, options = {}) =>
  diff(await resultOf(before, options), await resultOf(after, options));
const names = (changes) => changes.map(({ name }) => name).sort();
const except = (...codes) => LAKELAND.filter(({ properties }) => !codes.includes(properties.code));

/** The tarn has dried up, the bay has grown, and a new mere holds the lake. */
const NEXT_NIGHT = [
  polygon('mere', square(-10, -10, 200)),
  polygon('bay', square(100, 0, 60)),
  ...except('tarn', 'bay'),
];

let keyed;
beforeAll(async () => void (keyed = await resultOf(LAKELAND, KEYED)));

test('by key: added, removed, reshaped, new parents and counts by depth', async () => {
  const next = await resultOf(NEXT_NIGHT, { ...KEYED, geometry: false });
  const changes = await diff(keyed, next);
  expect(changes).toMatchObject({
    changed: true,
    matched_by: 'key',
    counts: { added: 1, removed: 1, reshaped: 1, reparented: 2 },
    added: [{ key: 'mere', id: 1 }],
    removed: [{ key: 'tarn', id: 4 }],
    // The lake's shore now has a node elsewhere, but it is the same shore.
    reshaped: [{ key: 'bay', old_id: 3, id: 2 }],
    reparented: ['bay', 'lake'].map((key) => ({ key, old_parent: null, new_parent: { key: 'mere' } })),
  });
  expect(changes.depths.filter(({ hierarchy }) => hierarchy === 'rings')).toMatchObject([
    { depth: 0, old: 3, new: 1, change: -2 },
    { depth: 1, old: 1, new: 2, change: 1 },
    { depth: 3, old: 0, new: 1, change: 1 },
  ]);
  const { stdout } = await skerry(['diff', keyed, next]);
  expect(stdout).toMatch(/^Features, matched by key: 1 added, 1 removed, 1 reshaped, 2 new parent$/m);
  expect(stdout).toMatch(/^new parent +lake "The lake": none -> mere "The mere"$/m);
});

test('by geometry, a reshaped feature is one removed and one added', async () => {
  const { matched_by, added, removed, reshaped, reparented } = await compare(LAKELAND, NEXT_NIGHT);
  expect([matched_by, ...[added, removed, reshaped, reparented].map(names)]).toEqual([
    'geometry',
    ['The bay', 'The mere'],
    ['The bay', 'The tarn'],
    [],
    ['The lake'],
  ]);
});

test.each([KEYED, {}])('reordered records, rings and vertices are no change, with %j', async (options) => {
  const awkward = [
    ...LAKELAND,
    polygon('twin', square(300, 0, 20)),
    polygon('islet', square(305, 5, 2)),
    polygon('pond', square(500, 0, 5)),
    polygon(null, square(600, 0, 5)),
    polygon(null, square(600, 0, 5)),
    feature('lost', null),
    feature('mislaid', null),
  ];
  const redrawn = (ring) => [...ring.slice(1), ring[1]].reverse();
  const reordered = awkward.toReversed().map((one) => {
    const { type, coordinates } = one.geometry ?? {};
    return type === 'Polygon' ? polygon(one.properties.code, ...coordinates.toReversed().map(redrawn)) : one;
  });
  expect(await compare(awkward, reordered, options)).toMatchObject(NO_CHANGE);
});

test('a moved point, a moved line, a lost geometry and a changed key', async () => {
  const next = [
    ...except('gauge', 'spit', 'tarn', 'pond'),
    feature('gauge', 'Point', [81, 80]),
    feature('spit', 'LineString', square(0, 0, 3).slice(0, 3)),
    feature('tarn', null),
    polygon('pool', square(30, 30, 10)),
  ];
  const { added, removed, reshaped } = await diff(keyed, await resultOf(next, KEYED));
  expect([added, removed, reshaped].map(names)).toEqual([
    ['The pool'],
    ['The pond'],
    ['The gauge', 'The spit', 'The tarn'],
  ]);
});

test('one of two copies going is one removal', async () => {
  const { counts } = await compare([...LAKELAND, LAKELAND[3]], LAKELAND);
  expect(counts).toEqual({ added: 0, removed: 1, reshaped: 0, reparented: 0 });
});

test('results built differently are compared as far as they can be, with a warning', async () => {
  const unkeyed = await skerry(['diff', keyed, await resultOf(LAKELAND)]);
  expect(unkeyed.stdout).toBe('No changes (features matched by geometry).\n');
  expect(unkeyed.stderr).toMatch(/same --id-field/);
  const coarse = await skerry(['diff', keyed, await resultOf(LAKELAND, { ...KEYED, precision: 1 })]);
  expect(coarse.stderr).toMatch(/grid of 0.0001 .* grid of 1 /);
});
