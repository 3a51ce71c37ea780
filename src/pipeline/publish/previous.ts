/** Last night's result. */
import Database from 'better-sqlite3';
import { SkerryError } from '../../errors.js';
import { errorCode, errorMessage } from '../faults.js';
import { statIfThere } from '../files.js';
import type { Destination } from './destination.js';

/** The rows of a result's `run` table. */
export type RunRows = Record<string, string>;

const READ_TIMEOUT_MS = 1000;

export function readRunRows(db: Database.Database, schema = 'main'): RunRows {
  return Object.fromEntries(db.prepare(`SELECT key, value FROM ${schema}.run`).raw().all() as [string, string][]);
}

/**
 * The `run` rows of the result that is about to be replaced, or undefined if there is none.
 * Refuses a file that Skerry did not write, unless `overwrite` allows it.
 */
export function inspectPrevious({ label, path }: Destination, overwrite: boolean): RunRows | undefined {
  if (!statIfThere(path)) return undefined;
  let objection = 'was not written by skerry';
  try {
    const rows = readResult(path, true);
    if (rows) return rows;
  } catch (error) {
    const code = errorCode(error);
    if (code.startsWith('SQLITE_BUSY')) throw beingEdited(label);
    if (error instanceof SkerryError) objection = `cannot be understood (${error.message})`;
    else if (code !== 'SQLITE_NOTADB') objection = `is damaged or unreadable (${errorMessage(error)})`;
  }
  if (overwrite) return undefined;
  throw new SkerryError(`${label} exists and ${objection}; choose another output, or replace it with --overwrite`);
}

export const beingEdited = (label: string): SkerryError =>
  new SkerryError(`${label} is locked by a program that is editing it; finish there, then run the same command again`);

function readResult(path: string, readonly: boolean): RunRows | undefined {
  const db = new Database(path, { readonly, fileMustExist: true, timeout: READ_TIMEOUT_MS });
  try {
    const tables = db.prepare('SELECT name FROM sqlite_schema').pluck().all();
    if (!['run', 'depth_summary', 'edge_features'].every((table) => tables.includes(table))) return undefined;
    return readRunRows(db);
  } catch (error) {
    // An editor died in mid-transaction. Only a writer can roll its journal back.
    if (readonly && errorCode(error) === 'SQLITE_READONLY_ROLLBACK') return readResult(path, false);
    throw error;
  } finally {
    db.close();
  }
}
