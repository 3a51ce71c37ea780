/** The two tasks of each slab. All slabs are noded before any is swept, since a segment can be bent in any of them. */
import { join } from 'node:path';
import { FloatList } from '../../geometry/packed/lists.js';
import { BEND_WORDS } from '../../geometry/planar/noding/cuts.js';
import { snapRound } from '../../geometry/planar/noding/snap-round.js';
import { cutChains, ROOM_PER_BEND } from '../../geometry/planar/pieces.js';
import { buildSlabGraph } from '../../geometry/planar/topology/slab-graph.js';
import { sweepSlab } from '../../geometry/planar/topology/slab-sweep.js';
import { readArrays, writeArrays } from '../../store/array-file.js';
import { withWorkspace } from '../../store/file-workspace.js';
import { Finding, ProblemLog } from '../../store/problem-log.js';
import { release } from '../../store/release.js';
import { type ChainFile, readSlabChains } from '../../store/sort/chain-runs.js';
import { withSpareArena } from '../../store/spare-memory.js';
import { findSharedBends, type SharedBends, takeSharedBends } from '../../sweep/shared-bends.js';
import { type SlabBounds, slabOf } from '../../sweep/slab-borders.js';
import { writeSlabGraph } from '../../sweep/slab-files.js';
import { TASK_IDS } from '../../sweep/work-tables.js';
import { POOL } from '../shares.js';
import type { TaskContext, TaskKind, TaskResult } from '../task.js';

export interface SlabInput extends SlabBounds {
  slab: number;
  slabCount: number;
  files: ChainFile[];
}

export interface NodeResult extends TaskResult, Pick<SharedBends, 'span'> {
  sharedSegments: number;
}

export interface SweepInput extends SlabInput {
  sharedSegments: number;
  /** The other slabs that have bent a segment which may reach this one. */
  benders: number[];
}

const [CUTS_FILE, SHARED_BENDS_FILE] = ['cuts', 'shared-bends'];

export const nodeTask: TaskKind<SlabInput, NodeResult> = {
  name: 'node',
  stage: 'node',
  place: 'anywhere',
  run: (input, context) => withSpareArena(POOL.whole(context), () => nodeSlab(input, context)),
};

export const sweepTask: TaskKind<SweepInput, TaskResult & { findings: number }> = {
  name: 'sweep',
  stage: 'sweep',
  place: 'anywhere',
  run(input, context) {
    const { rows, contacts } = withSpareArena(POOL.whole(context), () => sweepNodedSlab(input, context));
    return { rows, findings: logSelfContacts(contacts, context) };
  },
};

function nodeSlab(input: SlabInput, { workDir, outDir }: TaskContext): NodeResult {
  const chains = readSlabChains(workDir, input.files, input.slab, input.slabCount, 0);
  const cuts = snapRound(chains, slabOf(input));
  const { bends, span } = findSharedBends(chains, cuts);
  writeArrays(join(outDir, CUTS_FILE), { atVertex: cuts.atVertex, bends: cuts.bends.view() });
  if (span) writeArrays(join(outDir, SHARED_BENDS_FILE), { bends });
  return { rows: cuts.bends.length / BEND_WORDS, span, sharedSegments: chains.sharedIds.length };
}

function sweepNodedSlab(input: SweepInput, { workDir, outDir }: TaskContext): { rows: number; contacts: Float64Array } {
  const slab = slabOf(input);
  const cutsFile = join(workDir, TASK_IDS.node(input.slab), CUTS_FILE);
  const saved = readArrays<{ atVertex: Uint8Array; bends: Float64Array }>(cutsFile);
  const mostBends = saved.bends.length / BEND_WORDS + (input.benders.length > 0 ? 2 * input.sharedSegments : 0);
  const chains = readSlabChains(workDir, input.files, input.slab, input.slabCount, ROOM_PER_BEND * mostBends);
  const cuts = { atVertex: saved.atVertex, bends: FloatList.of(saved.bends) };
  takeSharedBends(chains, slab, readSharedBends(workDir, input.benders), cuts);
  const pieces = cutChains(chains, cuts, slab);
  release(saved.atVertex, saved.bends);
  const trace = sweepSlab(pieces, slab);
  const { graph, xy } = buildSlabGraph(pieces, trace, slab);
  writeSlabGraph(outDir, graph, xy);
  return { rows: pieces.first.length, contacts: trace.selfContacts.view().slice() };
}

function* readSharedBends(workDir: string, slabs: number[]): Generator<Float64Array> {
  for (const slab of slabs) {
    const { bends } = readArrays<{ bends: Float64Array }>(join(workDir, TASK_IDS.node(slab), SHARED_BENDS_FILE));
    yield bends;
    release(bends);
  }
}

function logSelfContacts(contacts: Float64Array, context: TaskContext): number {
  if (contacts.length === 0) return 0;
  return withWorkspace(context, 0, (space) => {
    const log = new ProblemLog(space);
    for (let at = 0; at < contacts.length; at += 3) {
      log.add(Finding.selfContact, contacts[at], 0, contacts[at + 1], contacts[at + 2]);
    }
    return log.count;
  });
}
