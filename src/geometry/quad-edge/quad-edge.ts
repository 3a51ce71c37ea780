/**
 * Guibas and Stolfi's quad-edge, as in Zhu 1994, chapter 3. An edge is four records, a quarter turn apart: its two
 * directions, and the two directions of the dual edge that crosses it from face to face.
 *
 *                      left
 *                       ▲ rot
 *        origin ●───────┼──────▶● destination
 *                       │
 *                     right
 *
 * V is what is stored for a vertex, F for a face and D for an edge. In the dual, V and F change places.
 */
export class QuadEdge<V, F, D = undefined> {
  /** The dual edge, from the right face to the left. */
  readonly rot: QuadEdge<F, V, D>;
  /** The next edge counter-clockwise out of the origin. Change it only through `splice`. */
  onext: QuadEdge<V, F, D>;

  /** Use `makeEdge`. A record without a `rot` is its own, until the four are tied together. */
  constructor(
    public origin: V,
    /** The same for all four records. */
    readonly data: D,
    readonly isDual: boolean,
    rot?: QuadEdge<F, V, D>,
  ) {
    this.rot = rot ?? (this as never);
    this.onext = this;
  }

  /** The same edge, the other way. */
  get sym(): QuadEdge<V, F, D> {
    return this.rot.rot;
  }

  /** The dual edge, from the left face to the right. */
  get rotInverse(): QuadEdge<F, V, D> {
    return this.rot.rot.rot;
  }

  /** The next edge clockwise out of the origin. */
  get oprev(): QuadEdge<V, F, D> {
    return this.rot.onext.rot;
  }

  /** The edge that follows around the left face. */
  get lnext(): QuadEdge<V, F, D> {
    return this.rotInverse.onext.rot;
  }

  /** The edge that comes before around the left face. */
  get lprev(): QuadEdge<V, F, D> {
    return this.onext.sym;
  }

  get destination(): V {
    return this.sym.origin;
  }

  get left(): F {
    return this.rotInverse.origin;
  }

  get right(): F {
    return this.rot.origin;
  }

  /** The edges out of the origin, counter-clockwise from this one. */
  aroundOrigin(): QuadEdge<V, F, D>[] {
    const ring: QuadEdge<V, F, D>[] = [this];
    for (let edge = this.onext; edge !== this; edge = edge.onext) ring.push(edge);
    return ring;
  }

  /** The edges met on a walk from this one that keeps the left face on its left. */
  aroundLeft(): QuadEdge<V, F, D>[] {
    return this.rotInverse.aroundOrigin().map((edge) => edge.rot);
  }
}

/** An edge that meets no other, so one face lies on both its sides. */
export function makeEdge<V, F = undefined, D = undefined>(
  origin: V,
  destination: V,
  face?: F,
  data?: D,
): QuadEdge<V, F, D> {
  const toRight = new QuadEdge<F, V, D>(face as F, data as D, true);
  const backward = new QuadEdge(destination, data as D, false, toRight);
  const toLeft = new QuadEdge(face as F, data as D, true, backward);
  const edge = new QuadEdge(origin, data as D, false, toLeft);
  (toRight as { rot: unknown }).rot = edge;
  toLeft.onext = toRight;
  toRight.onext = toLeft;
  return edge;
}

/**
 * Joins the rings around the origins of a and b if they differ, and parts them if they are one; likewise the rings
 * around their left faces. It is its own inverse. What is stored for vertices and faces is left to the caller.
 */
export function splice<V, F, D>(a: QuadEdge<V, F, D>, b: QuadEdge<V, F, D>): void {
  if (!(a instanceof QuadEdge && b instanceof QuadEdge)) throw new TypeError('splice needs two quad-edges.');
  if (a.isDual !== b.isDual) throw new RangeError('splice cannot join a primal edge to a dual one.');
  const alpha = a.onext.rot;
  const beta = b.onext.rot;
  [a.onext, b.onext] = [b.onext, a.onext];
  [alpha.onext, beta.onext] = [beta.onext, alpha.onext];
}
