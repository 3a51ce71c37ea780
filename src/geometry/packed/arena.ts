/**
 * Where large working arrays come from. Ordinarily that is the heap. Inside `withArena` they are cut from one
 * buffer, so a task leaves no garbage, and its memory does not depend on when the collector runs.
 */

/** A smaller array is not worth a place. */
const LEAST_BYTES = 4096;
/** The C library keeps freed blocks of up to 32 MB, so a large overflow gets a bigger one, of which the rest is never touched. */
const [LARGE_BYTES, MAPPED_BYTES] = [2 * 2 ** 20, 33 * 2 ** 20];

export class Arena {
  /** Whether an array did not fit, and came from the heap. */
  hasOverflowed = false;

  /** Hands out the bytes of `buffer` from `top`, a multiple of 8, up to `end`. */
  constructor(
    readonly buffer: ArrayBufferLike,
    public top: number,
    readonly end: number,
  ) {}
}

let current: Arena | undefined;

/** `work` must be synchronous, and its arrays must not be used once the buffer is. */
export function withArena<T>(arena: Arena, work: () => T): T {
  const outer = current;
  current = arena;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** Takes back all that `work` allocates. */
export function withTemporaryArrays(work: () => void): void {
  const top = current?.top ?? 0;
  work();
  if (current) current.top = top;
}

interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
}

function allocate<T extends Int32Array | Float64Array | Uint8Array>(type: ArrayType<T>, length: number): T {
  const bytes = 8 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 8);
  if (!current || bytes < LEAST_BYTES) return new type(length);
  if (current.top + bytes > current.end) {
    current.hasOverflowed = true;
    return bytes < LARGE_BYTES ? new type(length) : new type(new ArrayBuffer(Math.max(bytes, MAPPED_BYTES)), 0, length);
  }
  current.top += bytes;
  return new type(current.buffer, current.top - bytes, length).fill(0) as T;
}

/** Each is filled with zeros. */
export const newInts = (length: number): Int32Array => allocate<Int32Array>(Int32Array, length);
export const newFloats = (length: number): Float64Array => allocate<Float64Array>(Float64Array, length);
export const newBytes = (length: number): Uint8Array => allocate<Uint8Array>(Uint8Array, length);

export function copyOf<T extends Int32Array | Float64Array>(array: T, length = array.length): T {
  const copy = allocate(array.constructor as unknown as ArrayType<T>, length);
  copy.set(array);
  return copy;
}
