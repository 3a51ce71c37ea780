import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { commonCrs } from '../../src/ingest/crs/common.js';
import { defineCrs } from '../../src/ingest/crs/definition.js';
import { areEquivalent } from '../../src/ingest/crs/equivalence.js';
import { reprojecting } from '../../src/ingest/crs/reproject.js';
import { describeIf } from '../support/shared-data.js';
import { ESRI_WGS84 } from './make-shapefile.js';
import { gdalPython, recordingSink } from './recording.js';

function reconcile(crss, reproject = false) {
  const sources = crss.map((crs, i) => ({ label: `${'abc'[i]}.shp`, layer: { crs } }));
  const warnings = [];
  return { crs: commonCrs(sources, (text) => warnings.push(text), reproject), sources, warnings };
}

describe('the CRS of a build', () => {
  it('gets its EPSG code even from a .prj', () => {
    const { crs, warnings } = reconcile([ESRI_WGS84, 'EPSG:4326', 'EPSG:4979']);
    expect(crs).toMatchObject({ organization: 'EPSG', code: 4326, ellipsoid: { semiMajorAxis: 6378137 } });
    expect(warnings).toEqual([]);
  });

  it('knows feet from survey feet', () => {
    expect(reconcile(['EPSG:2263']).crs.metresPerUnit).toBeCloseTo(1200 / 3937, 14);
    expect(reconcile(['EPSG:2269']).crs.metresPerUnit).toBe(0.3048);
  });

  it('is refused if inputs differ', () => {
    expect(() => reconcile([ESRI_WGS84, 'EPSG:4269'])).toThrow(/b\.shp is in the CRS NAD83, but a\.shp .*--reproject/);
  });

  it('is lent to an input that has none, with a warning', () => {
    const { crs, warnings } = reconcile([null, 'EPSG:4269']);
    expect([crs.code, ...warnings]).toEqual([4269, 'a.shp: no CRS is stated, so that of b.shp is assumed']);
  });

  it.each(['rubbish', 'GEOGCS["cut short",DATUM[', 'EPSG:1', ESRI_WGS84.replace('0.0174532925199433', '0.0157')])(
    'is none for %s, with a warning',
    (text) => {
      expect(reconcile([text])).toMatchObject({ crs: null, warnings: [expect.stringContaining('is not understood')] });
    },
  );
});

const GDAL_SPELLINGS = `
import json, sys
from osgeo import osr
def describe(code):
    crs, wgs84 = osr.SpatialReference(), osr.SpatialReference()
    crs.ImportFromEPSG(code), wgs84.ImportFromEPSG(4326)
    for each in crs, wgs84: each.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    area = crs.GetAreaOfUse()
    place = area.east_lon_degree - 1, (area.south_lat_degree + area.north_lat_degree) / 2
    return {'code': code, 'place': place, 'xy': osr.CoordinateTransformation(wgs84, crs).TransformPoint(*place)[:2],
            'texts': ['EPSG:%d' % code] + [crs.ExportToWkt(['FORMAT=' + f]) for f in ('WKT1_ESRI', 'WKT1', 'WKT2_2015', 'WKT2_2018')]}
print(json.dumps([describe(int(code)) for code in sys.argv[1:]]))`;

describeIf(gdalPython, "install GDAL's Python bindings", "in each of GDAL's spellings", () => {
  const spellings = (codes) =>
    JSON.parse(spawnSync(gdalPython, ['-c', GDAL_SPELLINGS, ...codes], { encoding: 'utf8' }).stdout);
  const modern = [
    4326, 4269, 4617, 6318, 4258, 4283, 3857, 32616, 32617, 26917, 2958, 5070, 6350, 3338, 3978, 3979, 3347, 3005, 2263,
    2269, 3413, 3031, 3035, 25832, 2193, 2154, 3078, 3175,
  ];

  it('a CRS equals itself and no other', () => {
    const all = spellings([...modern, 4267, 26717, 27700, 28992, 2056, 5498]).flatMap(({ code, texts }) =>
      // 5498 is NAD83 with heights.
      texts.map((text, i) => ({
        code: code === 5498 ? 4269 : code,
        name: `${code}/${i}`,
        definition: defineCrs(text),
      })),
    );
    const wrong = all.flatMap((a, i) =>
      all
        .slice(0, i)
        .flatMap((b) =>
          areEquivalent(a.definition, b.definition) === (a.code === b.code) ? [] : `${a.name} ${b.name}`,
        ),
    );
    expect(wrong).toEqual([]);
  });

  it('--reproject agrees with GDAL, to within the 2 m between modern datums', () => {
    for (const { code, texts, place, xy } of spellings(modern)) {
      for (const text of texts) {
        const { reprojection } = reconcile(['EPSG:4326', text], true).sources[1];
        const recording = recordingSink();
        const sink = reprojection ? reprojecting(recording, reprojection) : recording;
        sink.beginPath('point', false);
        sink.vertex(...xy);
        sink.endPath();
        sink.endFeature(0, [], []);
        const [, x, y] = recording.features[0].paths[0];
        expect.soft(Math.hypot(x - place[0], y - place[1]), `${code}: ${text.slice(0, 30)}`).toBeLessThan(3e-5);
      }
    }
  });
});
