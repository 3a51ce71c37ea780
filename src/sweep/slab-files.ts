/** What a slab's sweep leaves for the later stages. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SlabGraph } from '../geometry/planar/topology/slab-graph.js';
import { readArrays, writeArrays } from '../store/array-file.js';
import { columnPath } from '../store/file-workspace.js';
import { bytesOf } from '../store/open-files.js';
import { release } from '../store/release.js';

const GRAPH_FILE = 'slab-graph';

export function writeSlabGraph(folder: string, graph: SlabGraph, strandXy: Float64Array): void {
  writeArrays(join(folder, GRAPH_FILE), graph);
  writeFileSync(columnPath(folder, 'strands', 'xy'), bytesOf(strandXy));
}

/** Each graph is freed when the next is asked for. */
export function* readSlabGraphs(folders: readonly string[]): Generator<SlabGraph> {
  for (const folder of folders) {
    const graph = readArrays<SlabGraph>(join(folder, GRAPH_FILE));
    yield graph;
    release(...Object.values(graph));
  }
}
