/**
 * A brute-force reading of the contract, which shares no code with the pipeline. It describes what a build must hold
 * with places for names, so that ids and the direction of edges are free:
 *
 *     node, component   its (least) vertex, "3 4"       ring     "feature/ring_index"
 *     edge, each way    its first segment, "3 4>5 4"    face     the first in text order of the edges with it on their left
 *                                                       region   the first in text order of its faces
 *
 * A feature is { class, polygons: [[ring]] }, { lines: [line] } or { points: [point] }. Results are in grid cells.
 */
import * as rules from './nesting.js';
import { comparePoints, nameOf, snapRound, twiceArea, withoutRepeats } from './snap-round.js';
import { OUTSIDE, subdivide } from './subdivision.js';

/** Stands for a measure, or for a choice that the contract leaves open. */
export class Allowed {
  constructor(
    readonly expected,
    readonly accepts,
  ) {}
}

const oneOf = (choices) => new Allowed(choices, (actual) => choices.includes(actual));
const sum = (values) => values.reduce((total, value) => total + Number(value), 0);
const byName = (items, name, describe) => Object.fromEntries(items.map((item) => [name(item), describe(item)]));

const vertexName = (vertex) => nameOf(vertex.point);
const componentName = (component) => vertexName(component.least);
const dartName = (dart) => `${vertexName(dart.from)}>${vertexName(dart.to)}`;
const startsEdge = (dart) => dart.from.isNode;
const faceName = (face) => (face === OUTSIDE ? 'outside' : face.darts.filter(startsEdge).map(dartName).sort()[0]);
const regionName = (region) => region.faces.map(faceName).sort()[0];
const ringName = (ring) => `${ring.feature.id}/${ring.index}`;

export function solve(features, { precision, background = 'land' }) {
  const { rings, lines, points } = roundFeatures(features, precision);
  // A path that rounds to a single point has no linework.
  const paths = [...rings, ...lines].filter((path) => path.points.length > 1);
  const places = points.map(({ point }) => point);
  const noded = snapRound(
    paths.map((path) => path.points),
    places,
  );
  paths.forEach((path, i) => (path.points = noded[i]));

  const { vertices, vertexAt, darts, components, faces } = subdivide(paths, places);
  for (const ring of rings) ring.faces = rules.interiorOf(ring, darts);
  const solidRings = rings.filter((ring) => ring.faces.size > 0);
  rules.nestRings(solidRings);
  rules.classifyFaces(faces, solidRings, background, rings.length > 0);
  const regions = rules.findRegions(faces, darts, background);
  const measure = measures(vertices);

  return {
    nodes: byName(
      vertices.filter((vertex) => vertex.isNode),
      vertexName,
      (node) => ({ degree: node.darts.length, component: componentName(node.component) }),
    ),
    edges: byName(darts.filter(startsEdge), dartName, (dart) => describeEdge(dart, measure)),
    faces: byName(faces, faceName, (face) => describeFace(face, measure)),
    components: hierarchy(components, componentName, (component) => ({
      parentFace: component.parent ? faceName(component.parentFace) : null,
      faceCount: faces.filter((face) => face.component === component).length,
    })),
    rings: hierarchy(solidRings, ringName, (ring) => ({ isHole: ring.isHole, area: measure.area([...ring.faces]) })),
    regions: hierarchy(regions, regionName, (region) => describeRegion(region, regions, measure)),
    points: [...new Set(points.map(({ feature, point }) => describePoint(feature, vertexAt(point))))].sort(),
    overlaps: rules
      .crossingPairs(solidRings)
      .map(([a, b]) => `${a.feature.id} ${b.feature.id}`)
      .sort(),
    degenerateRings: rings.filter((ring) => ring.faces.size === 0).map((ring) => ring.feature.id),
  };
}

function roundFeatures(features, precision) {
  const round = (point) => point.map((value) => BigInt(Math.round(value / precision)));
  const [rings, lines, points] = [[], [], []];
  features.forEach((source, i) => {
    const feature = { id: i + 1, class: source.class ?? 'water' };
    const members = (source.polygons ?? []).flatMap((member) => {
      const polygon = {};
      return member.map((ring) => ({ polygon, points: withoutRepeats([...ring, ring[0]].map(round)) }));
    });
    members.forEach((ring, index) => {
      const area = twiceArea(ring.points);
      rings.push({ ...ring, feature, index, twiceDrawnArea: area < 0n ? -area : area });
    });
    for (const line of source.lines ?? [])
      lines.push({ feature, isLine: true, points: withoutRepeats(line.map(round)) });
    for (const point of source.points ?? []) points.push({ feature, point: round(point) });
  });
  return { rings, lines, points };
}

/** Measures are doubles, so they may be off by a rounding error at the scale of the whole scene. */
function measures(vertices) {
  const [width, height] = [0, 1].map((axis) => {
    const values = vertices.map((vertex) => Number(vertex.point[axis]));
    return Math.max(...values) - Math.min(...values);
  });
  const near = (expected, scale) => new Allowed(expected, (actual) => Math.abs(actual - expected) <= 1e-11 * scale);
  return {
    area: (faces) => near(sum(faces.map((face) => face.twiceArea)) / 2, width * height),
    length: (darts) => near(sum(darts.map((dart) => dart.length)), width + height),
  };
}

function hierarchy(items, name, describe) {
  return byName(items, name, (item) => ({
    parent: item.parent ? name(item.parent) : null,
    depth: rules.ancestorsOf(item).length,
    subtree: subtreeOf(item, items).map(name).sort(),
    ...describe(item),
  }));
}

const subtreeOf = (root, items) => items.filter((item) => item === root || rules.ancestorsOf(item).includes(root));

function describeEdge(first, measure) {
  const darts = [first];
  while (!darts.at(-1).to.isNode) darts.push(darts.at(-1).next);
  return {
    path: [first.from, ...darts.map((dart) => dart.to)].map(vertexName).join(),
    from: vertexName(first.from),
    leftFace: faceName(first.face),
    next: dartName(darts.at(-1).next),
    component: componentName(first.from.component),
    features: [...new Set(darts.flatMap((dart) => dart.drawnBy.map((path) => path.feature.id)))].sort((a, b) => a - b),
    length: measure.length(darts),
  };
}

export const segmentName = (a, b) => [a, b].sort(comparePoints).map(nameOf).join(' to ');

function describeFace(face, measure) {
  const boundary = face.darts.filter((dart) => dart.twin.face !== face);
  return {
    component: componentName(face.component),
    region: face.region ? regionName(face.region) : null,
    owner: face.owner?.id ?? null,
    class: face.class,
    depth: rules.ancestorsOf(face.component).length,
    area: measure.area([face]),
    // One shell, less simple holes, on exactly these segments: the only valid way to write the face.
    geometry: {
      segments: boundary.map((dart) => segmentName(dart.from.point, dart.to.point)).sort(),
      twiceArea: face.twiceArea,
      ringsAreSimple: true,
    },
  };
}

function describeRegion(region, regions, measure) {
  return {
    class: region.class,
    feature: oneOf(rules.possibleOwners(region)),
    parentFeature: oneOf(rules.possibleParentFeatures(region)),
    area: measure.area(region.faces),
    grossArea: measure.area(subtreeOf(region, regions).flatMap((member) => member.faces)),
    shoreline: measure.length(region.shore),
    childCount: regions.filter((other) => other.parent === region).length,
  };
}

function describePoint(feature, node) {
  const face = node.darts.length > 0 ? null : faceName(node.component.parentFace);
  return `${feature.id} at ${vertexName(node)} in ${face}`;
}
