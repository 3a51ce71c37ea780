/** NHD draws some things as waterbodies that few would call water: a lake in a marsh would be one region with it. */
import type { AttributeValue } from '../reader.js';
import { findField } from './fields.js';

/** NHD codes `ftype` as a number, and NHDPlus as text. `fcode` is the number and two more digits. */
const TYPES = [
  { code: 466, text: 'SwampMarsh', plain: 'marsh' },
  { code: 361, text: 'Playa', plain: 'playa' },
  { code: 378, text: 'Ice Mass', plain: 'ice' },
  { code: 403, text: 'Inundation Area', plain: 'inundation area' },
];

export interface DoubtfulWater {
  /** In the order of TYPES. */
  counts: number[];
  /** How the types were written: `ftype` as a number or as text, or else `fcode`. */
  codings: ('number' | 'text' | 'fcode')[];
}

export class DoubtfulWaterCounter {
  readonly found: DoubtfulWater = { counts: TYPES.map(() => 0), codings: [] };
  private place = -1;
  private isFcode = false;

  learnFields(fields: readonly string[]): void {
    const ftype = findField(fields, 'ftype');
    this.isFcode = ftype < 0;
    this.place = this.isFcode ? findField(fields, 'fcode') : ftype;
  }

  /** For a feature that counts as water. */
  add(values: readonly AttributeValue[]): void {
    if (this.place < 0) return;
    const value = values[this.place];
    const number = this.isFcode ? Math.floor(Number(value) / 100) : Number(value);
    const type = TYPES.findIndex(({ code, text }) => code === number || (text === value && !this.isFcode));
    if (type < 0) return;
    this.found.counts[type]++;
    const coding = this.isFcode ? 'fcode' : TYPES[type].code === number ? 'number' : 'text';
    if (!this.found.codings.includes(coding)) this.found.codings.push(coding);
  }
}

/** The warning, with a `--where` that includes the user's own. */
export function describeDoubtfulWater(parts: DoubtfulWater[], where: string | undefined): string | undefined {
  const totals = TYPES.map((_, type) => parts.reduce((sum, { counts }) => sum + counts[type], 0));
  const found = TYPES.flatMap(({ plain }, type) => (totals[type] > 0 ? `${totals[type]} ${plain}` : []));
  if (found.length === 0) return undefined;
  const codings = new Set(parts.flatMap((part) => part.codings));
  const codes = TYPES.map(({ code }) => code);
  const types = [
    ...(codings.has('number') ? codes : []),
    ...(codings.has('text') ? TYPES.map(({ text }) => `'${text}'`) : []),
  ];
  const test = codings.has('fcode') ? `fcode / 100 NOT IN (${codes.join(', ')})` : `ftype NOT IN (${types.join(', ')})`;
  const condition = where === undefined ? test : `(${where.replace(/["\\$`]/g, '\\$&')}) AND ${test}`;
  return `NHD polygons that are not open water count as water (${found.join(', ')}); to leave them out, use --where "${condition}"`;
}
