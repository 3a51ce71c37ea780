/** What a file's first bytes say of it. */
import type { FileKind } from './names.js';

export const SNIFF_BYTES = 64 * 1024;

const SIGNATURES: [FileKind, start: string][] = [
  ['zip', 'PK\x03\x04'],
  ['zip', 'PK\x05\x06'],
  ['geopackage', 'SQLite format 3\0'],
  ['shapefile', '\0\0\x27\x0a'],
];

/** The ASCII in text of any Unicode encoding, less byte-order marks and control characters. */
const asciiOf = (head: Buffer): string => head.toString('latin1').replace(/[^!-~]/g, '');

const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** Only what is certain, and so may overrule a name. */
export const kindOfSignature = (head: Buffer): FileKind | undefined =>
  SIGNATURES.find(([, start]) => head.toString('latin1', 0, start.length) === start)?.[0];

export const mayBeJson = (head: Buffer): boolean => isGzip(head) || /^[[{]/.test(asciiOf(head.subarray(0, 1024)));

/** What a server sends in place of a download that needs a login, or has moved. */
export const isWebPage = (head: Buffer): boolean => /^<(!doctypehtml|html)/i.test(asciiOf(head.subarray(0, 1024)));

/** Downloads carry metadata in .json files. */
export const mentionsGeometry = (head: Buffer): boolean =>
  isGzip(head) || /"type":"Feature(Collection)?"|"(features|geometries|coordinates)":\[/.test(asciiOf(head));
