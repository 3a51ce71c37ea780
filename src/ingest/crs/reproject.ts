/** `--reproject`. Only vertices are converted: the segments between them stay straight. */
import { SkerryError } from '../../errors.js';
import type { FeatureSink } from '../reader.js';
import { type Definition, DEGREE, loadProj4 } from './definition.js';
import { isClose } from './equivalence.js';

/** As proj4 takes them. */
export interface Reprojection {
  from: string;
  to: string;
}

/** The datums of satellite surveying, all within about 2 m of each other, share this ellipsoid to a millimetre. */
const isModern = ({ semiMajorAxis }: Definition): boolean => semiMajorAxis === 6378137;

/** `conflict` says which sources differ and how. */
export function checkReprojection(
  from: Definition,
  to: Definition,
  conflict: string,
  warn: (message: string) => void,
): Reprojection {
  const [hasShift, hasTargetShift] = [from, to].map((definition) => {
    const { kind, unit, text, name } = definition;
    try {
      if (kind === 'local' || (kind === 'geographic' && !isClose(unit, DEGREE))) throw new RangeError(kind);
      const { datum } = new (loadProj4().Proj)(text) as unknown as { datum: { datum_params?: unknown } };
      return isModern(definition) || datum.datum_params !== undefined;
    } catch {
      throw new SkerryError(`${conflict}, and --reproject cannot convert ${name}; use ogr2ogr -t_srs`);
    }
  });
  const isSameDatum = from.datumNames.some((name) => to.datumNames.includes(name));
  if (!isSameDatum && !(hasShift && hasTargetShift)) {
    warn(`${conflict}, and the shift between their datums is not known, so shores may be off; use ogr2ogr -t_srs`);
  }
  return { from: from.text, to: to.text };
}

export function reprojecting(sink: FeatureSink, { from, to }: Reprojection): FeatureSink {
  const { forward } = loadProj4()(from, to);
  const convert = (x: number, y: number): number[] => {
    try {
      return forward([x, y]);
    } catch {
      return [NaN, NaN];
    }
  };
  const vertex = (x: number, y: number): void => {
    const [toX, toY] = convert(x, y);
    if (Number.isFinite(toX) && Number.isFinite(toY)) sink.vertex(toX, toY);
    else sink.problem('bad_coordinate', "a vertex has no place in the first input's CRS, and was left out");
  };
  return {
    vertex,
    vertices(xy, start, end) {
      for (let at = start; at < end; at += 2) vertex(xy[at], xy[at + 1]);
    },
    beginPath: (kind, startsPolygon) => sink.beginPath(kind, startsPolygon),
    endPath: () => sink.endPath(),
    problem: (kind, message) => sink.problem(kind, message),
    endFeature: (fid, fields, values) => sink.endFeature(fid, fields, values),
  };
}
