// npm run bench:shapes: each hard shape at a tenth of its size and in full. Linear time gives a ratio near 10.
import { join } from 'node:path';
import { Argument, Command } from './lib/packages.js';
import { writeShapefile } from '../dist/generate/shapefile-writer.js';
import { HARD_SHAPES } from './lib/hard-shapes.js';
import { measureBuild } from './lib/measure.js';
import { count, megabytes, printTable, saveResults, seconds, times } from './lib/report.js';
import { inScratchFolder, positiveNumber, runBenchmark } from './lib/setup.js';

const LEAST_SIZE = 100;
const LAYOUT = { type: 'polygon', fields: [{ name: 'id', type: 'integer', width: 9 }] };

function* numbered(polygons) {
  let id = 0;
  for (const parts of polygons) yield { parts, attributes: { id: id++ } };
}

function runAt(shape, size, { memory, timeout }) {
  console.error(`${count(size)} ${shape.unit}`);
  const run = inScratchFolder((folder) => {
    const input = join(folder, 'in.shp');
    writeShapefile(input, LAYOUT, numbered(shape.polygons(size)));
    return measureBuild(input, join(folder, 'out.gpkg'), ['--memory', memory, ...(shape.flags ?? [])], timeout);
  });
  if (run.failure) return { size, ...run };
  const wrong = Object.entries({ ...shape.counts(size), problems: 0 })
    .filter(([table, expected]) => run.counts[table] !== expected)
    .map(([table, expected]) => `${run.counts[table]} ${table}, not ${expected}`);
  return { size, ...run, failure: wrong.join('; ') || undefined };
}

function runShape(name, options) {
  const shape = HARD_SHAPES[name];
  const size = Math.max(LEAST_SIZE, Math.round((shape.size * options.scale) / 10));
  return { name, tenth: runAt(shape, size, options), full: runAt(shape, 10 * size, options) };
}

await runBenchmark(
  new Command('npm run bench:shapes --')
    .description('Build inputs of awkward shapes at two sizes, and check their counts.')
    .addArgument(new Argument('[shapes...]', 'which to run (default: all)').choices(Object.keys(HARD_SHAPES)))
    .option('--scale <factor>', 'multiply every size by this', positiveNumber, 1)
    .option('--memory <size>', "the builds' --memory", '512MB')
    .option('--timeout <seconds>', 'give up on a build after this long', positiveNumber, 600)
    .action((names, options) => {
      const results = (names.length > 0 ? names : Object.keys(HARD_SHAPES)).map((name) => runShape(name, options));
      const row = ({ name, tenth, full }) => [
        `${count(full.size)} ${HARD_SHAPES[name].unit}`,
        seconds(tenth.seconds),
        seconds(full.seconds),
        times(full.seconds / tenth.seconds),
        megabytes(full.megabytes),
        tenth.failure ?? full.failure ?? 'right',
      ];
      printTable(['shape', 'a tenth', 'in full', 'ratio', 'peak RSS', 'counts'], results.map(row));
      saveResults('shapes', results);
      if (results.some(({ tenth, full }) => tenth.failure || full.failure)) process.exitCode = 1;
    }),
);
