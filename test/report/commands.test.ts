import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { build } from '../../src/index.js';
import { skerry, startSkerry, waitFor } from '../support/cli.js';
import { SAMPLE } from '../support/shared-data.js';
import { AWKWARD_NAMES, awkwardLakes, box, buildFeatures, polygon, scratch } from './fixtures.js';

let sample, awkward;
beforeAll(async () => {
  sample = join(scratch(), 'sample.gpkg');
  await build({ inputs: [SAMPLE], output: sample });
  awkward = await buildFeatures(awkwardLakes());
});

const output = async (...args) => {
  const { status, stdout, stderr } = await skerry(args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
};

describe('summary', () => {
  test('prints counts by depth and the deepest chain by name', async () => {
    const text = await output('summary', sample);
    expect(text).toMatch(/0 +water +193 .*\n +1 +land +195 .*\n +2 +water +4 /);
    expect(text).toMatch(/Lake Manitou.*\n +on unnamed island.*\n +in Lakes Superior, Michigan and Huron/);
  });

  test('counts problems by kind, and has the timings on request', async () => {
    expect(await output('summary', awkward)).toMatch(/unclosed_ring +8/);
    const { counts, timings } = JSON.parse(await output('summary', sample, '--json', '--timings'));
    expect(counts).toMatchObject({ features: 197, regions: 392 });
    expect(timings.peak_memory).toBeGreaterThan(1e7);
    expect(await output('summary', sample, '--timings')).toMatch(/sweep +\d+\.\d\d [^]*peak memory \d+(\.\d)? MB/);
  });
});

describe('query', () => {
  test('prints a table, CSV or JSON, and loses no digit or column', async () => {
    const sql = "-- a comment\nSELECT 9007199254740993 AS n, 'a,b' AS n, NULL AS none, -1.5 AS x;";
    expect(await output('query', sample, sql)).toBe(
      '               n  n    none     x\n----------------  ---  ----  ----\n9007199254740993  a,b        -1.5\n',
    );
    expect(await output('query', sample, sql, '--format', 'csv')).toBe('n,n,none,x\n9007199254740993,"a,b",,-1.5\n');
    expect(await output('query', sample, sql, '--json')).toBe(
      '[\n{"n":9007199254740993,"n_2":"a,b","none":null,"x":-1.5}\n]\n',
    );
    expect(await output('query', sample, 'SELECT 1 WHERE 0', '--json')).toBe('[]\n');
  });

  test('geometry is summarised in a table, and is WKT elsewhere', async () => {
    const sql = 'SELECT geom FROM faces WHERE id = 1';
    expect(await output('query', awkward, sql)).toContain('<Polygon, 5 vertices>');
    expect(JSON.parse(await output('query', awkward, sql, '--json'))).toEqual([
      { geom: 'POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))' },
    ]);
  });

  test('nothing can be written, to the result or beside it', async () => {
    const [before, copy] = [readFileSync(sample), join(scratch(), 'copy.db')];
    const statements = [
      'DELETE FROM rings RETURNING id',
      `VACUUM INTO '${copy}'`,
      `ATTACH '${copy}' AS c`,
      'PRAGMA journal_mode = WAL',
      'SELECT 1; DROP TABLE rings',
    ];
    for (const sql of statements) expect((await skerry(['query', sample, sql])).status, sql).toBe(1);
    expect([readFileSync(sample).equals(before), existsSync(copy)]).toEqual([true, false]);
  });

  test.each(['table', 'csv', 'json'])(
    'an endless query ends quietly when the reader of its %s goes',
    async (format) => {
      const sql = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n';
      const running = startSkerry(['query', sample, sql, '--format', format]);
      await waitFor(() => running.stdout.length > 0);
      running.child.stdout.destroy();
      expect(await running.ended).toMatchObject({ status: 0, stderr: '' });
    },
  );
});

describe('tree', () => {
  test('shows Lake Manitou on its island in its lake, and folds the long lists', async () => {
    const text = await output('tree', sample);
    expect(text).toMatch(/^Lakes Superior, Michigan and Huron .*\n├─ unnamed island .*\n│ {2}├─ Lake Manitou /);
    expect(text).toContain('… 183 more lakes');
    expect((await output('tree', sample, '--all')).trim().split('\n')).toHaveLength(392);
  });

  test('--root takes an id, a name or part of one, and --depth counts from it', async () => {
    const [lake] = JSON.parse(await output('tree', sample, '--root', 'superior', '--depth', 1, '--limit', 2, '--json'));
    expect(lake.children).toMatchObject([
      { child_count: 3, children: [] },
      { child_count: 0, children: [] },
    ]);
    expect(await output('tree', sample, '--root', lake.children[0].id)).toMatch(
      /^unnamed island.*\n├─ Lake Manitou.*\n├─ .*\n└─ .*\n$/,
    );
    expect((await skerry(['tree', sample, '--root', 'Lake Ni'])).stderr).toMatch(/2 regions match.*Nipigon.*Nipissing/);
    expect((await skerry(['tree', sample, '--root', '99999'])).status).toBe(1);
  });

  test('a very deep nest prints in lines of bounded length', async () => {
    const nest = Array.from({ length: 12_000 }, (_, i) => box(i, i, 30_000 - i, 30_000 - i));
    const path = await buildFeatures([polygon(nest)], { epsg: 32617 });
    const lines = (await output('tree', path, '--all')).trim().split('\n');
    expect([lines.length, lines.at(-1).includes('[depth 11999]'), lines.at(-1).length < 200]).toEqual([
      12_000,
      true,
      true,
    ]);
    for (const args of [
      ['tree', path],
      ['summary', path],
      ['locate', path, 15_000, 15_000],
    ]) {
      expect((await output(...args)).split('\n').length).toBeLessThan(200);
    }
  });
});

describe('names stay text', () => {
  const names = 'SELECT name FROM regions ORDER BY id';

  test('in a terminal', async () => {
    for (const args of [
      ['tree', awkward],
      ['query', awkward, names],
      ['locate', awkward, 7, 1],
      ['query', awkward, names, '--json'],
    ]) {
      const text = await output(...args);
      expect(text).toContain('\\u001b[31mred');
      expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  });

  test('in a spreadsheet, and unchanged in JSON', async () => {
    const guarded = AWKWARD_NAMES.map((name) => (/^[=+@-]/.test(name) ? `'${name}` : name));
    for (const args of [
      ['query', awkward, names, '--format', 'csv'],
      ['export', awkward, 'regions'],
    ]) {
      expect(parse(await output(...args), { columns: true }).map(({ name }) => name)).toEqual(guarded);
    }
    expect(JSON.parse(await output('query', awkward, names, '--json')).map(({ name }) => name)).toEqual(AWKWARD_NAMES);
  });
});

test('an empty result is no error', async () => {
  const path = await buildFeatures([]);
  expect(await output('summary', path)).toContain('0 regions');
  expect(await output('tree', path)).toBe('No regions\n');
  expect(await output('locate', path, 1, 1)).toContain('outside every region');
  expect(JSON.parse(await output('export', path, 'regions', '--format', 'geojson')).features).toEqual([]);
});

test('report says what it wrote, and the page names no other file', async () => {
  const path = join(scratch(), 'lakes.html');
  const facts = JSON.parse(await output('report', sample, '-o', path, '--json'));
  expect(facts).toMatchObject({ regions: 392, regions_drawn: 392, left_out: [], bytes: readFileSync(path).length });
  expect(readFileSync(path, 'utf8')).not.toMatch(/<(script|link|img)[^>]* (src|href)="(?!data:)/);
});

test.each(['summary', 'tree', 'query', 'locate', 'report', 'export'])('the help of %s has an example', async (name) => {
  expect(await output(name, '--help')).toContain(`\n  skerry ${name} `);
});
