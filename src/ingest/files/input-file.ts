import { createReadStream } from 'node:fs';
import type { InputFile } from '../reader.js';

/** Names a file in a way that can be sent to a thread. */
export interface FileRef {
  label: string;
  path: string;
  size: number;
  /** By extension, in lower case. */
  companions?: Record<string, FileRef>;
}

const BLOCK_BYTES = 256 * 1024;

export function openInput(ref: FileRef): InputFile {
  return {
    label: ref.label,
    size: ref.size,
    async *stream(start = 0, end = ref.size) {
      if (end > start) yield* createReadStream(ref.path, { start, end: end - 1, highWaterMark: BLOCK_BYTES });
    },
    localPath: async () => ref.path,
    companion: (extension) => ref.companions?.[extension] && openInput(ref.companions[extension]),
  };
}
