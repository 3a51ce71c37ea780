/** Runs ogr2ogr without a shell, and never leaves it running. */
import { spawn } from 'node:child_process';
import { SkerryError } from '../../errors.js';

const KEPT_MESSAGE_LENGTH = 8192;

function failure(label: string, error: NodeJS.ErrnoException): SkerryError {
  return new SkerryError(
    error.code === 'ENOENT'
      ? `${label} is a File Geodatabase, and reading one needs GDAL's ogr2ogr on the PATH. Install GDAL ` +
          '(apt install gdal-bin, brew install gdal, or OSGeo4W on Windows), or download the GeoPackage instead.'
      : `${label}: ogr2ogr could not be started (${error.code}). Check your GDAL installation.`,
  );
}

/**
 * Passes standard output to `consume`, with backpressure, and returns GDAL's warnings. GDAL goes on after some read
 * errors and exits with 0, so any error that it prints is a failure here.
 */
export async function runOgr2ogr(args: string[], label: string, consume: (chunk: Buffer) => void): Promise<string[]> {
  const child = spawn('ogr2ogr', args, { stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const stop = (): boolean => child.kill('SIGKILL');
  let startError: Error | undefined;
  child.on('error', (error) => (startError ??= error));
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve(signal ?? status)));

  let messages = '';
  let firstError: string | undefined;
  let unfinished = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    if (messages.length < KEPT_MESSAGE_LENGTH) messages += text;
    firstError ??= /^ERROR \d+: (.*)\r?\n/m.exec(unfinished + text)?.[1];
    unfinished = /.*$/.exec((unfinished + text).slice(-KEPT_MESSAGE_LENGTH))![0];
  });

  process.once('exit', stop);
  try {
    for await (const chunk of child.stdout) consume(chunk);
  } catch (error) {
    stop();
    if (!startError) throw error;
  } finally {
    await ended;
    process.off('exit', stop);
  }
  if (startError) throw failure(label, startError);
  const outcome = await ended;
  const lines = messages.split(/\r?\n/).filter((line) => line.trim());
  if (outcome === 0 && firstError === undefined)
    return [...new Set(lines.filter((line) => line.startsWith('Warning')))];
  const reason = firstError ?? (lines.slice(0, 2).join(' ').slice(0, 400) || `it ended with ${outcome}`);
  throw new SkerryError(`${label}: ogr2ogr could not read it (${reason}). Download it again, or try a newer GDAL.`);
}
