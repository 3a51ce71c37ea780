/** Reads a spool as paths on the grid, with rings closed and the rule for 180° applied. */
import { Grid } from '../../geometry/grid.js';
import { type Frame, FURTHEST_DEGREES } from '../frame.js';
import { eastOf, isJump, isOnGlobe } from '../longitudes.js';
import { Mark, type SpoolVisitor, visitSpool } from './coordinates.js';
import type { Chunk } from './survey.js';

/** All coordinates are in cells. */
export interface PathSink {
  beginPath(kind: Mark): void;
  /** Begins a stroke, or is one of a feature's points. A path has several strokes only if it was split at the seam. */
  moveTo(x: number, y: number): void;
  /** Never the place where the pen already is. */
  lineTo(x: number, y: number): void;
  /** `wasOpen` is true for a ring whose last vertex was not its first. */
  endPath(wasOpen: boolean): void;
  /** A vertex in degrees that is not on the globe. It is `isKept` unless it is too far for the grid. */
  stray(x: number, y: number, isKept: boolean): void;
  endFeature(): void;
}

export function readGridPaths(folder: string, chunk: Chunk, frame: Frame, sink: PathSink): void {
  const pen = new Pen(frame, sink);
  visitSpool(folder, chunk.start, chunk.end, pen);
  pen.endPath();
}

class Pen implements SpoolVisitor {
  private readonly grid: Grid;
  private kind: Mark = Mark.featureEnd;
  private isDown = false;
  /** In the data's units. */
  private firstX = 0.5;
  private firstY = 0.5;
  private x = 0.5;
  private y = 0.5;
  private cellX = 0.5;
  private cellY = 0.5;
  /** The latitudes at which the open path has crossed the seam. */
  private crossings: number[] = [];
  private eastwardTurns = 0;

  constructor(
    private readonly frame: Frame,
    private readonly sink: PathSink,
  ) {
    this.grid = new Grid(frame.grid);
  }

  mark(mark: Mark): void {
    this.endPath();
    this.kind = mark;
    if (mark === Mark.featureEnd) this.sink.endFeature();
    else this.sink.beginPath(mark);
  }

  vertices(xy: Float64Array, from: number, to: number): void {
    const { isDegrees, cut } = this.frame;
    for (let at = from; at < to; at += 2) {
      const y = xy[at + 1];
      if (isDegrees && !isOnGlobe(xy[at], y) && !this.keepsStray(xy[at], y)) continue;
      const x = cut === null ? xy[at] : eastOf(cut, xy[at]);
      if (this.isDown && this.kind !== Mark.points) {
        this.drawTo(x, y);
      } else {
        this.isDown = true;
        this.moveTo((this.firstX = this.x = x), (this.firstY = this.y = y));
      }
    }
  }

  endPath(): void {
    if (this.kind === Mark.featureEnd) return;
    const { grid } = this;
    const isRing = this.isDown && this.kind <= Mark.ring;
    const wasOpen = isRing && (this.cellX !== grid.toCell(this.firstX) || this.cellY !== grid.toCell(this.firstY));
    if (wasOpen) this.drawTo(this.firstX, this.firstY);
    if (this.crossings.length > 0) {
      if (isRing) this.closeAlongSeam();
      this.crossings = [];
      this.eastwardTurns = 0;
    }
    this.isDown = false;
    this.sink.endPath(wasOpen);
  }

  private keepsStray(x: number, y: number): boolean {
    const isKept = Math.abs(x) <= FURTHEST_DEGREES && Math.abs(y) <= FURTHEST_DEGREES;
    this.sink.stray(this.grid.toCell(x), this.grid.toCell(y), isKept);
    return isKept;
  }

  private drawTo(x: number, y: number): void {
    if (this.frame.seam !== null && isJump(this.x, this.y, x, y)) this.crossSeam(this.frame.seam, x, y);
    this.lineTo((this.x = x), (this.y = y));
  }

  /** The latitude is measured from the end that lies west of the seam, so that neighbours agree on it. */
  private crossSeam(west: number, x: number, y: number): void {
    const goesEast = x < this.x;
    const [x0, y0, x1, y1] = goesEast ? [this.x, this.y, x + 360, y] : [x, y, this.x + 360, this.y];
    const share = x1 === x0 ? 0 : Math.max(0, Math.min(1, (west + 360 - x0) / (x1 - x0)));
    const latitude = y0 + share * (y1 - y0);
    this.lineTo(goesEast ? west + 360 : west, latitude);
    this.moveTo(goesEast ? west : west + 360, latitude);
    this.crossings.push(latitude);
    this.eastwardTurns += goesEast ? 1 : -1;
  }

  /** A ring that crossed an odd number of times goes round a pole, and is closed along the nearer one. */
  private closeAlongSeam(): void {
    const west = this.frame.seam!;
    const { crossings } = this;
    if (crossings.length % 2 === 1) {
      const pole = crossings.reduce((sum, y) => sum + y) < 0 ? -90 : 90;
      crossings.push(pole);
      this.moveTo(this.eastwardTurns > 0 ? west + 360 : west, pole);
      this.lineTo(this.eastwardTurns > 0 ? west : west + 360, pole);
    }
    crossings.sort((a, b) => a - b);
    for (let i = 0; i < crossings.length; i += 2) {
      for (const x of [west, west + 360]) {
        this.moveTo(x, crossings[i]);
        this.lineTo(x, crossings[i + 1]);
      }
    }
  }

  private moveTo(x: number, y: number): void {
    this.sink.moveTo((this.cellX = this.grid.toCell(x)), (this.cellY = this.grid.toCell(y)));
  }

  private lineTo(x: number, y: number): void {
    const cellX = this.grid.toCell(x);
    const cellY = this.grid.toCell(y);
    if (cellX !== this.cellX || cellY !== this.cellY) this.sink.lineTo((this.cellX = cellX), (this.cellY = cellY));
  }
}
