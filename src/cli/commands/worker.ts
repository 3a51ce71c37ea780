import type { Command } from 'commander';
import type { WorkerOptions } from '../../pipeline/queue/worker.js';
import { queueOption, queueUrl, toNumber } from '../arguments.js';
import { tuneEngine } from '../engine.js';
import { printLine, printWarning } from '../messages.js';
import { untilInterrupted } from '../signals.js';

const EXAMPLES = `
Examples:
  skerry worker --queue redis://queue.example:6379
  SKERRY_QUEUE=rediss://:PASSWORD@queue.example:6380 skerry worker --work-dir /mnt/skerry --memory 4GB`;

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .description('run the tasks of builds that use --queue, until stopped')
    .addOption(queueOption('the Redis server to take tasks from'))
    .option('--work-dir <dir>', "where this machine has the builds' --work-dir (default: the same path)")
    .option('--memory <size>', 'for the whole process, threads included (default: 512MB)')
    .option('--jobs <n>', 'tasks at a time (default: as many as the cores and --memory allow)', toNumber)
    .option('-q, --quiet', 'print only warnings')
    .addHelpText('after', EXAMPLES)
    .action(async ({ quiet, ...flags }: WorkerOptions & { quiet?: boolean }) => {
      const options = { ...flags, queue: queueUrl(flags.queue || true)! };
      tuneEngine(flags.jobs);
      await untilInterrupted('its tasks go to other workers', async (signal) => {
        const { runWorker } = await import('../../pipeline/queue/worker.js');
        await runWorker(options, { signal, log: quiet ? () => {} : printLine, warn: printWarning });
      });
    });
}
