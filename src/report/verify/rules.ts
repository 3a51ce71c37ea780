/** What holds in every sound result, as queries that select the places where it does not. */

const HIERARCHIES = ['rings', 'components', 'regions'] as const;

export const CHECKS = ['integrity', 'references', 'euler', 'edge_cycles', ...HIERARCHIES, 'areas'] as const;
export type Check = (typeof CHECKS)[number];

export interface Rule {
  check: Check;
  /** What is wrong, if anything is selected. */
  fault: string;
  /** Selects one column that says where. */
  sql: string;
}

const rule = (check: Check, fault: string, sql: string): Rule => ({ check, fault, sql });

/** `rest` calls the table's row `r`. */
const rowsOf = (table: string, rest: string): string => `SELECT '${table} id ' || r.id FROM ${table} r ${rest}`;

/**
 * Sets what each row of `table` records against a sum over other rows, which `parts` selects as (id, amount).
 * Sorting the two together needs no index, and spills to disk.
 */
const totals = (table: string, recorded: string, parts: string, differ = 'recorded IS NOT total'): string =>
  `SELECT '${table} id ' || id FROM (
     SELECT id, max(recorded) AS recorded, total(amount) AS total
     FROM (SELECT id, ${recorded} AS recorded, 0 AS amount FROM ${table} UNION ALL SELECT id, NULL, amount FROM (${parts}))
     WHERE id IS NOT NULL GROUP BY id)
   WHERE ${differ}`;

/** Sums taken in another order differ in their last digits. A NULL differs from everything. */
const apart = (a: string, b: string): string => `(abs(${a} - ${b}) <= 1e-9 * abs(${b})) IS NOT TRUE`;

const BACKGROUND = "(SELECT value FROM run WHERE key = 'background')";
const NUMBERED = ['sources', 'features', 'nodes', 'edges', 'faces', ...HIERARCHIES, 'problems'];

/** By table, the table that each column refers to. `?` allows NULL, and `0` the outside. */
const REFERENCES: Record<string, Record<string, string>> = {
  features: { source_id: 'sources' },
  rings: { feature_id: 'features' },
  edges: { start_node: 'nodes', end_node: 'nodes', left_face: 'faces 0', right_face: 'faces 0' },
  edge_features: { edge_id: 'edges', feature_id: 'features' },
  point_features: { feature_id: 'features', node_id: 'nodes', face_id: 'faces 0 ?' },
  faces: { region_id: 'regions ?', feature_id: 'features ?' },
  regions: { feature_id: 'features ?', parent_feature_id: 'features ?' },
  problems: { feature_id: 'features ?', other_feature_id: 'features ?' },
};

/** Ids have no gaps, or another rule says so, which makes a reference a matter of range. */
function referenceRule([table, columns]: [string, Record<string, string>]): Rule {
  const cases = Object.entries(columns).map(([column, spec]) => {
    const [target, ...allowed] = spec.split(' ');
    const range = `${allowed.includes('0') ? 0 : 1} AND (SELECT coalesce(max(id), 0) FROM ${target})`;
    const fails = allowed.includes('?') ? 'IS FALSE' : 'IS NOT TRUE';
    return `WHEN (${column} BETWEEN ${range}) ${fails} THEN '${column} ' || quote(${column})`;
  });
  const sql = `SELECT CASE ${cases.join(' ')} END AS place FROM ${table} WHERE place IS NOT NULL`;
  return rule('references', `${table} refers to a row that does not exist`, sql);
}

const countRule = (table: string): Rule =>
  rule(
    'references',
    `${table} does not have the rows that the build wrote`,
    `SELECT found || ' rows, not ' || written FROM (SELECT count(*) AS found FROM ${table}),
       (SELECT value ->> '${table}' AS written FROM run WHERE key = 'counts') WHERE found <> written`,
  );

