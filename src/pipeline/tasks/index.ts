import type { AnyTaskKind } from '../run/execute.js';
import * as nest from './nest.js';
import * as read from './read.js';
import * as slab from './slab.js';
import * as snap from './snap.js';
import * as sort from './sort.js';
import * as write from './write.js';

/** Every kind of task, by name, for threads and workers. */
export const TASK_KINDS: Record<string, AnyTaskKind> = Object.fromEntries(
  Object.values({ ...read, ...sort, ...snap, ...slab, ...nest, ...write }).map((kind) => [kind.name, kind]),
);
