/** Holds the options that name fields against the fields there are. */
import { SkerryError } from '../../errors.js';
import { listNames } from '../layers.js';
import type { InputOptions, Source } from '../plan.js';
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

/** Tells whether a layer has none of the fields that `--where` names. */
export function whereEscape({ where }: InputOptions): (fields: string[]) => boolean {
  const wanted = fieldsOf('--where', where);
  return (fields) => wanted.length > 0 && wanted.every(([, field]) => findField(fields, field) < 0);
}

/** `filtered` are those of `all` that `--where` applied to, and `whole` the sources it did not. */
export function warnOfFilters(
  { where, landWhere }: InputOptions,
  all: FeatureTally[],
  filtered: FeatureTally[],
  whole: Source[],
  warn: (message: string) => void,
): void {
  if (whole.length > 0) {
    warn(`${listNames(whole.map(({ label }) => label))}: kept whole, having no field that --where names`);
  }
  const isEmpty = all.every((tally) => tally.kept === 0);
  if (where !== undefined && filtered.every((tally) => tally.kept === 0)) {
    warn(`--where ${JSON.stringify(where)} matched no feature${isEmpty ? ', so the result is empty' : ''}`);
  }
  if (landWhere !== undefined && !isEmpty && all.every((tally) => tally.matchedLand === 0)) {
    warn(`--land-where ${JSON.stringify(landWhere)} matched no feature`);
  }
  const doubt = describeDoubtfulWater(
    all.map((tally) => tally.doubtful),
    where,
  );
  if (doubt) warn(doubt);
}
