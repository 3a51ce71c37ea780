/** Turns the user's inputs into the list of layers to read. */
import { findDataSets } from './files/find.js';
import { type FileRef, openInput } from './files/input-file.js';
import { type Format, readerFor } from './formats.js';
import type { LayerInfo, ReadContext } from './reader.js';

/** The options that decide what is read. */
export interface InputOptions {
  inputs: string[];
  land: string[];
  layer: string[];
  where?: string;
  landWhere?: string;
  idField?: string;
  encoding?: string;
  reproject: boolean;
}

/** One layer of one file: a row of `sources`. */
export interface Source {
  id: number;
  /** For messages. */
  label: string;
  format: Format;
  file: FileRef;
  layer: LayerInfo;
  isLand: boolean;
}

export async function planSources(options: InputOptions, context: ReadContext): Promise<Source[]> {
  const sources: Source[] = [];
  for (const [i, input] of [...options.inputs, ...options.land].entries()) {
    for (const { format, file } of findDataSets(input)) {
      const layers = await (await readerFor(format)).layers(openInput(file), context);
      for (const layer of layers.filter((layer) => layer.hasGeometry)) {
        const label = layers.length > 1 ? `${file.label}, layer ${layer.name}` : file.label;
        sources.push({ id: sources.length + 1, label, format, file, layer, isLand: i >= options.inputs.length });
      }
    }
  }
  return sources;
}
