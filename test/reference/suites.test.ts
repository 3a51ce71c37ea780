// Other projects' noding and polygonizing cases. Every build here is also checked against the brute-force oracle, so a
// case whose rules are not the contract's still has its whole answer asserted.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildAndCheck } from '../support/oracle/check.js';
import { describeWithSharedData, sharedPath } from '../support/shared-data.js';
import { faceOutlines, outline, pathsOfWkt, polygonOutlines, polygonsOfWkt, segmentsOnGrid } from './wkt.js';

const FINE = 1e-9;
const readText = (...path) => readFileSync(sharedPath('suites', ...path), 'utf8');
const readJson = (...path) => JSON.parse(readText(...path));

/** With no lines at all, one null shape stands for the empty input. */
const buildLines = (lines, precision = FINE) =>
  buildAndCheck(lines.length > 0 ? lines.map((line) => ({ lines: [line] })) : [{ lines: [] }], { precision });

describeWithSharedData("JTS's polygonizer cases", () => {
  /** Here JTS keeps only enough faces to make a valid multipolygon, and test2 records no answer. Skerry keeps all. */
  const ALL_FACES = {
    testPolygonal1: 2,
    testPolygonal2: 4,
    testPolygonal_OuterOnly_1: 2,
    testPolygonal_OuterOnly_2: 3,
    testPolygonal_OuterOnly_Checkerboard: 9,
    test2: 5,
  };

  for (const { name, input, expected } of readJson('jts/polygonizer-cases.json')) {
    test(name, async () => {
      const faces = faceOutlines(await buildLines(input.flatMap(pathsOfWkt)));
      expect(faces).toEqual(expect.arrayContaining(polygonOutlines(expected.flatMap(polygonsOfWkt), FINE)));
      expect(faces).toHaveLength(ALL_FACES[name] ?? expected.length);
    });
  }

  const xmlCases = readText('jts/TestPolygonize.xml').matchAll(/<desc>(.*?)<.*?<a>(.*?)<\/a>.*?<op .*?>(.*?)<\/op>/gs);
  for (const [, name, input, expected] of xmlCases) {
    test(name, async () => {
      const paths = pathsOfWkt(input);
      const feature = /POINT/.test(input)
        ? { points: paths[0] }
        : /POLYGON/.test(input)
          ? { polygons: [paths] }
          : { lines: paths };
      const faces = faceOutlines(await buildAndCheck([feature], { precision: FINE }));
      const polygons = polygonOutlines(polygonsOfWkt(expected), FINE);
      // JTS does not node its input, so it misses the face that a line with two T-junctions cuts off.
      if (!name.includes('4 polygons')) return expect(faces).toEqual(polygons);
      expect(faces).toHaveLength(4);
      expect(faces.filter((face) => polygons.includes(face))).toHaveLength(2);
    });
  }
});

describeWithSharedData("JTS's snap-rounding cases", () => {
  /** JTS bends segments as they were before rounding. Skerry rounds the vertices first, which gives these other pixels. */
  const ROUNDED_LAST = [
    'testSlantAndHorizontalLineWithMiddleNode',
    'testNearbyCorner',
    'testNearbyShape',
    'testMCIndexNoderTolerance',
  ];

  for (const { name, scale, input, expected } of readJson('jts/snapround-cases.json')) {
    test(name, async () => {
      // Two cases record a scale of 1, but their answers have six decimals.
      const precision = name.endsWith('WithMiddleNode') ? 1e-6 : 1 / scale;
      const { edges } = await buildLines(pathsOfWkt(input), precision);
      const noded = segmentsOnGrid(
        Object.values(edges).flatMap((edge) => pathsOfWkt(`(${edge.path})`)),
        1,
      );
      expect(noded).not.toEqual([]);
      if (expected && !ROUNDED_LAST.includes(name))
        expect(noded).toEqual(segmentsOnGrid(pathsOfWkt(expected), precision));
    });
  }
});

describeWithSharedData("Turf's polygonize cases", () => {
  for (const name of readdirSync(sharedPath('suites/turf-polygonize/in'))) {
    test(name, async () => {
      const input = readJson('turf-polygonize/in', name);
      const lines = (input.features ?? [input]).flatMap(({ geometry: { type, coordinates } }) =>
        type === 'LineString' ? [coordinates] : coordinates,
      );
      const faces = faceOutlines(await buildLines(lines));
      // Turf does not node its input, and returns the self-crossing line as one invalid polygon.
      if (name === 'kinked-linestring.geojson') return expect(faces).toHaveLength(5);
      const polygons = readJson('turf-polygonize/out', name).features.filter(
        ({ geometry }) => geometry.type === 'Polygon',
      );
      expect(faces).toEqual(
        polygonOutlines(
          polygons.map(({ geometry }) => geometry.coordinates),
          FINE,
        ),
      );
    });
  }
});

/** Joins ways end to end until each closes or nothing continues it. */
function joinWays(ways) {
  const unused = [...ways];
  const rings = [];
  while (unused.length > 0) {
    const ring = [...unused.shift()];
    const isEnd = (point) => String(point) === String(ring.at(-1));
    while (!isEnd(ring[0])) {
      const index = unused.findIndex((way) => isEnd(way[0]) || isEnd(way.at(-1)));
      if (index < 0) break;
      const [way] = unused.splice(index, 1);
      ring.push(...(isEnd(way[0]) ? way : way.toReversed()).slice(1));
    }
    rings.push(ring);
  }
  return rings;
}

describeWithSharedData("osm-testdata's multipolygons", () => {
  /** OSM rejects these. No geometry fails a build, and the even-odd rule gives this many water faces. */
  const REJECTED = { 710: 2, 740: 2, 741: 0, 744: 1, 745: 2, 746: 2, 768: 2, 771: 2, 773: 1 };
  /** OSM's repairs join open ways (711, 715) or drop repeated ones (791 to 793). Skerry closes each, and repeats cancel. */
  const REPAIRED_OTHERWISE = { 711: 1, 715: 2, 791: 0, 792: 0, 793: 0 };
  /** As lines, open ways enclose nothing, and two outer rings with a shared side stay two faces. */
  const NOT_FACES_OF_THE_LINES = ['714', '715', '762'];

  for (const id of readdirSync(sharedPath('suites/osm-testdata')).filter((name) => /^\d+$/.test(name))) {
    const { description, areas } = readJson('osm-testdata', id, 'test.json');
    const ways = pathsOfWkt(readText('osm-testdata', id, 'ways.wkt'));
    const answer = Object.values(areas)
      .flat()
      .find(({ wkt }) => wkt !== 'INVALID')?.wkt;

    test(`${id} ${description}`, async () => {
      const { faces } = await buildAndCheck([{ class: 'water', polygons: [joinWays(ways)] }], { precision: FINE });
      const water = Object.values(faces).filter((face) => face.class === 'water');
      const sides = water.flatMap((face) => face.geometry.segments);
      const shore = sides.filter((segment) => sides.indexOf(segment) === sides.lastIndexOf(segment));
      const waterFaces = REJECTED[id] ?? REPAIRED_OTHERWISE[id];
      if (waterFaces !== undefined) expect(water).toHaveLength(waterFaces);
      else expect(outline(shore)).toBe(outline(segmentsOnGrid(pathsOfWkt(answer), FINE)));

      const lineFaces = faceOutlines(await buildLines(ways));
      if (!answer || NOT_FACES_OF_THE_LINES.includes(id)) return;
      expect(lineFaces).toEqual(expect.arrayContaining(polygonOutlines(polygonsOfWkt(answer), FINE)));
    });
  }
});
