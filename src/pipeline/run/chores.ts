/** Work of the build's own that is too slow for the main thread, which must stay free to answer signals. */
import { findDamage } from './checkpoint.js';

export const CHORES = {
  findDamage: async (folder: string) => findDamage(folder),
  carryOver: async (files: { from: string; to: string }) =>
    (await import('../publish/carry-over.js')).carryOver(files.from, files.to),
};

export type ChoreName = keyof typeof CHORES;

export interface ChoreRequest {
  name: ChoreName;
  input: unknown;
}
