/** Describes a built database in the oracle's terms, and lists where the two differ. */
import { inspect, isDeepStrictEqual } from 'node:util';
import { Allowed, segmentName } from './index.js';
import { nameOf, segmentsOf, twiceArea } from './snap-round.js';

/** The paths of a GeoPackage line string or polygon, as arrays of [x, y]. */
export function readPaths(blob) {
  let offset = 8 + [0, 32, 48, 48, 64][(blob[3] >> 1) & 7];
  const view = new DataView(blob.buffer, blob.byteOffset, blob.length);
  const little = blob[offset++] === 1;
  const integer = () => view.getUint32((offset += 4) - 4, little);
  const double = () => view.getFloat64((offset += 8) - 8, little);
  const path = () => Array.from({ length: integer() }, () => [double(), double()]);
  const type = integer();
  if (type !== 2 && type !== 3) throw new Error(`Expected a line string or a polygon, but got WKB type ${type}.`);
  return Array.from({ length: type === 2 ? 1 : integer() }, path);
}

export function describeDatabase(db, precision) {
  const all = (table) => db.prepare(`SELECT * FROM ${table}`).all();
  const toCells = (point) => point.map((value) => BigInt(Math.round(value / precision)));
  const pathsOf = (row) => readPaths(row.geom).map((path) => path.map(toCells));
  const area = (value) => value / precision ** 2;

  const edges = all('edges').flatMap((edge) => {
    const [path] = pathsOf(edge);
    return [
      { ...edge, path, from: edge.start_node, face: edge.left_face, next: edge.next_left },
      {
        ...edge,
        id: -edge.id,
        path: path.toReversed(),
        from: edge.end_node,
        face: edge.right_face,
        next: edge.next_right,
      },
    ];
  });
  const [nodes, faces, rings, problems] = ['nodes', 'faces', 'rings', 'problems'].map(all);
  const node = names(nodes, (row) => nameOf(toCells([row.x, row.y])));
  const edge = names(edges, ({ path }) => `${nameOf(path[0])}>${nameOf(path[1])}`);
  const firstOf = (rows, name) => rows.map((row) => name(row.id)).sort()[0];
  const boundedFace = names(faces, ({ id }) => firstOf(where(edges, 'face', id), edge));
  const face = (id) => (id === 0 ? 'outside' : boundedFace(id));
  const region = names(all('regions'), ({ id }) => firstOf(where(faces, 'region_id', id), face));
  const ring = names(rings, (row) => `${row.feature_id}/${row.ring_index}`);
  const component = names(all('components'), ({ id }) => {
    const places = where(nodes, 'component_id', id).map((row) => toCells([row.x, row.y]));
    places.push(...where(edges, 'component_id', id).flatMap((row) => row.path));
    return nameOf(places.reduce((a, b) => (b[0] < a[0] || (b[0] === a[0] && b[1] < a[1]) ? b : a)));
  });
  const edgeFeatures = db.prepare('SELECT feature_id FROM edge_features WHERE edge_id = abs(?) ORDER BY 1').pluck();
  const polygonFeatures = new Set(db.prepare(POLYGON_FEATURES).pluck().all());

  return {
    nodes: byName(nodes, node, (row) => ({ degree: row.degree, component: component(row.component_id) })),
    edges: byName(edges, edge, (row) => ({
      path: row.path.map(nameOf).join(),
      from: node(row.from),
      leftFace: face(row.face),
      next: edge(row.next),
      component: component(row.component_id),
      features: edgeFeatures.all(row.id),
      length: row.length / precision,
    })),
    faces: byName(faces, face, (row) => ({
      component: component(row.component_id),
      region: region(row.region_id),
      owner: row.feature_id,
      class: row.class,
      depth: row.depth,
      area: area(row.area),
      geometry: describePolygon(pathsOf(row)),
    })),
    components: hierarchy(all('components'), component, (row) => ({
      parentFace: face(row.parent_face_id),
      faceCount: row.face_count,
    })),
    rings: hierarchy(rings, ring, (row) => ({ isHole: row.is_hole, area: area(row.area) })),
    regions: hierarchy(all('regions'), region, (row) => ({
      class: row.class,
      feature: row.feature_id,
      parentFeature: row.parent_feature_id,
      area: area(row.area),
      grossArea: area(row.gross_area),
      shoreline: row.shoreline / precision,
      childCount: row.child_count,
    })),
    points: [
      ...new Set(
        all('point_features').map((row) => `${row.feature_id} at ${node(row.node_id)} in ${face(row.face_id)}`),
      ),
    ].sort(),
    overlaps: where(problems, 'kind', 'overlap')
      .map((row) => [row.feature_id, row.other_feature_id].sort((a, b) => a - b).join(' '))
      .sort(),
    degenerateRings: where(problems, 'kind', 'degenerate')
      .map((row) => row.feature_id)
      .filter((id) => polygonFeatures.has(id))
      .sort((a, b) => a - b),
  };
}

/** Scenes give a `cover` attribute to polygons alone. */
const POLYGON_FEATURES = "SELECT id FROM features WHERE json_extract(attributes, '$.cover') IN ('land', 'water')";

const where = (rows, column, value) => rows.filter((row) => row[column] === value);

function names(rows, name) {
  const byId = new Map(rows.map((row) => [row.id, name(row)]));
  return (id) => (id === null ? null : (byId.get(id) ?? `unknown id ${id}`));
}

function byName(rows, name, describe) {
  const described = {};
  for (const row of rows) described[name(row.id)] = name(row.id) in described ? 'two rows' : describe(row);
  return described;
}

function hierarchy(rows, name, describe) {
  return byName(rows, name, (row) => ({
    parent: name(row.parent_id),
    depth: row.depth,
    subtree: rows
      .filter(({ preorder }) => preorder >= row.preorder && preorder <= row.preorder + row.descendant_count)
      .map(({ id }) => name(id))
      .sort(),
    ...describe(row),
  }));
}

function describePolygon(rings) {
  const [shell, ...holes] = rings.map(twiceArea).map((area) => (area < 0n ? -area : area));
  return {
    segments: rings.flatMap((ring) => segmentsOf(ring).map(([a, b]) => segmentName(a, b))).sort(),
    twiceArea: holes.reduce((rest, hole) => rest - hole, shell),
    ringsAreSimple: rings.every((ring) => new Set(ring.map(nameOf)).size === ring.length - 1),
  };
}

export function differences(actual, expected, place = '') {
  const isRecord = (value) => value?.constructor === Object;
  if (isRecord(actual) && isRecord(expected)) {
    const keys = Object.keys({ ...expected, ...actual });
    return keys.flatMap((key) => differences(actual[key], expected[key], `${place}[${key}]`));
  }
  if (expected instanceof Allowed ? expected.accepts(actual) : isDeepStrictEqual(actual, expected)) return [];
  const show = (value) =>
    inspect(value instanceof Allowed ? value.expected : value, { depth: 0, breakLength: Infinity });
  return [`${place} is ${show(actual)}, but should be ${show(expected)}`];
}
