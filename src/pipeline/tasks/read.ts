/** The tasks that read the user's files. */
import type { Crs } from '../../ingest/crs/crs.js';
import { checkFields } from '../../ingest/features/check-options.js';
import { FeatureSpool, type FeatureTally } from '../../ingest/features/feature-spool.js';
import { openInput } from '../../ingest/files/input-file.js';
import { readerFor } from '../../ingest/formats.js';
import { type InputOptions, planSources, type Source } from '../../ingest/plan.js';
import { SAMPLES, type Survey, surveySpool } from '../../ingest/spool/survey.js';
import { withAsyncWorkspace } from '../../store/file-workspace.js';
import type { TaskKind, TaskResult } from '../task.js';

/** A read task writes its columns in order. */
const STREAM_MEMORY = 2 ** 20;

export const planTask: TaskKind<InputOptions, TaskResult & { sources: Source[]; crs: Crs | null }> = {
  name: 'plan',
  stage: 'read',
  place: 'local',
  async run(options, context) {
    const sources = await planSources(options, { ...context, scratchDir: context.outDir, encoding: options.encoding });
    checkFields(
      options,
      sources.map((source) => source.layer.fields),
    );
    const { commonCrs } = await import('../../ingest/crs/common.js');
    return { rows: 0, sources, crs: commonCrs(sources, context.warn) };
  },
};

export interface ReadInput {
  source: Source;
  options: InputOptions;
  records?: [number, number];
  /** About how many bytes of coordinates each later sort task should get. */
  chunkBytes: number;
}

export interface ReadResult extends TaskResult {
  tally: FeatureTally;
  survey: Survey;
}

export const readTask: TaskKind<ReadInput, ReadResult> = {
  name: 'read',
  stage: 'read',
  place: 'local',
  run: ({ source, options, records, chunkBytes }, context) =>
    withAsyncWorkspace(context, STREAM_MEMORY, async (space) => {
      const reader = await readerFor(source.format);
      const spool = new FeatureSpool(source, options, context.outDir, space);
      try {
        await reader.read(openInput(source.file), source.layer, spool, {
          ...context,
          records,
          encoding: options.encoding,
        });
        spool.flush();
      } finally {
        spool.close();
      }
      const survey = surveySpool(
        context.outDir,
        spool.coordinates.size,
        chunkBytes,
        space.result('samples', SAMPLES).x,
      );
      return { rows: spool.tally.kept, tally: spool.tally, survey };
    }),
};
