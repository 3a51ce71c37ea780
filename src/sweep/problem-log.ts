import type { Table, Workspace } from '../geometry/packed/columns.js';

/** What the geometry stages can find. Each becomes a kind and a message when the `problems` table is written. */
export const Finding = {
  unclosedRing: 0,
  emptyRing: 1,
  emptyLine: 2,
  selfContact: 3,
  ringsCross: 4,
  repeatedRing: 5,
} as const;
export type Finding = (typeof Finding)[keyof typeof Finding];

/** `subject` is a drawn ring, or for `emptyLine` a feature. `other` is a second ring, or 0. The place is in cells. */
export const FINDINGS = { finding: 'int', subject: 'int', other: 'int', x: 'float', y: 'float' } as const;

export class ProblemLog {
  count = 0;
  private readonly rows: Table<typeof FINDINGS>;

  constructor(space: Workspace) {
    this.rows = space.result('findings', FINDINGS);
  }

  add(finding: Finding, subject: number, other: number, x: number, y: number): void {
    const row = this.count++;
    this.rows.finding.set(row, finding);
    this.rows.subject.set(row, subject);
    this.rows.other.set(row, other);
    this.rows.x.set(row, x);
    this.rows.y.set(row, y);
  }
}
