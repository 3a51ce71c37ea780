/** Paints regions on a canvas, parents first, so that each island lands on top of its lake. */
import { colourOf } from './labels.js';
import { ringsOf } from './regions.js';

const SMALLEST_OUTLINE_PIXELS = 2;
const SMALLEST_STEP_PIXELS = 0.6;
const SELECTION = '#d9480f';

/** `view` has the map units at the top left (`x`, `y`), pixels per unit (`kx`, `ky`), `width` and `height`. */
export function paint(context, view, regions, selected, data) {
  context.lineJoin = 'round';
  context.strokeStyle = 'rgba(20, 60, 85, 0.55)';
  for (const region of regions) {
    const { box } = region;
    const [left, right] = [(box.minX - view.x) * view.kx, (box.maxX - view.x) * view.kx];
    const [top, bottom] = [(view.y - box.maxY) * view.ky, (view.y - box.minY) * view.ky];
    if (right < 0 || left > view.width || bottom < 0 || top > view.height) continue;
    context.fillStyle = colourOf(region, data);
    const size = Math.max(right - left, bottom - top);
    if (size < SMALLEST_OUTLINE_PIXELS) {
      context.fillRect(left, top, Math.max(0.6, right - left), Math.max(0.6, bottom - top));
      continue;
    }
    trace(context, view, region);
    context.fill('evenodd');
    context.lineWidth = Math.min(0.7, size / 30);
    context.stroke();
  }
  if (!selected) return;
  trace(context, view, selected);
  for (const [colour, width] of [
    ['rgba(255, 255, 255, 0.8)', 3.5],
    [SELECTION, 1.5],
  ]) {
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.stroke();
  }
}

/** Leaves out steps too short to see, and stretches that stay beyond one side of the view. */
function trace(context, view, region) {
  const [originX, originY] = [(region.box.minX - view.x) * view.kx, (view.y - region.box.minY) * view.ky];
  const [stepX, stepY] = [region.step * view.kx, region.step * view.ky];
  const beyond = (x, y) => (x < -4) | ((x > view.width + 4) << 1) | ((y < -4) << 2) | ((y > view.height + 4) << 3);
  context.beginPath();
  for (const ring of ringsOf(region)) {
    let drawnX = originX + ring[0] * stepX;
    let drawnY = originY - ring[1] * stepY;
    let sides = beyond(drawnX, drawnY);
    context.moveTo(drawnX, drawnY);
    for (let at = 2; at < ring.length; at += 2) {
      const x = originX + ring[at] * stepX;
      const y = originY - ring[at + 1] * stepY;
      const following = (at + 2) % ring.length;
      sides &= beyond(x, y);
      if (sides && sides & beyond(originX + ring[following] * stepX, originY - ring[following + 1] * stepY)) continue;
      if (!sides && Math.abs(x - drawnX) + Math.abs(y - drawnY) < SMALLEST_STEP_PIXELS) continue;
      context.lineTo((drawnX = x), (drawnY = y));
      sides = beyond(x, y);
    }
    context.closePath();
  }
}
