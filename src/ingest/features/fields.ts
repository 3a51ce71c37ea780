/** What a layer's attribute fields mean to a build. */
import { type AttributeValue, ExactNumber, JsonText } from '../reader.js';

/** In order of preference. */
const NAME_FIELDS = [
  'gnis_name',
  'gnisidlabel',
  'name',
  'lake_name',
  'fullname',
  'lakename_1',
  'lakename1',
  'name_1',
  'name_en',
  'nom',
];
/** A shapefile cuts field names to this length. */
const SHORT_NAME = 10;

/** The place of a field, in any case and whether or not a shapefile has cut its name; -1 if there is none. */
export function findField(fields: readonly string[], wanted: string): number {
  const lower = fields.map((field) => field.toLowerCase());
  const name = wanted.toLowerCase();
  if (lower.includes(name)) return lower.indexOf(name);
  if (name.length > SHORT_NAME) return lower.indexOf(name.slice(0, SHORT_NAME));
  const longer = lower.filter((field) => name.length === SHORT_NAME && field.startsWith(name));
  return longer.length === 1 ? lower.indexOf(longer[0]) : -1;
}

/** Turns the values of one list of fields into a feature's name and attributes. */
export class FieldLayout {
  private readonly jsonKeys: string[];
  private readonly namePlaces: number[];

  constructor(readonly fields: readonly string[]) {
    const lower = fields.map((field) => field.toLowerCase());
    this.jsonKeys = distinctKeys(lower).map((key, i) => `${i > 0 ? ',' : ''}${JSON.stringify(key)}:`);
    this.namePlaces = NAME_FIELDS.map((name) => lower.indexOf(name)).filter((place) => place >= 0);
  }

  attributes(values: readonly AttributeValue[]): string {
    let json = '{';
    for (let i = 0; i < this.jsonKeys.length; i++) json += this.jsonKeys[i] + toJson(values[i]);
    return json + '}';
  }

  name(values: readonly AttributeValue[]): string | null {
    for (const place of this.namePlaces) {
      const name = toText(values[place]);
      if (name !== null) return name;
    }
    return null;
  }
}

/** Fields that differ only in case would share a key, so the later ones are numbered. */
function distinctKeys(keys: string[]): string[] {
  const taken = new Set(keys);
  if (taken.size === keys.length) return keys;
  const seen = new Map<string, number>();
  return keys.map((key) => {
    let number = seen.get(key) ?? 0;
    do number++;
    while (number > 1 && taken.has(`${key}_${number}`));
    seen.set(key, number);
    return number === 1 ? key : `${key}_${number}`;
  });
}

function toJson(value: AttributeValue): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : 'null';
  if (value instanceof ExactNumber) return value.digits;
  return value instanceof JsonText ? value.json : JSON.stringify(value);
}

/** Null for a missing or blank value. An id is the same whether a format stores it as 7 or as 7.0. */
export function toText(value: AttributeValue | undefined): string | null {
  if (value === null || value === undefined) return null;
  if (value instanceof ExactNumber) return value.digits.replace(/\.0+$/, '');
  return typeof value === 'string' ? (value.trim() === '' ? null : value) : toJson(value);
}
