/** GeoJSON of any size, in flat memory: nothing larger than one feature's properties is ever assembled. */
import { SkerryError } from '../../errors.js';
import { layerNameOf } from '../files/names.js';
import type { FeatureSink, FormatReader, InputFile, ReadContext } from '../reader.js';
import { WGS84 } from './crs-member.js';
import { GeoJsonGrammar } from './grammar.js';
import { surveyText } from './text.js';
import { consumeTokens, GeoJsonFault } from './tokens.js';

const ignore = (): void => {};
const NO_SINK: FeatureSink = {
  beginPath: ignore,
  vertex: ignore,
  vertices: ignore,
  endPath: ignore,
  problem: ignore,
  endFeature: ignore,
};

async function parse(file: InputFile, encoding: string, grammar: GeoJsonGrammar, context?: ReadContext): Promise<void> {
  try {
    const tokens = await consumeTokens(file, encoding, grammar, context && ((share) => context.progress(share)));
    if (tokens === 0) throw new SkerryError(`${file.label} is empty. Download or export it again.`);
  } finally {
    grammar.dispose();
  }
}

/** The first `crs` member, wherever it is; undefined if there is none. */
async function statedCrs(file: InputFile, context: ReadContext): Promise<string | null | undefined> {
  const { encoding, mentionsCrs } = await surveyText(file, context.encoding);
  if (!mentionsCrs) return undefined;
  let stated: string | null | undefined;
  const keepFirst = (crs: string | null): boolean => {
    stated = crs;
    return true;
  };
  await parse(file, encoding, new GeoJsonGrammar(NO_SINK, context.scratchDir, keepFirst));
  return stated;
}

export const geoJsonReader: FormatReader = {
  format: 'geojson',

  async layers(file, context) {
    const stated = await statedCrs(file, context);
    const crs = stated === undefined ? WGS84 : stated;
    return [{ name: layerNameOf(file.label), crs, fields: null, hasGeometry: true }];
  },

  async read(file, layer, sink, context) {
    const { encoding, guessed } = await surveyText(file, context.encoding);
    if (guessed) {
      context.warn(`${file.label} is not UTF-8, and was read as Windows-1252. If names look wrong, use --encoding.`);
    }
    const demandSame = (crs: string | null): boolean => {
      if (crs === null || crs === layer.crs) return false;
      throw new GeoJsonFault(`crs ${crs} differs from the file's, ${layer.crs ?? 'none'}. Split the file by CRS.`);
    };
    await parse(file, encoding, new GeoJsonGrammar(sink, context.scratchDir, demandSame), context);
  },
};
