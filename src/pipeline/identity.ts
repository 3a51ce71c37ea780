/** What makes two builds the same: to skip an unchanged night, and to resume an interrupted one. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, resolve, sep } from 'node:path';
import { VERSION } from '../version.js';
import type { InputState } from './inputs.js';
import { flagName, type DataOptions, type RunOptions } from './options.js';

export interface Identity {
  version: string;
  options: Record<string, unknown>;
  files: { path: string; digest: string }[];
}

const digestOf = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex');

/** Checkpoints also depend on how the work was cut up. */
export async function identify(data: DataOptions, run: RunOptions, inputs: InputState): Promise<Identity> {
  const digests = await inputs.digests();
  return {
    version: VERSION,
    options: { ...data, memory: run.memory, jobs: run.jobs },
    files: inputs.files.map(({ path }, i) => ({ path, digest: digests[i] })),
  };
}

/** Why checkpoints made for `before` do not serve `now`, if they do not. */
export function describeChange(before: Identity, now: Identity): string | undefined {
  if (before.version !== now.version) return `the version changed from ${before.version} to ${now.version}`;
  const differs = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b);
  const options = Object.keys(now.options).filter((name) => differs(before.options[name], now.options[name]));
  if (options.includes('inputs')) return 'the list of inputs changed';
  if (options.length > 0) return `the options changed (${options.map(flagName).join(', ')})`;
  if (before.files.length !== now.files.length) return 'the list of input files changed';
  const file = now.files.find((entry, i) => differs(entry, before.files[i]));
  return file && `the input ${file.path} changed`;
}

/**
 * A result's fingerprint is `OUTLINE:CONTENT`. The outline needs no reading, so most changes are known before the
 * inputs have been hashed. Folders and file dates play no part; file names do, since they name the layers.
 */
export function outlineFingerprint(data: DataOptions, inputs: InputState): string {
  const isIn = (path: string, input: string): boolean => (resolve(path) + sep).startsWith(resolve(input) + sep);
  const files = inputs.files.map(({ path, size }) => [
    basename(path),
    size,
    data.land.some((land) => isIn(path, land)),
  ]);
  // An input that is not on disk ends in the name of a layer.
  const layersOf = (paths: string[]): string[] => paths.map((path) => (existsSync(path) ? '' : basename(path)));
  return `${digestOf([VERSION, { ...data, inputs: layersOf(data.inputs), land: layersOf(data.land) }, files])}:`;
}

export async function fingerprint(data: DataOptions, inputs: InputState): Promise<string> {
  return outlineFingerprint(data, inputs) + digestOf(await inputs.digests());
}
