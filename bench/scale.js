// npm run bench:scale: time and memory as generated data grow tenfold, along the sweep line and across it.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Database, Command, Option } from './lib/packages.js';
import { generate } from '../dist/generate/generate.js';
import { measureBuild } from './lib/measure.js';
import { plotScaling } from './lib/plot.js';
import { count, megabytes, printTable, save, saveResults, seconds, times } from './lib/report.js';
import { inScratchFolder, positiveNumber, runBenchmark } from './lib/setup.js';

const SMALLEST = 100_000;
const CLASSES = ['--land-where', 'level % 2 = 1', '--background', 'water'];

const RIGHT_PARENTS = `
  SELECT count(*) FROM rings r
  JOIN features f ON f.id = r.feature_id
  LEFT JOIN rings p ON p.id = r.parent_id
  LEFT JOIN features pf ON pf.id = p.feature_id
  WHERE coalesce(pf.attributes ->> 'id', -1) = f.attributes ->> 'parent_id' AND r.depth + 1 = f.attributes ->> 'level'`;

function countRightParents(path) {
  const db = new Database(path, { readonly: true });
  try {
    return db.prepare(RIGHT_PARENTS).pluck().get();
  } finally {
    db.close();
  }
}

function runAt(layout, vertices, memory) {
  console.error(`${layout}: ${count(vertices)} vertices`);
  return inScratchFolder((folder) => {
    const { output: input, rings } = generate({ vertices, layout, output: join(folder, 'in.shp') });
    const output = join(folder, 'out.gpkg');
    const run = { layout, vertices, rings, ...measureBuild(input, output, [...CLASSES, '--memory', memory]) };
    if (run.failure) return run;
    return { ...run, rightParents: countRightParents(output), outputMegabytes: statSync(output).size / 2 ** 20 };
  });
}

function print(runs) {
  const row = (run, i) => [
    run.layout,
    count(run.vertices),
    run.failure ?? seconds(run.seconds),
    run.vertices === 10 * runs[i - 1]?.vertices ? times(run.seconds / runs[i - 1].seconds) : '',
    megabytes(run.megabytes),
    megabytes(run.outputMegabytes),
    `${count(run.rightParents ?? 0)} of ${count(run.rings)}`,
  ];
  printTable(['layout', 'vertices', 'wall time', 'over a tenth', 'peak RSS', 'output', 'right parents'], runs.map(row));
}

await runBenchmark(
  new Command('npm run bench:scale --')
    .description('Build generated data from 100,000 vertices up, check every parent, and plot time and memory.')
    .option('--max <vertices>', 'the largest size', positiveNumber, 1e8)
    .option('--memory <size>', "the builds' --memory", '512MB')
    .addOption(
      new Option('--layout <layouts...>', 'how the data grow')
        .choices(['along', 'across', 'square'])
        .default(['along', 'across']),
    )
    .action(({ max, memory, layout: layouts }) => {
      const sizes = [];
      for (let vertices = SMALLEST; vertices < max; vertices *= 10) sizes.push(vertices);
      const runs = layouts.flatMap((layout) => [...sizes, max].map((vertices) => runAt(layout, vertices, memory)));
      print(runs);
      saveResults('scale', runs);
      const finished = runs.filter((run) => !run.failure);
      if (finished.length > 0) save('scale.svg', plotScaling(finished, memory));
      if (runs.some((run) => run.rightParents !== run.rings)) process.exitCode = 1;
    }),
);
