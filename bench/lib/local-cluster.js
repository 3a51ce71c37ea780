import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { CLI } from './measure.js';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Calls `use` with the URL of a Redis on loopback that has `count` workers of one job each. */
export async function withLocalCluster(count, use) {
  const children = [];
  const start = (command, args, stream, ready) =>
    new Promise((resolve, reject) => {
      const child = spawn(command, args);
      children.push(child);
      // Nobody reads the log after that, and a full pipe would stop the child.
      child[stream].on('data', (text) => String(text).includes(ready) && resolve(child[stream].destroy()));
      child.on('error', reject).on('exit', () => reject(new Error(`${command} did not start`)));
    });
  try {
    const port = await freePort();
    const url = `redis://127.0.0.1:${port}`;
    await start('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', ''], 'stdout', 'Ready to accept');
    for (let i = 0; i < count; i++) {
      await start(process.execPath, [CLI, 'worker', '--queue', url, '--jobs', 1], 'stderr', 'is ready');
    }
    return await use(url);
  } finally {
    for (const child of children) child.kill('SIGKILL');
  }
}
