// Runs what the docs show, and checks the answers against the source file as another reader sees it.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import geodesic from 'geographiclib-geodesic';
import { read } from 'shapefile';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildInline } from '../support/build.js';
import { skerry } from '../support/cli.js';
import { describeIf, SAMPLE } from '../support/shared-data.js';
import { box, buildFeatures, polygon, rowsOf } from './fixtures.js';

const page = (name) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
const recipes = [...page('queries.md').matchAll(/^## (.*)\n[^]*?```sql\n([^]*?)```\s+```text\n([^]*?)```/gm)].map(
  ([, title, sql, shown]) => ({ title, sql, shown }),
);

let sample;
beforeAll(async () => void (sample = await buildInline([SAMPLE], { idField: 'gshhg_id' })));

const answer = (title, path = sample) => rowsOf(path, recipes.find((recipe) => recipe.title === title).sql);

test('every query on the page is found', () => {
  expect(recipes.length).toBe(page('queries.md').split('```sql').length - 1);
});

test.each(recipes)('$title prints what the page shows', async ({ sql, shown }) => {
  expect(await skerry(['query', sample, '-'], { input: sql })).toMatchObject({ status: 0, stdout: shown });
});

test('the commands page shows real output', async () => {
  const examples = [...page('commands.md').matchAll(/```console\n\$ skerry (.*)\n([^]*?)```/g)];
  expect(examples.length).toBeGreaterThan(3);
  for (const [, line, shown] of examples) {
    const args = line.match(/"[^"]*"|\S+/g).map((word) => (word === 'lakes.gpkg' ? sample : word.replaceAll('"', '')));
    expect((await skerry(args)).stdout).toBe(shown);
  }
});

describeIf(spawnSync('sqlite3', ['-version']).status === 0, 'sqlite3 is not installed', 'the sqlite3 shell', () => {
  test.each(recipes)('$title gives the same rows', ({ sql }) => {
    const { stdout, stderr } = spawnSync('sqlite3', ['-readonly', '-csv', sample], { input: sql, encoding: 'utf8' });
    const asCell = (value) =>
      value === null || value === '' ? '' : Number.isNaN(Number(value)) ? value : Number(value);
    expect(stderr).toBe('');
    expect(parse(stdout, { cast: asCell })).toEqual(rowsOf(sample, sql).map((row) => Object.values(row).map(asCell)));
  });
});

describe('the answers are right', () => {
  function measure(points) {
    const outline = geodesic.Geodesic.WGS84.Polygon(false);
    for (const [x, y] of points) outline.AddPoint(y, x);
    const { area, perimeter } = outline.Compute(false, true);
    return { km2: Math.abs(area) / 1e6, km: perimeter / 1e3 };
  }
  const largest = (values, count) => values.toSorted((a, b) => b - a).slice(0, count);
  const near = (value, digits = 0) => expect.closeTo(value, digits - 0.1);

  test('on the sample, by the shapefile package and GeographicLib', async () => {
    const lakes = (await read(SAMPLE)).features.map(({ properties, geometry }, fid) => {
      const [shore, ...islands] = geometry.coordinates.map(measure);
      return { ...properties, fid, shore, islands };
    });
    const lake = (name) => lakes.find((candidate) => candidate.name === name);
    const great = lake('Lakes Superior, Michigan and Huron');
    const onIslands = ['Lake Manitou', 'Lake Kagawong', 'Lake Mindemoya', 'Siskiwit Lake'].map(lake);
    const sizes = (name, unit) => lake(name).islands.map((island) => island[unit]);

    expect(answer('The islands of a named lake').map(({ km2 }) => km2)).toEqual(
      largest(sizes('Lake Erie', 'km2'), 5).map((km2) => near(km2, 1)),
    );
    expect(answer('Neighbours').map(({ shared_km }) => shared_km)).toEqual(
      largest(sizes('Lake Nipigon', 'km'), 3).map((km) => near(km, 1)),
    );
    expect(answer('The ancestors of a pond').map(({ name }) => name)).toEqual([null, great.name]);
    expect(answer('Everything inside a lake, at any depth').map(({ regions }) => regions)).toEqual([
      great.islands.length,
      4,
    ]);
    const islandCounts = lakes.map(({ islands }) => islands.length);
    expect(answer('The lakes with most islands').map(({ islands }) => islands)).toEqual(largest(islandCounts, 4));
    expect(answer('Orphan holes').map(({ orphan_holes }) => orphan_holes)).toEqual(largest(islandCounts, 3));
    expect(
      answer('Lakes on islands')
        .map(({ name }) => name)
        .sort(),
    ).toEqual(onIslands.map(({ name }) => name).sort());
    for (const { name, gross_km2, water_km2 } of answer('Water area less islands')) {
      const water = sizes(name, 'km2').reduce((left, km2) => left - km2, lake(name).shore.km2);
      expect([gross_km2, water_km2]).toEqual([near(lake(name).shore.km2), near(water)]);
    }
    expect(answer('Joining back to the source by key')).toEqual(
      onIslands
        .toSorted((a, b) => a.gshhg_id - b.gshhg_id)
        .map(({ gshhg_id, fid }) => ({ key: `${gshhg_id}`, fid, depth: 2, parent_key: `${great.gshhg_id}` })),
    );
  });

  test('on a scene that has what the sample lacks', async () => {
    const path = await buildFeatures(
      [
        polygon([box(0, 0, 100, 100), box(10, 10, 60, 60), box(70, 70, 80, 80)], { name: 'Outer', land: 0 }),
        polygon([box(70, 70, 80, 80)], { name: 'Drawn island', land: 1 }),
        polygon([box(20, 20, 50, 50), box(22, 22, 25, 25), box(30, 30, 34, 34).slice(0, -1)], {
          name: 'Inner',
          land: 0,
        }),
      ],
      { epsg: 32617, landWhere: 'land = 1' },
    );
    expect(answer('The largest island in a lake on an island', path)).toMatchObject([{ m2: 16, lake: 'Inner' }]);
    expect(answer('Orphan holes', path).map(Object.values)).toEqual([
      ['Inner', 2],
      ['Outer', 1],
    ]);
    expect(answer('Problems, by feature', path)).toContainEqual(
      expect.objectContaining({ kind: 'unclosed_ring', name: 'Inner' }),
    );
  });
});
