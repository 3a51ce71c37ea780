import { expect, test } from 'vitest';
import { splitPolygon } from '../../src/report/export/antimeridian.js';

/** The signed area of each ring of each piece. */
const split = (...rings) =>
  splitPolygon(rings.map((xy) => Float64Array.from(xy)))
    .map((polygon) =>
      polygon.map((xy) =>
        xy.reduce((sum, x, at) => (at % 2 || at === 0 ? sum : sum + (xy[at - 2] * xy[at + 1] - x * xy[at - 1]) / 2), 0),
      ),
    )
    .sort((a, b) => a[0] - b[0]);

const SHELL = [176, 0, 182, 0, 182, 4, 176, 4, 176, 2, 176, 0];

test('a hole stays with the piece that holds it', () => {
  expect(split(SHELL, [177, 1, 177, 2, 178, 2, 178, 1, 177, 1])).toEqual([[8], [16, -1]]);
});

test('a hole that only touches 180° is still a hole', () => {
  expect(split(SHELL, [178, 1, 178, 3, 180, 2, 178, 1])).toEqual([[8], [16, -2]]);
});

test('holes that reach from the shell to the cut part the piece in two', () => {
  const holes = [
    [176, 2, 178, 3, 178, 2, 176, 2],
    [178, 2, 180, 3, 180, 2, 178, 2],
  ];
  expect(split(SHELL, ...holes)).toEqual([[6], [8], [8]]);
});

test('a ring around a pole is closed over it', () => {
  expect(split([10, 80, 130, 80, 250, 80, 370, 80])).toEqual([[3600]]);
  expect(split([10, -70, -110, -70, -230, -70, -350, -70])).toEqual([[7200]]);
});

test('a band around a pole leaves the pole out', () => {
  expect(split([10, 80, 130, 80, 250, 80, 370, 80], [0, 85, -120, 85, -240, 85, -360, 85])).toEqual([[1800]]);
});
