import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { OUT } from './setup.js';

export const MACHINE =
  `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}, ` +
  `${Math.round(totalmem() / 2 ** 30)} GB`;

export const count = (value) => value.toLocaleString('en');
export const seconds = (value) => (value === undefined ? '' : `${value.toFixed(value < 10 ? 2 : 1)} s`);
export const megabytes = (value) => (value === undefined ? '' : `${count(Math.round(value))} MB`);
export const times = (ratio) => (Number.isFinite(ratio) ? `${ratio.toFixed(2)}×` : '');

/** Prints a Markdown table that also lines up in a terminal. */
export function printTable(header, rows) {
  const widths = header.map((_, i) => Math.max(...[header, ...rows].map((row) => row[i].length)));
  const line = (cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  console.log(['', line(header), line(widths.map((width) => '-'.repeat(width))), ...rows.map(line), ''].join('\n'));
}

export function save(name, text) {
  mkdirSync(OUT, { recursive: true });
  writeFileSync(join(OUT, name), text);
  console.log(`Wrote ${join(OUT, name)}`);
}

export function saveResults(name, results) {
  console.log(MACHINE);
  save(`${name}.json`, `${JSON.stringify({ machine: MACHINE, results }, null, 2)}\n`);
}
