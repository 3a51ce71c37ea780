/** The page's scripts and styles, and Leaflet's, as text to embed. */
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** They need no compiling, so the package ships them where they are. This path holds from `src` and from `dist`. */
const PAGE = new URL('../../../src/report/html/page/', import.meta.url);
const ENTRY = 'main.js';

const own = (name: string): string => readFileSync(new URL(name, PAGE), 'utf8');
const leaflet = (name: string): string =>
  readFileSync(createRequire(import.meta.url).resolve(`leaflet/${name}`), 'utf8');

/** Leaflet's images belong to controls that the page does not use. */
export const pageStyle = (): string =>
  leaflet('dist/leaflet.css').replace(/[\w-]+: url\(.*?\);/g, '') + own('style.css');

export const leafletScript = (): string =>
  `/*\n${leaflet('LICENSE')}*/\n${leaflet('dist/leaflet.js').replace(/\/\/# sourceMappingURL=.*/, '')}`;

/** The modules share no top-level name, so without their imports they read as one. */
export function pageScript(): string {
  const modules = readdirSync(PAGE).filter((name) => name.endsWith('.js') && name !== ENTRY);
  return [...modules.sort(), ENTRY].map((name) => own(name).replace(/^import [^;]*;|^export /gm, '')).join('\n');
}
