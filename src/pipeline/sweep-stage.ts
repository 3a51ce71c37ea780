/** Nodes every slab, then sweeps it. */
import { slabAt } from '../geometry/planar/chains.js';
import type { TablePart } from '../store/file-workspace.js';
import { boundsOf } from '../sweep/slab-borders.js';
import { TASK_IDS } from '../sweep/work-tables.js';
import type { Sorted } from './sort-stage.js';
import type { TaskRunner } from './task.js';
import { nodeTask, type SlabInput, sweepTask } from './tasks/slab.js';

/** Returns the sweeps' findings. */
export async function sweepStage(runner: TaskRunner, { borders, files }: Sorted): Promise<TablePart[]> {
  const slabCount = files.length;
  const slabs = files.map((own, slab): SlabInput => ({ ...boundsOf(borders, slab), slab, slabCount, files: own }));
  runner.expect('node', slabCount);
  runner.expect('sweep', slabCount);
  const noded = await Promise.all(slabs.map((input) => runner.run(nodeTask, TASK_IDS.node(input.slab), input)));

  const benders = slabs.map((): number[] => []);
  const borderArray = Float64Array.from(borders);
  noded.forEach(({ span }, bender) => {
    if (!span) return;
    const [first, last] = span.map((x) => slabAt(borderArray, x));
    for (let slab = first; slab <= last; slab++) if (slab !== bender) benders[slab].push(bender);
  });
  return Promise.all(
    slabs.map(async (input, slab) => {
      const task = TASK_IDS.sweep(slab);
      const shared = { sharedSegments: noded[slab].sharedSegments, benders: benders[slab] };
      return { task, rows: (await runner.run(sweepTask, task, { ...input, ...shared })).findings };
    }),
  );
}
