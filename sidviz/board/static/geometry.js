// Sizes and curves on a canvas. figures/layout/geometry.py has the same.

export const RADIUS = 21;
const LARGE_FONT = 21;
const LEAST_PIXELS = 12.2;
/** From here up every label can be read. */
export const READABLE_SCALE = LEAST_PIXELS / LARGE_FONT;

/** Zoomed out, labels take more of their node. */
export function fontAt(scale, usualFont) {
  return scale < 0.75 ? LARGE_FONT : usualFont;
}

/** Whether two such drawings come out larger side by side on a phone than one above the other. */
export function isSlender(nodes) {
  const extent = (ends) => Math.max(...ends) - Math.min(...ends);
  const width = extent(nodes.flatMap(({ x, reach }) => [x - reach, x + reach]));
  const height = extent(nodes.flatMap(({ y }) => [y - RADIUS, y + RADIUS]));
  return nodes.length > 0 && height > 1.2 * width;
}

/** The control point of vis-network's curvedCW and curvedCCW. */
export function control(from, to, bend) {
  const [turn, length] = [(-bend * Math.PI) / 2, 0.5 + Math.abs(bend) / 2];
  const [dx, dy] = [(to.x - from.x) * length, (to.y - from.y) * length];
  return {
    x: from.x + dx * Math.cos(turn) - dy * Math.sin(turn),
    y: from.y + dx * Math.sin(turn) + dy * Math.cos(turn),
  };
}

export function pointOn(from, to, bend, t) {
  const via = control(from, to, bend);
  const mix = (axis) => (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * via[axis] + t ** 2 * to[axis];
  return { x: mix("x"), y: mix("y") };
}
