// node inline-build.js INPUT FOLDER: a default build with every task on the main thread, the only one clinic flame samples.
import { join } from 'node:path';
import { planMemory } from '../../dist/pipeline/budget.js';
import { resolveOptions } from '../../dist/pipeline/options.js';
import { InlineRunner } from '../../dist/pipeline/run/inline-runner.js';
import { runStages } from '../../dist/pipeline/stages.js';

const [input, folder] = process.argv.slice(2);
const [workDir, outputFile] = [join(folder, 'work'), join(folder, 'inline.gpkg')];
const warn = console.warn;
const { data, run } = resolveOptions({ inputs: input, output: outputFile });
const { jobs, taskMemory } = planMemory(run, warn);
const runner = new InlineRunner(workDir, taskMemory, warn);
await runStages({ options: data, runner, workDir, outputFile, parallelism: jobs, taskMemory, warn });
