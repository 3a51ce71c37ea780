import { InvalidArgumentError, Option } from 'commander';
import { UsageError } from '../errors.js';

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function toNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

const QUEUE_VARIABLE = 'SKERRY_QUEUE';

/** The environment is the place for a URL with a password: other users can read a command line. */
export const queueOption = (description: string): Option =>
  new Option('--queue [url]', description).env(QUEUE_VARIABLE);

/** `true` is a `--queue` without a URL. An empty variable counts as unset. */
export function queueUrl(flag: string | true | undefined): string | undefined {
  if (flag !== true) return flag === '' && process.env[QUEUE_VARIABLE] === '' ? undefined : flag;
  if (process.env[QUEUE_VARIABLE]) return process.env[QUEUE_VARIABLE];
  throw new UsageError(`give a Redis URL with --queue, or in the environment variable ${QUEUE_VARIABLE}`);
}
