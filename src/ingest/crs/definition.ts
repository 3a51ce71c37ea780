/** Reads a CRS, however it is spelled, into the facts that tell it from others. Heights play no part. */
import { createRequire } from 'node:module';
import { loadProjection } from './proj4.js';
import { childOf, findAll, parseWkt, type WktNode } from './wkt.js';

export interface Definition {
  name: string;
  /** Of its horizontal part: WKT, or a PROJ string. */
  text: string;
  authority?: { organization: string; code: number };
  /** A `local` CRS has a unit but no place on the globe. */
  kind: 'geographic' | 'projected' | 'local';
  /** Radians in an angular unit, or metres in a linear one. */
  unit: number;
  semiMajorAxis: number;
  flattening: number;
  /** Every name its datum goes by here, simplified. None if the datum is unknown. */
  datumNames: string[];
  hasOwnMeridian: boolean;
  /** A projection's method and parameters, simplified. */
  projection: string;
}

export const DEGREE = Math.PI / 180;

const require = createRequire(import.meta.url);

const HORIZONTAL = /^(PROJ(CS|CRS|ECTEDCRS)|GEOG(CS|CRS|RAPHICCRS)|GEOD(CRS|ETICCRS)|LOCAL_CS|ENG(INEERING)?CRS)$/;
const BASE = /^(GEOGCS|BASEGEO[GD]CRS)$/;
const UNIT = /^(ANGLE|LENGTH)?UNIT$/;

/** Codes that the EPSG index lacks, and the ones that are the same in the plane. */
const ALIASES: Record<string, string> = {
  'EPSG:900913': 'EPSG:3857',
  'EPSG:102100': 'EPSG:3857',
  'ESRI:102100': 'EPSG:3857',
  'ESRI:102113': 'EPSG:3857',
  'EPSG:4979': 'EPSG:4326',
  'EPSG:4955': 'EPSG:4617',
  'EPSG:4937': 'EPSG:4258',
  'EPSG:6319': 'EPSG:6318',
};

/** `text` is WKT, a PROJ string or `AUTHORITY:CODE`. Undefined if it cannot be understood. */
export function defineCrs(text: string): Definition | undefined {
  const code = /^EPSG:(\d{1,7})$/i.exec(ALIASES[text.toUpperCase()] ?? text);
  if (code) return fromEpsg(Number(code[1]));
  if (text.startsWith('+')) return fromProjString(text);
  const [horizontal] = horizontalPart(text);
  const stated = horizontal && fromWkt(horizontal);
  // EPSG's own is in the first WKT, which a GeoPackage asks for and proj4 reads best.
  const isListedWkt2 = stated?.authority?.organization === 'EPSG' && horizontal.keyword.endsWith('CRS');
  const listed = isListedWkt2 ? fromEpsg(stated.authority!.code) : undefined;
  return listed && !listed.text.startsWith('+') ? listed : stated;
}

function horizontalPart(text: string): WktNode[] {
  const root = parseWkt(text);
  return root ? findAll(root, HORIZONTAL) : [];
}

function fromEpsg(code: number): Definition | undefined {
  let entry: { name: string; wkt: string | null; proj4: string | null };
  try {
    entry = require(`epsg-index/s/${code}.json`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
  const [horizontal] = horizontalPart(entry.wkt ?? '');
  if (horizontal) return fromWkt(horizontal);
  const definition = entry.proj4 ? fromProjString(entry.proj4) : undefined;
  return definition && { ...definition, name: entry.name, authority: { organization: 'EPSG', code } };
}

/** So that ESRI's `D_North_American_1983`, OGC's `North_American_Datum_1983` and `NAD83` are one name. */
function simplifyDatum(name: string): string {
  return name
    .toLowerCase()
    .replace(/^(d|gcs)_/, '')
    .replace(/[^a-z0-9+]|datum|ensemble|v1$/g, '')
    .replace('northamerican', 'nad')
    .replace('worldgeodeticsystem', 'wgs')
    .replace('csrs98', 'csrs')
    .replace(/19(?=\d\d)/, '');
}

const datumNamesOf = (datum: string, ...others: string[]): string[] =>
  /^(d_)?(unknown|not[ _]specified|undefined|$)/i.test(datum) ? [] : [datum, ...others].map(simplifyDatum);

function fromWkt(crs: WktNode): Definition | undefined {
  const kind = /^PROJ/.test(crs.keyword) ? 'projected' : /^GEO/.test(crs.keyword) ? 'geographic' : 'local';
  const base = childOf(crs, BASE) ?? crs;
  const datum = childOf(base, /^(DATUM|ENSEMBLE|TRF|GEODETICDATUM)$/);
  const ellipsoid = childOf(datum, /^(SPHEROID|ELLIPSOID)$/);
  const factor = (node?: WktNode): number => Number(childOf(node, UNIT)?.values[1]);
  const unit = factor(crs) || factor(childOf(crs, /^AXIS$/));
  const semiMajorAxis = kind === 'local' ? 1 : Number(ellipsoid?.values[1]) * (factor(ellipsoid) || 1);
  const inverseFlattening = kind === 'local' ? 0 : Number(ellipsoid?.values[2]);
  const isSize = (value: number): boolean => value > 0 && value < Infinity;
  if (!isSize(unit) || !isSize(semiMajorAxis) || !(inverseFlattening === 0 || inverseFlattening > 2)) return undefined;
  const [organization, code] = childOf(crs, /^(AUTHORITY|ID)$/)?.values ?? [];
  const isNamedAfterDatum = !/^(gcs_)?(unknown|unnamed|$)/i.test(base.values[0] ?? '');
  return {
    name: crs.values[0] ?? 'unnamed',
    text: crs.text,
    authority: /^\d{1,9}$/.test(code) ? { organization: organization.toUpperCase(), code: Number(code) } : undefined,
    kind,
    unit,
    semiMajorAxis,
    flattening: inverseFlattening && 1 / inverseFlattening,
    datumNames: datumNamesOf(datum?.values[0] ?? '', ...(isNamedAfterDatum ? [base.values[0]] : [])),
    hasOwnMeridian: Boolean(Number(childOf(base, /^PRIMEM/)?.values[1])),
    projection: findAll(crs, /^(PROJECTION|METHOD|PARAMETER)$/)
      .filter(({ values }) => Number(values[1]) !== 0)
      .map(({ values: [name = '', value] }) => `${name.toLowerCase()}=${Number(value).toPrecision(11)}`)
      .sort()
      .join(),
  };
}

function fromProjString(text: string): Definition | undefined {
  const parsed = loadProjection(text);
  if (!parsed) return undefined;
  const isGeographic = parsed.projName === 'longlat';
  return {
    name: text,
    text,
    kind: isGeographic ? 'geographic' : 'projected',
    unit: isGeographic ? DEGREE : (parsed.to_meter ?? 1),
    semiMajorAxis: parsed.a,
    flattening: 1 - parsed.b / parsed.a,
    datumNames: datumNamesOf(/\+datum=(\w+)/.exec(text)?.[1] ?? ''),
    hasOwnMeridian: Boolean(parsed.from_greenwich),
    projection: isGeographic ? '' : text,
  };
}
