// npm run bench:geometry: how each algorithm of skerry/geometry grows with its input, in processor time.
import { spawnSync } from 'node:child_process';
import { Argument, Command, Option } from './lib/packages.js';
import { GEOMETRY_CASES, paperArrangement } from './lib/geometry-cases.js';
import { count, printTable, saveResults } from './lib/report.js';
import { positiveNumber, runBenchmark } from './lib/setup.js';

const SIZES = [1e3, 1e4, 1e5, 1e6];
const PAPER = 'paper';
/** Runs are repeated until the compiler has warmed up, unless they are so long that it hardly matters. */
const LEAST_RUNS = 8;
const LEAST_MILLISECONDS = 500;
const MOST_MILLISECONDS = 6000;

const milliseconds = (value) => `${count(Number(value.toPrecision(2)))} ms`;

/** The quickest run. It counts the collector's and the compiler's threads too. */
function measure(run) {
  let [best, total] = [Infinity, 0];
  for (let runs = 0; total < (runs < LEAST_RUNS ? MOST_MILLISECONDS : LEAST_MILLISECONDS); runs++) {
    const before = process.cpuUsage();
    run();
    const { user, system } = process.cpuUsage(before);
    const spent = (user + system) / 1000;
    // Some systems count in ticks, and may see none pass.
    if (spent > 0) best = Math.min(best, spent);
    total += spent;
  }
  return best;
}

/** A process of its own keeps one case's garbage out of the next one's time. */
function measureApart(name, size) {
  const args = ['--max-old-space-size=4096', import.meta.filename, '--one', name, '--max', String(size)];
  const child = spawnSync(process.execPath, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
  if (child.status !== 0) throw new Error(`${name} failed at ${count(size)} vertices`);
  return Number(child.stdout);
}

function runCase(name, max) {
  const { largest = Infinity } = GEOMETRY_CASES[name];
  console.error(name);
  const runs = SIZES.filter((size) => size <= Math.min(max, largest));
  return { name, runs: runs.map((size) => ({ size, milliseconds: measureApart(name, size) })) };
}

/** The k of n^k that fits best, by least squares on the logarithms. */
function exponent(runs) {
  if (runs.length < 2) return '';
  const sum = (term) => runs.reduce((total, run) => total + term(run), 0);
  const middle = sum(({ size }) => Math.log(size)) / runs.length;
  const offset = ({ size }) => Math.log(size) - middle;
  return (sum((run) => offset(run) * Math.log(run.milliseconds)) / sum((run) => offset(run) ** 2)).toFixed(2);
}

function printGrowth(results) {
  const row = ({ name, runs }) => [
    GEOMETRY_CASES[name].title,
    GEOMETRY_CASES[name].bound,
    ...SIZES.map((_, i) => (runs[i] ? milliseconds(runs[i].milliseconds) : '')),
    exponent(runs),
  ];
  printTable(['case', 'bound', ...SIZES.map(count), 'exponent'], results.map(row));
}

function runPaperArrangement(surface) {
  const build = paperArrangement(surface);
  const { vertices, edges, trapezoids } = build();
  const sizes = { vertices: vertices.length, edges: edges.length, trapezoids: trapezoids.length };
  return { name: `${PAPER}-${surface}`, surface, ...sizes, milliseconds: measure(build) };
}

function printArrangements(results) {
  const row = (run) => [
    run.surface,
    ...[run.vertices, run.edges, run.trapezoids].map(count),
    milliseconds(run.milliseconds),
  ];
  printTable(['arrangement', 'vertices', 'edges', 'trapezoids', 'time'], results.map(row));
}

const NAMES = [...Object.keys(GEOMETRY_CASES), PAPER];

await runBenchmark(
  new Command('npm run bench:geometry --')
    .description("Time the geometry library from 1,000 vertices up, and on an arrangement of Goldwasser's size.")
    .addArgument(new Argument('[cases...]', 'which to run (default: all)').choices(NAMES))
    .option('--max <vertices>', 'skip larger inputs', positiveNumber, SIZES.at(-1))
    .addOption(new Option('--one <case>').hideHelp())
    .action((chosen, { max, one }) => {
      if (one) return console.log(String(measure(GEOMETRY_CASES[one].prepare(max))));
      const names = chosen.length > 0 ? chosen : NAMES;
      const growth = names.filter((name) => name !== PAPER).map((name) => runCase(name, max));
      const arrangements = names.includes(PAPER) ? ['plane', 'sphere'].map(runPaperArrangement) : [];
      if (growth.length > 0) printGrowth(growth);
      if (arrangements.length > 0) printArrangements(arrangements);
      saveResults('geometry', [...growth, ...arrangements]);
    }),
);
