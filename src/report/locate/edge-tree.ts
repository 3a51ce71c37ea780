/**
 * Searches the R*Tree of `edges` by reading its nodes, whose layout is part of SQLite's file format.
 * A query in SQL has a fixed window. This one can shrink as it goes, which lets a ray stop at its first hit.
 *
 *     node:  depth (u16, root only) | count (u16) | count × [id (i64), minX, maxX, minY, maxY (f32)], big-endian
 */
import { present, type Result } from '../nesting/result.js';
import { Cache } from './cache.js';

const ROOT = 1;
const HEADER_BYTES = 4;
const ENTRY_BYTES = 24;
const ENTRY_FIELDS = 5;
const CACHE_BYTES = 48 << 20;

/** In grid cells. A visitor may shrink it during a search. */
export interface Window {
  minX: number;
  maxX: number;
  minY: number;
  maxY: number;
}

export class EdgeTree {
  /** Each is [minY, maxY, minX, maxX, id] per entry, lowest first. */
  private readonly nodes: Cache<Float64Array>;
  private readonly depth: number;

  constructor(result: Result) {
    const { db, scale } = result;
    const select = db.prepare<[number], Buffer>('SELECT data FROM rtree_edges_geom_node WHERE nodeno = ?').pluck();
    const read = (id: number): Buffer => present(select.get(id), result, 'a part of the spatial index');
    this.depth = read(ROOT).readUInt16BE(0);
    this.nodes = new Cache(
      CACHE_BYTES,
      (id) => decodeNode(read(id), scale),
      (node) => node.byteLength,
    );
  }

  /** Visits every edge whose box meets the window, roughly from the bottom up. */
  search(window: Window, visit: (edgeId: number) => void): void {
    this.descend(ROOT, this.depth, window, visit);
  }

  private descend(id: number, depth: number, window: Window, visit: (edgeId: number) => void): void {
    const node = this.nodes.get(id);
    for (let at = 0; at < node.length && node[at] <= window.maxY; at += ENTRY_FIELDS) {
      if (node[at + 2] > window.maxX || node[at + 3] < window.minX || node[at + 1] < window.minY) continue;
      if (depth === 0) visit(node[at + 4]);
      else this.descend(node[at + 4], depth - 1, window, visit);
    }
  }
}

function decodeNode(data: Buffer, scale: number): Float64Array {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const offsets = Array.from({ length: view.getUint16(2) }, (_, entry) => HEADER_BYTES + entry * ENTRY_BYTES);
  offsets.sort((a, b) => view.getFloat32(a + 16) - view.getFloat32(b + 16));
  const node = new Float64Array(offsets.length * ENTRY_FIELDS);
  offsets.forEach((offset, entry) => {
    const at = entry * ENTRY_FIELDS;
    node[at] = Math.floor(view.getFloat32(offset + 16) * scale);
    node[at + 1] = Math.ceil(view.getFloat32(offset + 20) * scale);
    node[at + 2] = Math.floor(view.getFloat32(offset + 8) * scale);
    node[at + 3] = Math.ceil(view.getFloat32(offset + 12) * scale);
    node[at + 4] = view.getUint32(offset) * 2 ** 32 + view.getUint32(offset + 4);
  });
  return node;
}
