import type { Command } from 'commander';
import { SkerryError } from '../../errors.js';
import { printJson, printLines, readingCommand } from '../reading.js';

const HELP = `
Exits with status 1 if anything is broken.

Examples:
  skerry verify lakes.gpkg
  skerry verify lakes.gpkg --memory 128MB --json`;

export function addVerifyCommand(program: Command): void {
  readingCommand(program, 'verify', "check a result's integrity, topology, hierarchies and area sums", HELP)
    .option('--memory <size>', 'for the whole process, threads included (default: 512MB)')
    .option('--json', 'print the findings as JSON')
    .action(run);
}

async function run(path: string, { memory, json }: { memory?: string; json?: boolean }): Promise<void> {
  const { resolveMemory } = await import('../../pipeline/options.js');
  const { brokenChecks, describeVerdict, verify } = await import('../../report/verify/verify.js');
  const verdict = await verify(path, resolveMemory(memory));
  await (json ? printJson(verdict) : printLines(describeVerdict(verdict)));
  if (verdict.ok) return;
  throw new SkerryError(`${path} is broken (${brokenChecks(verdict).join(', ')}); build it again with --force`);
}
