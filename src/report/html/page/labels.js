/** Text for the page. Names only ever reach the document through `element`, as text nodes. */

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export const countText = (count) => count.toLocaleString('en-US');

export const numberText = (value) => (value >= 100 ? countText(Math.round(value)) : `${+value.toPrecision(3)}`);

export function areaText(area, { metric }) {
  if (!metric) return `${numberText(area)} units²`;
  return area >= 1e5 ? `${numberText(area / 1e6)} km²` : `${numberText(area)} m²`;
}

/** The colours repeat beyond the deepest in the palette. */
export function colourOf({ depth, water }, { palette }) {
  const shades = water ? palette.water : palette.land;
  return shades[Math.floor(depth / 2) % shades.length];
}

export function swatch(region, data) {
  const made = element('span', 'swatch');
  made.style.background = colourOf(region, data);
  return made;
}
