/** How work is cut into tasks. None of this changes a row of the result. */
import { MB } from './budget.js';

/** Several tasks a thread even out their lengths. */
const TASKS_PER_THREAD = 4;

/** Smaller tasks cost more than they save; larger ones lose too much when a build is killed. */
export const bytesPerTask = (total: number, parallelism: number): number =>
  Math.ceil(Math.max(4 * MB, Math.min(256 * MB, total / (TASKS_PER_THREAD * parallelism))));

/** For a pass over all vertices. */
export const tasksForVertices = (vertices: number, parallelism: number): number =>
  Math.max(1, Math.min(Math.ceil(vertices / 250_000), TASKS_PER_THREAD * parallelism));

export interface IdRange {
  first: number;
  count: number;
}

/** Cuts the ids from 1 to `total` into just so many ranges, of which some may be empty. */
export function splitEvenly(total: number, parts: number): IdRange[] {
  const end = (part: number): number => Math.floor((total * part) / parts);
  return Array.from({ length: parts }, (_, part) => ({ first: end(part) + 1, count: end(part + 1) - end(part) }));
}
