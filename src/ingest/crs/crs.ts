import proj4 from 'proj4';
import type { Surface } from '../../geometry/measure.js';
import type { SpatialReference } from '../../store/schema.js';

/** What the build needs to know of a CRS. */
export interface Crs extends SpatialReference {
  /** Given if the units are degrees. */
  ellipsoid: Surface['ellipsoid'];
  metresPerUnit: number;
}

interface Parsed {
  name?: string;
  projName: string;
  a: number;
  b: number;
  to_meter?: number;
}

/** `text` is WKT or `AUTHORITY:CODE`. Null if it cannot be understood. */
export function describeCrs(text: string): Crs | null {
  let parsed: Parsed;
  try {
    parsed = new proj4.Proj(text) as unknown as Parsed;
  } catch {
    return null;
  }
  const isDegrees = parsed.projName === 'longlat';
  const code = /^(\w+):(\d+)$/.exec(text);
  return {
    name: parsed.name ?? text,
    organization: code?.[1] ?? 'NONE',
    code: code ? Number(code[2]) : null,
    definition: code ? 'undefined' : text,
    ellipsoid: isDegrees ? { semiMajorAxis: parsed.a, flattening: 1 - parsed.b / parsed.a } : null,
    metresPerUnit: isDegrees ? 1 : (parsed.to_meter ?? 1),
  };
}
