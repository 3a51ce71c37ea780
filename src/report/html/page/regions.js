/** The regions of the report, as a tree of objects. Their shapes are unpacked when first drawn. */

/** `rows` are in drawing order, parents first. See pack-regions.ts for their fields. */
export function linkRegions(rows) {
  const byId = new Map();
  const roots = [];
  for (const row of rows) {
    const [id, parentId, depth, water, name, area, grossArea, childCount, descendantCount, frame, shape] = row;
    const [x, y, step, width, height] = frame;
    const parent = byId.get(parentId);
    const region = {
      ...{ id, parent, depth, water, name, area, grossArea, childCount, descendantCount, step, shape },
      label: name ?? `Unnamed ${water ? 'lake' : 'island'}`,
      box: { minX: x, minY: y, maxX: x + width * step, maxY: y + height * step },
      children: [],
      rings: undefined,
    };
    byId.set(id, region);
    (parent?.children ?? roots).push(region);
  }
  const all = [...byId.values()];
  for (const siblings of [roots, ...all.map((region) => region.children)]) {
    siblings.sort((a, b) => b.grossArea - a.grossArea || a.id - b.id);
  }
  return { all, roots, byId };
}

export function ancestorsOf(region) {
  const chain = [];
  for (let above = region.parent; above; above = above.parent) chain.push(above);
  return chain.reverse();
}

/** Loops of x, y in steps from the corner of the region's box. Inside is by the even-odd rule. */
export function ringsOf(region) {
  if (region.rings) return region.rings;
  const bytes = atob(region.shape);
  let at = 0;
  const next = () => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = bytes.charCodeAt(at++);
      value |= (byte & 127) << shift;
      if (byte < 128) return (value >>> 1) ^ -(value & 1);
    }
  };
  region.rings = [];
  while (at < bytes.length) {
    const ring = new Int32Array(2 * next());
    for (let i = 0; i < ring.length; i++) ring[i] = next() + (i < 2 ? 0 : ring[i - 2]);
    region.rings.push(ring);
  }
  return region.rings;
}

function encloses(region, pointX, pointY) {
  const { box, step } = region;
  if (pointX < box.minX || pointX > box.maxX || pointY < box.minY || pointY > box.maxY) return false;
  const [x, y] = [(pointX - box.minX) / step, (pointY - box.minY) / step];
  let inside = false;
  for (const ring of ringsOf(region)) {
    for (let b = 0, a = ring.length - 2; b < ring.length; a = b, b += 2) {
      if (ring[a + 1] > y === ring[b + 1] > y) continue;
      if (x < ring[a] + ((y - ring[a + 1]) * (ring[b] - ring[a])) / (ring[b + 1] - ring[a + 1])) inside = !inside;
    }
  }
  return inside;
}

/** The region that is painted last at a point. */
export const regionAt = (regions, x, y) => regions.all.findLast((region) => encloses(region, x, y));
