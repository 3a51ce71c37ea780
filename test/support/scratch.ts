import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** Call at the top of a test file. Each call of the result gives a new empty folder; all go when the file ends. */
export function scratchFolders() {
  const root = mkdtempSync(join(tmpdir(), 'skerry-test-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return () => mkdtempSync(join(root, 'case-'));
}