const numberingRule = (table: string): Rule =>
  rule(
    'references',
    `the ids of ${table} do not count from 1 without a gap`,
    `SELECT n || ' rows with ids from ' || low || ' to ' || high FROM (SELECT count(*) AS n FROM ${table}),
       (SELECT min(id) AS low FROM ${table}), (SELECT max(id) AS high FROM ${table}) WHERE low <> 1 OR high <> n`,
  );

const EULER = [
  rule(
    'euler',
    "Euler's formula fails: nodes - edges + faces is not the number of components",
    `SELECT printf('%d - %d + %d is not %d', v, e, f, c) FROM (SELECT (SELECT count(*) FROM nodes) AS v,
       (SELECT count(*) FROM edges) AS e, (SELECT count(*) FROM faces) AS f, (SELECT count(*) FROM components) AS c)
     WHERE v - e + f <> c`,
  ),
  rule(
    'euler',
    "Euler's formula fails in a component: nodes - edges + face_count is not 1",
    totals(
      'components',
      '1 - face_count',
      'SELECT component_id AS id, 1 AS amount FROM nodes UNION ALL SELECT component_id, -1 FROM edges',
    ),
  ),
  rule(
    'euler',
    "a node's degree is not its number of edge ends",
    totals(
      'nodes',
      'degree',
      'SELECT start_node AS id, 1 AS amount FROM edges UNION ALL SELECT end_node, 1 FROM edges',
    ),
  ),
];

const nextRule = (side: string, node: string): Rule =>
  rule(
    'edge_cycles',
    `next_${side} does not go on from the edge's ${node}, along the same face and in the same component`,
    rowsOf(
      'edges',
      `LEFT JOIN edges n ON n.id = abs(r.next_${side})
       WHERE n.id IS NULL OR n.component_id IS NOT r.component_id
          OR iif(r.next_${side} > 0, n.start_node, n.end_node) IS NOT r.${node}
          OR iif(r.next_${side} > 0, n.left_face, n.right_face) IS NOT r.${side}_face`,
    ),
  );

const sideRule = (side: string): Rule =>
  rule(
    'edge_cycles',
    `${side}_face is neither a face of the edge's component nor the face around it`,
    rowsOf(
      'edges',
      `WHERE r.component_id IS NOT (SELECT component_id FROM faces WHERE id = r.${side}_face)
         AND r.${side}_face IS NOT (SELECT coalesce(parent_face_id, 0) FROM components WHERE id = r.component_id)`,
    ),
  );

/** Together these make every subtree exactly its range of preorder. Depth alone rules out a cycle. */
function hierarchyRules(table: (typeof HIERARCHIES)[number]): Rule[] {
  return [
    rule(
      table,
      "depth or preorder does not follow from the parent's",
      rowsOf(
        table,
        `LEFT JOIN ${table} p ON p.id = r.parent_id
         WHERE iif(r.parent_id IS NULL, r.depth = 0, r.depth = p.depth + 1 AND r.preorder > p.preorder
                   AND r.preorder + r.descendant_count <= p.preorder + p.descendant_count) IS NOT TRUE`,
      ),
    ),
    rule(
      table,
      'preorder does not count from 1 without a gap or a repeat',
      `SELECT 'preorder ' || quote(preorder) FROM ${table} GROUP BY preorder
       HAVING count(*) > 1 OR (preorder BETWEEN 1 AND (SELECT count(*) FROM ${table})) IS NOT TRUE`,
    ),
    rule(
      table,
      "descendant_count is not the sum of the children's subtrees",
      totals(table, 'descendant_count', childrenOf(table, 'descendant_count + 1')),
    ),
    summaryRule(table, table, 'count', `SELECT depth, 1 AS amount FROM ${table}`),
  ];
}

const childrenOf = (table: string, amount: string): string =>
  `SELECT parent_id AS id, ${amount} AS amount FROM ${table} WHERE parent_id IS NOT NULL`;

