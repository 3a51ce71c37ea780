const HIGH_WORD = 2 ** -32;

/** A hash of a set of segments and points. It is a sum, so the order and direction of drawing play no part. */
export class ShapeHash {
  low = 0;
  high = 0;
  private vertexLow = 0;
  private vertexHigh = 0;

  clear(): void {
    this.low = this.high = 0;
  }

  moveTo(x: number, y: number): void {
    const upper = (Math.imul((x * HIGH_WORD) | 0, 0x27d4eb2f) + Math.imul((y * HIGH_WORD) | 0, 0x165667b1)) | 0;
    this.vertexLow = mix((x | 0) ^ mix(((y | 0) + upper) | 0));
    this.vertexHigh = mix(((y | 0) + Math.imul(x | 0, 0x9e3779b1) + Math.imul(upper, 0x7feb352d)) | 0);
  }

  lineTo(x: number, y: number): void {
    const { vertexLow, vertexHigh } = this;
    this.moveTo(x, y);
    this.low = (this.low + mix((vertexLow + this.vertexLow) | 0)) | 0;
    this.high = (this.high + mix((vertexHigh + this.vertexHigh) | 0)) | 0;
  }

  point(x: number, y: number): void {
    this.moveTo(x, y);
    this.lineTo(x, y);
  }
}

function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16) ^ 0x5bd1e995, 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}
