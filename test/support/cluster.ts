import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { waitFor } from './cli.js';
import { fault, nightly, startForTest } from './nightly.js';
import { startRedis } from './redis.js';

/** Starts `skerry worker`, and waits until it is ready. */
export async function startWorker(flags, env = {}) {
  const worker = startForTest(['worker', '--jobs', 1, ...flags], { env });
  await waitFor(() => worker.stderr.includes('is ready') || worker.status !== undefined);
  expect(worker.stderr).toContain('is ready');
  return worker;
}

/** A `nightly` whose builds go through a Redis of its own. */
export async function cluster(folder) {
  const night = nightly(folder);
  const redis = await startRedis(folder);
  const work = join(folder, 'work');
  const queued = ['--queue', redis.url, '--work-dir', work];
  const worker = (flags = [], env = {}) => startWorker(['--queue', redis.url, ...flags], env);
  return {
    ...night,
    redis,
    work,
    queued,
    worker,
    /** A worker, and a build whose sweep it has taken and will not finish until `go` is called. */
    async stuck(flags = []) {
      const pause = fault(folder, '^sweep', 'pause');
      const holder = await worker([], pause.env);
      const build = night.start([...queued, ...flags]);
      await pause.reached();
      return { holder, build, go: pause.go };
    },
    /** Only the workers' own notices may stay in Redis. */
    async expectTidy() {
      const leftovers = () => redis.command('keys', '*').replace(/^skerry:workers.*\n?/gm, '');
      await waitFor(() => leftovers() === '', 20_000).catch(() => {});
      expect([leftovers(), readdirSync(work)]).toEqual(['', []]);
    },
  };
}