/** `parts` selects (depth, amount). */
const summaryRule = (check: Check, hierarchy: string, column: string, parts: string): Rule =>
  rule(
    check,
    `depth_summary has the wrong ${column} of ${hierarchy}`,
    `SELECT 'depth ' || quote(depth)
     FROM (SELECT depth, ${column} AS recorded, 0 AS amount FROM depth_summary WHERE hierarchy = '${hierarchy}'
           UNION ALL SELECT depth, NULL, amount FROM (${parts}))
     GROUP BY depth HAVING ${apart('sum(recorded)', 'total(amount)')}`,
  );

const RING_RULES = [
  rule(
    'rings',
    'a ring is larger than its parent, or is a hole with no parent',
    // Each is measured on its own, and a square metre covers what rounding does to a sliver.
    rowsOf(
      'rings',
      'LEFT JOIN rings p ON p.id = r.parent_id WHERE r.area > p.area * 1.00001 + 1 OR (r.is_hole AND r.parent_id IS NULL)',
    ),
  ),
];

const COMPONENT_RULES = [
  rule(
    'components',
    'parent_face_id is not a face of the parent component',
    rowsOf(
      'components',
      `LEFT JOIN faces f ON f.id = r.parent_face_id
       WHERE f.component_id IS NOT r.parent_id OR f.id IS NOT r.parent_face_id`,
    ),
  ),
  rule(
    'components',
    "face_count is not the component's number of faces",
    totals('components', 'face_count', 'SELECT component_id AS id, 1 AS amount FROM faces'),
  ),
  rule(
    'components',
    "a face's depth is not its component's",
    rowsOf('faces', 'LEFT JOIN components c ON c.id = r.component_id WHERE (r.depth = c.depth) IS NOT TRUE'),
  ),
];

const REGION_RULES = [
  rule(
    'regions',
    'water and land do not alternate with depth',
    rowsOf('regions', `WHERE r.class IS NOT iif((r.depth % 2 = 0) = (${BACKGROUND} = 'land'), 'water', 'land')`),
  ),
  rule(
    'regions',
    "a face's class is not its region's",
    rowsOf('faces', `LEFT JOIN regions g ON g.id = r.region_id WHERE r.class IS NOT coalesce(g.class, ${BACKGROUND})`),
  ),
  rule(
    'regions',
    'child_count is not the number of children',
    totals('regions', 'child_count', childrenOf('regions', '1')),
  ),
];

const AREA_RULES = [
  ...['faces', 'rings'].map((table) =>
    rule('areas', 'an area is missing or negative', rowsOf(table, 'WHERE (r.area >= 0) IS NOT TRUE')),
  ),
  rule(
    'areas',
    "a region's area is not the sum of its faces'",
    totals('regions', 'area', 'SELECT region_id AS id, area AS amount FROM faces', apart('recorded', 'total')),
  ),
  rule(
    'areas',
    "a region's gross_area is not its area plus its children's gross_area",
    totals(
      'regions',
      'gross_area',
      `SELECT id, area AS amount FROM regions UNION ALL ${childrenOf('regions', 'gross_area')}`,
      apart('recorded', 'total'),
    ),
  ),
  summaryRule('areas', 'rings', 'area', 'SELECT depth, area AS amount FROM rings'),
  summaryRule('areas', 'components', 'area', 'SELECT depth, area AS amount FROM faces'),
  summaryRule('areas', 'regions', 'area', 'SELECT depth, area AS amount FROM regions'),
];

export const RULES: Rule[] = [
  ...[...NUMBERED, 'edge_features', 'point_features'].map(countRule),
  ...NUMBERED.map(numberingRule),
  ...Object.entries(REFERENCES).map(referenceRule),
  ...EULER,
  nextRule('left', 'end_node'),
  nextRule('right', 'start_node'),
  ...['left', 'right'].map(sideRule),
  ...HIERARCHIES.flatMap(hierarchyRules),
  ...RING_RULES,
  ...COMPONENT_RULES,
  ...REGION_RULES,
  ...AREA_RULES,
];
