import { redact } from '../pipeline/redact.js';

/** Writes one line to stderr. Names from the data cannot break the line or drive the terminal, and passwords are hidden. */
export function printLine(message: string): void {
  const line = message
    .trim()
    .replace(/\s*[\r\n]\s*/g, ' ')
    .replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
  process.stderr.write(`${redact(line)}\n`);
}
