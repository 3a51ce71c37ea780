/**
 * The sphere as one map with meridians for threads. Goldwasser (section 4) glues two hemispheres along a great
 * meridian; one cut along 180° is enough, as no edge spans half the longitudes. He is silent on what lies on the cut
 * or a pole, where "left" has no meaning. Here such a point has several vertices, joined again when faces are traced.
 *
 *     N ●───────N───────● N     A pole is the whole top or bottom of the map, with one vertex for each
 *       ┃       │       ┃       meridian that arrives there. An edge over a pole is two vertical edges.
 *     a ●──     ●     ──● a
 *       ┃               ┃       The frame ┃ is the cut. A point on it has a vertex on both sides,
 *     S ●───────────────● S     and an edge along it lies on the west side.
 *     -180             180
 */
import { toIntegers } from '../dyadic.js';
import type { Edge, Vertex } from './cells.js';
import { compare, compareNearby, crossing, EAST_SEAM, Line, sectorOf, Spot, WEST_SEAM } from './projective.js';
import type { Surface } from './surface.js';
import type { Span } from './trapezoid-map.js';
import type { Position } from './types.js';

const RADIANS = Math.PI / 180;
/** Nearer to opposite than this, in radians, the rounding of the input would choose the way round. */
const NEARLY_OPPOSITE = 1e-12;

/** Exact at multiples of 90°, and exactly opposite for angles 180° apart. */
function sineAndCosine(degrees: number): [number, number] {
  const quarter = Math.round(degrees / 90);
  const rest = (degrees - 90 * quarter) * RADIANS;
  const values = [Math.sin(rest), Math.cos(rest), -Math.sin(rest), -Math.cos(rest)];
  return [values[quarter & 3], values[(quarter + 1) & 3]];
}

/** The products of the rounded sines are kept whole, so points of one longitude lie exactly on one great circle. */
function direction(longitude: number, latitude: number): Spot {
  const [east, front] = sineAndCosine(longitude);
  const [height, radius] = sineAndCosine(latitude);
  const spot = new Spot(radius * east, height, radius * front, () => {
    const [x, w, one] = toIntegers([east, front, 1]).integers;
    const [y, r] = toIntegers([height, radius]).integers;
    return [r * x, y * one, r * w];
  });
  spot.sector = sectorOf(east, front);
  return spot;
}

function poleAt(longitude: number, pole: number, given: boolean): Spot {
  return Object.assign(direction(longitude, 0), { pole, given: given ? ([longitude, 90 * pole] as const) : null });
}

function onEastSeam(spot: Spot): Spot {
  const given = spot.given && ([180, spot.given[1]] as const);
  return Object.assign(new Spot(spot.x, spot.y, spot.w, spot.exact), { sector: EAST_SEAM, pole: spot.pole, given });
}

const meridians = new WeakMap<Line, number>();

function meridian(longitude: number): Line {
  const line = new Line(direction(longitude, 0), new Spot(0, 1, 0), true);
  meridians.set(line, longitude);
  return line;
}

const SEAM = meridian(-180);

function alongMeridian(a: Spot, b: Spot, longitude: number, shape: number): Span {
  const order = compare(a, b);
  const [from, to] = order > 0 ? [b, a] : [a, b];
  return { from, to, line: order === 0 ? null : meridian(longitude), shape };
}

const toPole = (spot: Spot, pole: number, given: boolean, shape: number): Span =>
  alongMeridian(spot, poleAt(spot.given![0], pole, given), spot.given![0], shape);

function arc(a: Spot, b: Spot, shape: number): Span[] {
  if (a.pole && b.pole) return [{ from: a, to: a, line: null, shape }];
  if (a.pole) return [toPole(b, a.pole, true, shape)];
  if (b.pole) return [toPole(a, b.pole, true, shape)];
  const turn = compareNearby(a, b);
  if (turn === 0) {
    if (a.sector === b.sector) return [alongMeridian(a, b, a.given![0], shape)];
    const pole = Math.sign(a.given![1] + b.given![1]);
    return [toPole(a, pole, false, shape), toPole(b, pole, false, shape)];
  }
  const [from, to] = turn < 0 ? [a, b] : [b, a];
  const line = new Line(from, to, false);
  if (from.sector <= to.sector) return [{ from, to, line, shape }];
  if (to.sector === WEST_SEAM) return [{ from, to: onEastSeam(to), line, shape }];
  const cut = crossing(line, SEAM);
  return [
    { from, to: onEastSeam(cut), line, shape },
    { from: cut, to, line, shape },
  ];
}

