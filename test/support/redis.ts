import { spawnSync } from 'node:child_process';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { startProcess, waitFor } from './cli.js';
import { describeIf } from './shared-data.js';

export const describeWithRedis = (name, suite) =>
  describeIf(spawnSync('redis-server', ['--version']).status === 0, 'install redis-server', name, suite);

function freePort() {
  const server = createServer();
  return new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    }),
  );
}

/** A Redis of the test's own, on loopback and with nothing saved. `flagsFor` gives further flags, from the port. */
export async function startRedis(folder, flagsFor = (port) => ['--port', port]) {
  const port = await freePort();
  let server;
  const redis = {
    port,
    url: `redis://127.0.0.1:${port}`,
    async start() {
      server = startProcess('redis-server', ['--bind', '127.0.0.1', '--save', '', '--dir', folder, ...flagsFor(port)]);
      await waitFor(() => server.stdout.includes('Ready to accept'));
    },
    async stop() {
      server.child.kill('SIGKILL');
      await server.ended;
    },
    command: (...args) => spawnSync('redis-cli', ['-p', port, ...args].map(String), { encoding: 'utf8' }).stdout.trim(),
  };
  onTestFinished(redis.stop);
  await redis.start();
  return redis;
}
