/** The spools' lines and rings, as `closeGaps` wants them. */
import type { Frame } from '../frame.js';
import { Mark } from '../spool/coordinates.js';
import { type PathSink, readGridPaths } from '../spool/grid-paths.js';
import type { Chunk } from '../spool/survey.js';
import type { LineworkSource } from './linework.js';

export interface SpooledChunk {
  folder: string;
  chunk: Chunk;
  firstFeature: number;
}

type Visit = (ax: number, ay: number, bx: number, by: number, feature: number) => void;

const ignore = (): void => {};

export function spooledLinework(chunks: SpooledChunk[], frame: Frame): LineworkSource {
  const walk = (segment: Visit, end: Visit): void => {
    for (const { folder, chunk, firstFeature } of chunks) {
      readGridPaths(folder, chunk, frame, new SegmentWalker(firstFeature, segment, end));
    }
  };
  return { segments: (visit) => walk(visit, ignore), ends: (visit) => walk(ignore, visit) };
}

class SegmentWalker implements PathSink {
  private isLine = false;
  private hasSegment = false;
  /** The last segment runs from `before` to the pen. */
  private beforeX = 0.5;
  private beforeY = 0.5;
  private x = 0.5;
  private y = 0.5;

  constructor(
    private feature: number,
    private readonly visitSegment: Visit,
    private readonly visitEnd: Visit,
  ) {}

  beginPath(kind: Mark): void {
    this.isLine = kind === Mark.line;
    this.hasSegment = false;
  }

  moveTo(x: number, y: number): void {
    this.x = x;
    this.y = y;
  }

  lineTo(x: number, y: number): void {
    if (this.isLine && !this.hasSegment) this.visitEnd(this.x, this.y, x, y, this.feature);
    this.visitSegment(this.x, this.y, x, y, this.feature);
    this.hasSegment = true;
    this.beforeX = this.x;
    this.beforeY = this.y;
    this.moveTo(x, y);
  }

  endPath(): void {
    if (this.isLine && this.hasSegment) this.visitEnd(this.x, this.y, this.beforeX, this.beforeY, this.feature);
  }

  stray(): void {}

  endFeature(): void {
    this.feature++;
  }
}
