/** The part of proj4 that is used. It is loaded only when needed: most builds have one CRS, in WKT. */
import { createRequire } from 'node:module';

export interface Point {
  x: number;
  y: number;
}

export interface Projection {
  projName: string;
  /** The ellipsoid's half axes, and the false origin, in metres. */
  a: number;
  b: number;
  x0: number;
  y0: number;
  to_meter?: number;
  from_greenwich?: number;
  datum: { datum_params?: number[] };
  /** From metres to radians. */
  inverse(point: Point): Point | null;
}

interface Proj4 {
  (from: Projection, to: Projection): { forward(xy: number[]): number[] };
  Proj: new (text: string) => Projection;
}

const proj4 = (): Proj4 => createRequire(import.meta.url)('proj4');

/** Spellings that proj4 takes without complaint, and then puts kilometres from where PROJ does. */
const MISREAD = [
  /METHOD\["(Hotine|Laborde)/,
  /South.Orientated|"Scale_Factor",-|\+axis=(?!enu)|proj=krovak|"Krovak"\].*"X_Scale",1|AXIS\["(westing|southing)/is,
  /PROJECTION\["Mercator"\].*"Standard_Parallel_1",(?!0(\.0*)?\])/s,
  /PROJECTION\["New_Zealand_Map_Grid"\].*"Longitude_Of_Origin"/s,
];

/** Undefined if proj4 does not know it, or cannot be trusted with it. */
export function loadProjection(text: string): Projection | undefined {
  if (MISREAD.some((pattern) => pattern.test(text))) return undefined;
  // proj4 misreads ESRI's northern polar projection, but takes the southern one's pole from its parallel.
  const mended = text.replace('"Stereographic_North_Pole"', '"Stereographic_South_Pole"');
  try {
    return new (proj4().Proj)(mended);
  } catch {
    return undefined;
  }
}

/** Gives NaN for a place that cannot be converted. */
export function converter(from: Projection, to: Projection): (x: number, y: number) => number[] {
  const { forward } = proj4()(from, to);
  return (x, y) => {
    try {
      return forward([x, y]);
    } catch {
      return [NaN, NaN];
    }
  };
}
