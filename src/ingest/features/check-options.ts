/** Holds the options that name fields against the fields there are. */
import { SkerryError } from '../../errors.js';
import type { InputOptions } from '../plan.js';
import { Condition } from './condition.js';
import { describeDoubtfulWater } from './doubtful-water.js';
import type { FeatureTally } from './feature-spool.js';
import { findField } from './fields.js';

function fieldsOf(flag: string, sql: string | undefined): [string, string][] {
  if (sql === undefined) return [];
  const condition = new Condition(flag, sql);
  condition.close();
  return condition.fields.map((field) => [flag, field]);
}

/** Refuses a field that no layer has. A layer's fields are null until it has been read. */
export function checkFields(options: InputOptions, layers: (string[] | null)[]): void {
  const wanted = [...fieldsOf('--where', options.where), ...fieldsOf('--land-where', options.landWhere)];
  if (options.idField !== undefined) wanted.push(['--id-field', options.idField]);
  if (layers.includes(null)) return;
  const unknown = wanted.find(([, field]) => layers.every((fields) => findField(fields!, field) < 0));
  if (!unknown) return;
  const real = [...new Set(layers.flat())];
  throw new SkerryError(
    `${unknown[0]} names the field "${unknown[1]}", which no layer has; ` +
      (real.length > 0 ? `the fields are ${real.join(', ')}` : 'they have no fields at all'),
  );
}

export function warnOfIdleFilters(
  options: InputOptions,
  tallies: FeatureTally[],
  warn: (message: string) => void,
): void {
  if (options.where !== undefined && tallies.every((tally) => tally.kept === 0)) {
    warn(`--where ${JSON.stringify(options.where)} matched no feature, so the result is empty`);
  } else if (options.landWhere !== undefined && tallies.every((tally) => tally.matchedLand === 0)) {
    warn(`--land-where ${JSON.stringify(options.landWhere)} matched no feature`);
  }
  const doubt = describeDoubtfulWater(
    tallies.map((tally) => tally.doubtful),
    options.where,
  );
  if (doubt) warn(doubt);
}
