// npm run profile: clinic's flame and doctor pages for a build.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from './lib/packages.js';
import { generate } from '../dist/generate/generate.js';
import { CLI } from './lib/measure.js';
import { BENCH, inScratchFolder, OUT, positiveNumber, runBenchmark, toolPath, userPath } from './lib/setup.js';

function clinic(tool, args, folder) {
  const command = [toolPath('clinic/bin.js'), tool, '--open=false', '--dest', folder, '--', process.execPath, ...args];
  // NO_INSIGHT turns off clinic's usage reports, and its question about them.
  const env = { ...process.env, NO_INSIGHT: '1' };
  const { status } = spawnSync(process.execPath, command, { cwd: folder, env, stdio: ['ignore', 'ignore', 'inherit'] });
  const page = readdirSync(folder).find((name) => name.endsWith(`${tool}.html`));
  if (status !== 0 || !page) throw new Error(`clinic ${tool} failed.`);
  renameSync(join(folder, page), join(OUT, `${tool}.html`));
  console.log(`Wrote ${join(OUT, `${tool}.html`)}`);
}

await runBenchmark(
  new Command('npm run profile --')
    .description(
      'Write flame.html, from a build with all tasks on one thread so that the sweep shows, ' +
        'and doctor.html, from an ordinary threaded build.',
    )
    .argument('[file]', 'the input (default: generated data)')
    .option('--vertices <n>', 'the size of the generated data', positiveNumber, 5e6)
    .action((file, { vertices }) => {
      if (file && !existsSync(userPath(file))) throw new Error(`${file}: no such file.`);
      inScratchFolder((folder) => {
        const input = file ? userPath(file) : generate({ vertices, output: join(folder, 'generated.shp') }).output;
        clinic('flame', [join(BENCH, 'lib/inline-build.js'), input, folder], folder);
        clinic('doctor', [CLI, 'build', input, '-o', join(folder, 'threaded.gpkg'), '--quiet'], folder);
      });
    }),
);
