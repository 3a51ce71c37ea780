import type { Command } from 'commander';
import { printWarning } from '../messages.js';
import { print, printLines, unusedQuietOption } from '../reading.js';

const HELP = `
Features are matched by key if both results were built with the same --id-field, and otherwise by geometry.

Examples:
  skerry diff yesterday.gpkg water.gpkg
  skerry diff yesterday.gpkg water.gpkg --json`;

export function addDiffCommand(program: Command): void {
  program
    .command('diff')
    .description('list the features added, removed, reshaped or under a new parent, and the change in counts by depth')
    .argument('<old>', 'the earlier result')
    .argument('<new>', 'the later result')
    .option('--json', 'print the changes as JSON')
    .addOption(unusedQuietOption())
    .addHelpText('after', HELP)
    .action(run);
}

async function run(oldPath: string, newPath: string, { json }: { json?: boolean }): Promise<void> {
  const { withDiff } = await import('../../report/diff/diff.js');
  const { describeDiff, diffAsJson } = await import('../../report/diff/describe.js');
  await withDiff(oldPath, newPath, (diff) => {
    diff.warnings.forEach(printWarning);
    return json ? print(diffAsJson(diff)) : printLines(describeDiff(diff));
  });
}
