const COLOURS = { along: '#0072b2', across: '#d55e00', square: '#009e73' };
const PANEL = { width: 300, height: 220, top: 44, left: 64, stride: 390 };

const compact = new Intl.NumberFormat('en', { notation: 'compact' }).format;
const text = (x, y, content, style) => `<text x="${x}" y="${y}" ${style}>${content}</text>`;
const gridLine = (x1, y1, x2, y2) => `<path d="M${x1} ${y1}L${x2} ${y2}" stroke="#ddd"/>`;

/** An axis is its ticks, and `share`, which maps a value to 0..1. */
function logAxis(values) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const span = Math.max(1, Math.ceil(Math.log10(Math.max(...values))) - low);
  const ticks = Array.from({ length: span + 1 }, (_, i) => 10 ** (low + i));
  return { ticks, share: (value) => (Math.log10(value) - low) / span };
}

function memoryAxis(values) {
  const top = 2 ** Math.ceil(Math.log2(Math.max(...values)));
  return { ticks: [0, 1, 2, 3, 4].map((i) => (i * top) / 4), share: (value) => value / top };
}

function panel(index, title, runs, key, makeAxis) {
  const { width, height, top } = PANEL;
  const left = PANEL.left + index * PANEL.stride;
  const across = logAxis(runs.map((run) => run.vertices));
  const up = makeAxis(runs.map((run) => run[key]));
  const x = (value) => Math.round(left + width * across.share(value));
  const y = (value) => Math.round(top + height * (1 - up.share(value)));
  const series = Object.entries(COLOURS).flatMap(([layout, colour]) => {
    const points = runs.filter((run) => run.layout === layout).map((run) => [x(run.vertices), y(run[key])]);
    const dots = points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="${colour}"/>`);
    return dots.length > 0 ? [`<polyline points="${points.join(' ')}" fill="none" stroke="${colour}"/>`, ...dots] : [];
  });
  return [
    text(left, top - 18, title, 'font-weight="bold"'),
    text(left + width / 2, top + height + 38, 'vertices', 'text-anchor="middle"'),
    ...across.ticks.flatMap((tick) => [
      gridLine(x(tick), top, x(tick), top + height),
      text(x(tick), top + height + 18, compact(tick), 'text-anchor="middle"'),
    ]),
    ...up.ticks.flatMap((tick) => [
      gridLine(left, y(tick), left + width, y(tick)),
      text(left - 8, y(tick) + 4, tick.toLocaleString('en'), 'text-anchor="end"'),
    ]),
    ...series,
  ];
}

/** Wall time and peak memory against size, side by side, as SVG. */
export function plotScaling(runs, memory) {
  const legend = [...new Set(runs.map((run) => run.layout))].map((layout, i) => {
    const label = layout === 'square' ? 'growing as a square' : `growing ${layout} the sweep line`;
    return text(PANEL.left + 230 * i, 330, `● ${label}`, `fill="${COLOURS[layout]}"`);
  });
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 790 346" width="790" font-family="sans-serif" font-size="13">',
    '<title>Wall time and peak memory of skerry build against the number of vertices</title>',
    '<rect width="790" height="346" fill="#fff"/>',
    ...panel(0, 'Wall time, seconds', runs, 'seconds', logAxis),
    ...panel(1, `Peak RSS, MB, with --memory ${memory}`, runs, 'megabytes', memoryAxis),
    ...legend,
    '</svg>\n',
  ].join('\n');
}
