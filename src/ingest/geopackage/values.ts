import { type AttributeValue, ExactNumber } from '../reader.js';

/** An SQLite value as an attribute: integers keep every digit, and a blob becomes hexadecimal text. */
export function attributeOf(value: unknown, isBoolean: boolean): AttributeValue {
  if (typeof value === 'bigint') {
    const number = Number(value);
    if (isBoolean && (number === 0 || number === 1)) return number === 1;
    return Number.isSafeInteger(number) ? number : new ExactNumber(String(value));
  }
  // JSON has no infinity, but every parser reads this as one.
  if (value === Infinity || value === -Infinity) return new ExactNumber(value > 0 ? '9e999' : '-9e999');
  return Buffer.isBuffer(value) ? value.toString('hex').toUpperCase() : (value as string | number | null);
}
