import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const CLI = resolve(import.meta.dirname, '../../dist/cli/main.js');

/** Starts a program. `stdout` and `stderr` grow as it runs, and `ended` resolves to them and its status. */
export function startProcess(command, args, { input = undefined, env = {}, cwd = undefined } = {}) {
  const child = spawn(command, args.map(String), { cwd, env: { ...process.env, ...env } });
  const running = { child, stdout: '', stderr: '', status: undefined, signal: undefined, ended: undefined };
  child.stdout.setEncoding('utf8').on('data', (text) => (running.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (running.stderr += text));
  child.stdin.on('error', () => {}).end(input);
  running.ended = new Promise((done, fail) => {
    child.on('error', fail).on('close', (status, signal) => done(Object.assign(running, { status, signal })));
  });
  return running;
}

export const startSkerry = (args, options = {}) => startProcess(process.execPath, [CLI, ...args], options);

/** Runs the command line to its end: `{ status, stdout, stderr }`. */
export const skerry = (args, options = {}) => startSkerry(args, options).ended;

export async function waitFor(condition, timeout = 60_000) {
  for (const deadline = Date.now() + timeout; !(await condition()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${condition}`);
  }
}