export function unitVector({ x, y, w, pole }: Spot): [number, number, number] {
  return pole ? [0, pole, 0] : [x, y, w];
}

export const toDegrees = (x: number, y: number, w: number): Position => [
  Math.atan2(x, w) / RADIANS,
  Math.atan2(y, Math.hypot(x, w)) / RADIANS,
];

function positionOf({ spot, outgoing }: Vertex): Position {
  if (spot.given) return spot.given;
  const [longitude, latitude] = toDegrees(spot.x, spot.y, spot.w);
  const exactly = spot.sector === EAST_SEAM ? 180 : spot.sector === WEST_SEAM ? -180 : undefined;
  const along = outgoing.length > 0 ? meridians.get(outgoing.at(-1)!.line) : undefined;
  return [exactly ?? along ?? longitude, spot.pole ? 90 * spot.pole : latitude];
}

/** The signed area between an edge and the equator. */
function areaUnder(edge: Edge): number {
  if (edge.line.vertical) return 0;
  const [from, to] = [positionOf(edge.start), positionOf(edge.end)];
  const [s, t] = [Math.tan((from[1] * RADIANS) / 2), Math.tan((to[1] * RADIANS) / 2)];
  const half = ((to[0] - from[0]) * RADIANS) / 2;
  return 2 * Math.atan2(Math.sin(half) * (s + t), Math.cos(half) * (1 + s * t));
}

const inSector = (sorted: readonly Vertex[], sector: number): Vertex[] =>
  sorted.filter((vertex) => vertex.spot.sector === sector);

const [SOUTH, NORTH] = [poleAt(-180, -1, false), poleAt(-180, 1, false)];

export const sphere: Surface = {
  frame: [
    { from: SOUTH, to: NORTH, line: SEAM, shape: null },
    { from: onEastSeam(SOUTH), to: onEastSeam(NORTH), line: SEAM, shape: null },
  ],
  positionOf,

  spotAt(x, latitude, name) {
    if (Math.abs(latitude) > 90) {
      throw new RangeError(`${name} has latitude ${latitude}, beyond ±90. Give [longitude, latitude] in degrees.`);
    }
    if (Math.abs(latitude) === 90) return poleAt(-180, Math.sign(latitude), true);
    const turned = x % 360;
    const longitude = turned >= 180 ? turned - 360 : turned < -180 ? turned + 360 : turned + 0;
    const spot = direction(longitude, latitude);
    spot.given = [longitude, latitude];
    return spot;
  },

  spansBetween(a, b, shape, name) {
    const [u, v] = [unitVector(a), unitVector(b)];
    if (Math.hypot(u[0] + v[0], u[1] + v[1], u[2] + v[2]) < NEARLY_OPPOSITE) {
      throw new RangeError(`${name} joins opposite points of the sphere. Add a point between them to choose the way.`);
    }
    const spans = arc(a, b, shape);
    for (const end of [a, b]) {
      if (end.sector !== WEST_SEAM || end.pole) continue;
      for (const copy of [end, onEastSeam(end)]) spans.push({ from: copy, to: copy, line: null, shape });
    }
    return spans;
  },

  seam(sorted) {
    const [west, east] = [inSector(sorted, WEST_SEAM), inSector(sorted, EAST_SEAM)];
    return west.slice(0, -1).map((vertex, i) => [vertex.outgoing.at(-1)!, east[i].outgoing[0]]);
  },

  junctions(sorted) {
    const east = inSector(sorted, EAST_SEAM);
    const atPole = (pole: number): Vertex[] => sorted.filter((vertex) => vertex.spot.pole === pole);
    const others = sorted.flatMap((vertex, i) => {
      const { pole, sector } = vertex.spot;
      return pole || sector === EAST_SEAM ? [] : [sector === WEST_SEAM ? [vertex, east[i]] : [vertex]];
    });
    return [atPole(-1).reverse(), ...others, atPole(1)];
  },

  areas(rings, edges, trapezoids) {
    const areas = rings.map(() => 0);
    for (const edge of edges) {
      if (edge.left === edge.right) continue;
      const under = areaUnder(edge);
      areas[edge.right] += under;
      areas[edge.left] -= under;
    }
    for (const { face, left, right, top, bottom } of trapezoids) {
      const poles = Number(!top) + Number(!bottom);
      if (poles > 0) areas[face] += poles * (positionOf(right!)[0] - positionOf(left!)[0]) * RADIANS;
    }
    return areas.map((area) => Math.max(0, area));
  },
};
