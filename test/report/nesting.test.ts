import { expect, test } from 'vitest';
import { openNesting, SkerryError } from '../../src/index.js';
import { buildInline } from '../support/build.js';
import { SAMPLE } from '../support/shared-data.js';
import { box, buildFeatures, polygon, rowsOf } from './fixtures.js';

const ids = (rows) => [...rows].map(({ id }) => id);
const sorted = (rows) => ids(rows).sort((a, b) => a - b);

test('each hierarchy agrees with following parent_id by hand', async () => {
  const path = await buildInline([SAMPLE]);
  const nesting = openNesting(path);
  for (const table of ['regions', 'rings', 'components']) {
    const [hierarchy, rows] = [nesting[table], rowsOf(path, `SELECT * FROM ${table} ORDER BY id`)];
    const above = ({ parent_id }) => (parent_id ? [parent_id, ...above(rows[parent_id - 1])] : []);
    expect([...hierarchy.roots()]).toEqual(rows.filter(({ depth }) => depth === 0));
    for (const row of rows) {
      expect(hierarchy.parent(row.id)).toEqual(rows[row.parent_id - 1] ?? null);
      expect(ids(hierarchy.children(row))).toEqual(ids(rows.filter(({ parent_id }) => parent_id === row.id)));
      expect(ids(hierarchy.ancestors(row))).toEqual(above(row));
      expect(sorted(hierarchy.descendants(row))).toEqual(ids(rows.filter((other) => above(other).includes(row.id))));
    }
  }
  expect(nesting.ancestors(nesting.find('Lake Manitou')[0]).map(({ name }) => name)).toEqual([
    null,
    'Lakes Superior, Michigan and Huron',
  ]);
  expect(nesting.get(1e6)).toBeUndefined();
  expect(() => nesting.descendants(1e6)).toThrow(SkerryError);
  nesting.close();
});

test('iterators cross pages, and one left half read does not block closing', async () => {
  const islands = Array.from({ length: 2100 }, (_, i) => box(3 * i + 1, 1, 3 * i + 2, 2));
  const ponds = Array.from({ length: 1100 }, (_, i) => polygon([box(3 * i + 1, 5, 3 * i + 2, 6)]));
  const nesting = openNesting(
    await buildFeatures([polygon([box(0, 0, 7000, 3), ...islands]), ...ponds], { epsg: 32617 }),
  );
  expect([new Set(ids(nesting.descendants(1))).size, new Set(ids(nesting.roots())).size]).toEqual([2100, 1101]);
  nesting.descendants(1).next();
  nesting.close();
});

test('a region is found by the name of any lake joined in it, whatever the case and accents', async () => {
  const names = ['Vänern', 'Göta älv', 'Vänern södra'];
  const lakes = [box(0, 0, 5, 5), box(5, 0, 6, 1), box(8, 0, 9, 1)].map((shore, i) =>
    polygon([shore], { name: names[i] }),
  );
  const nesting = openNesting(await buildFeatures(lakes));
  expect(['VANERN', 'gota alv', 'väne', '%', ''].map((name) => ids(nesting.find(name)))).toEqual([
    [1],
    [1],
    [1, 2],
    [],
    [],
  ]);
  nesting.close();
});
