/** Reads every source into work files, and settles the grid. */
import { checkFields, warnOfIdleFilters } from '../ingest/features/check-options.js';
import { chooseFrame, type FrameChoice } from '../ingest/frame.js';
import type { Source } from '../ingest/plan.js';
import type { Survey } from '../ingest/spool/survey.js';
import type { ReadPart } from '../store/read-tables.js';
import type { SourceRow } from '../report/tables/finish.js';
import type { StagesJob } from './build.js';
import { bytesPerTask, splitEvenly } from './shares.js';
import { planTask, type ReadInput, readTask } from './tasks/read.js';

export interface Reading extends FrameChoice {
  sources: SourceRow[];
  /** In the order of the features. */
  parts: ReadPart[];
  surveys: Survey[];
  vertices: number;
}

export async function readStage({ options, runner, parallelism, warn }: StagesJob): Promise<Reading> {
  // The plan, and at least one task to follow it.
  runner.expect('read', 2);
  const { sources, crs } = await runner.run(planTask, 'plan', options);
  const share = bytesPerTask(
    sources.reduce((sum, source) => sum + bytesOf(source), 0),
    parallelism,
  );
  const inputs = sources.flatMap((source) =>
    recordRanges(source, share).map((records): ReadInput => ({ source, options, records, chunkBytes: 2 * share })),
  );
  runner.expect('read', inputs.length - 1);
  const results = await Promise.all(inputs.map((input, i) => runner.run(readTask, `read-${i}`, input)));

  const tallies = results.map((result) => result.tally);
  const surveys = results.map((result) => result.survey);
  checkFields(
    options,
    tallies.map((tally, i) => inputs[i].source.layer.fields ?? tally.fields),
  );
  warnOfIdleFilters(options, tallies, warn);
  let features = 0;
  const counts = new Map<Source, number>();
  const parts = tallies.map(({ kept, named, problems, messages }, i): ReadPart => {
    counts.set(inputs[i].source, (counts.get(inputs[i].source) ?? 0) + kept);
    return { task: `read-${i}`, before: (features += kept) - kept, features: kept, named, problems, messages };
  });
  return {
    ...chooseFrame(surveys, crs, options.precision, warn),
    sources: sources.map((source) => describeSource(source, counts.get(source) ?? 0)),
    parts,
    surveys,
    vertices: surveys.reduce((sum, survey) => sum + survey.vertices, 0),
  };
}

const bytesOf = ({ file }: Source): number => file.size + (file.companions?.dbf?.size ?? 0);

function recordRanges(source: Source, share: number): ReadInput['records'][] {
  const { recordCount } = source.layer;
  if (!recordCount) return [undefined];
  const tasks = Math.min(recordCount, Math.ceil(bytesOf(source) / share));
  return splitEvenly(recordCount, tasks).map(({ first, count }) => [first - 1, first - 1 + count]);
}

function describeSource({ id, file, layer, format }: Source, featureCount: number): SourceRow {
  return { id, path: file.label, layer: layer.name, format, crs: layer.crs, featureCount };
}
