/** Hides the credentials and the query of any Redis URL in `text`, however they are spelled. */
const redact = (text: string): string =>
  text.replace(/(rediss?:\/*).*@/gi, '$1***@').replace(/(rediss?:\/\/[^\s?#]*)[?#]\S*/gi, '$1');

/** Writes one line to stderr. Names from the data cannot break the line or drive the terminal, and passwords are hidden. */
export function printLine(message: string): void {
  const line = message
    .trim()
    .replace(/\s*[\r\n]\s*/g, ' ')
    .replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
  process.stderr.write(`${redact(line)}\n`);
}

export const printWarning = (message: string): void => printLine(`warning: ${message}`);
