/** The entry point of a worker thread. It runs one task at a time. */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { SkerryError } from '../../errors.js';
import { packError, type PackedError } from '../faults.js';
import type { FinishedTask } from './checkpoint.js';
import { CHORES, type ChoreRequest } from './chores.js';
import { executeTask, type AnyTaskKind, type TaskRequest } from './execute.js';

export interface ThreadSetup {
  /** The URL of the module that exports `TASK_KINDS`. */
  kindsModule: string;
  /** The process's memory budget. */
  budget: number;
}

export type ThreadRequest = { task: TaskRequest } | { chore: ChoreRequest };
export type ThreadMessage = { progress: number } | { warning: string } | { value: unknown } | { error: PackedError };

const PROGRESS_INTERVAL_MS = 50;

const { kindsModule } = workerData as ThreadSetup;
const { TASK_KINDS } = (await import(kindsModule)) as { TASK_KINDS: Record<string, AnyTaskKind> };
const send = (message: ThreadMessage): void => parentPort!.postMessage(message);

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc') as (options: { type: 'minor' }) => void;
/** Frees a task's dead buffers. A full collection would also throw away compiled code. */
const collectYoungGarbage = (): void => gc({ type: 'minor' });

function runTask(request: TaskRequest): Promise<FinishedTask> {
  const kind = Object.hasOwn(TASK_KINDS, request.kind) ? TASK_KINDS[request.kind] : undefined;
  if (!kind || (request.remote && kind.place !== 'anywhere')) {
    throw new SkerryError(`refused an invalid task: "${request.kind}" is not a kind that can run here`);
  }
  let lastReport = performance.now();
  return executeTask(kind, request, {
    warn: (warning) => send({ warning }),
    progress(share) {
      if (performance.now() - lastReport < PROGRESS_INTERVAL_MS) return;
      lastReport = performance.now();
      send({ progress: share });
    },
  });
}

parentPort!.on('message', async (request: ThreadRequest) => {
  try {
    const value = 'task' in request ? runTask(request.task) : CHORES[request.chore.name](request.chore.input as never);
    send({ value: await value });
  } catch (error) {
    send({ error: packError(error) });
  }
  setImmediate(collectYoungGarbage);
});
