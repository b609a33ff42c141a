// Keeping the subject's path in sight. Its edges bend round other nodes, and names too small to read move
// to tags that stay off the path and off all nodes. No node ever grows.

import { pointOn, RADIUS } from "./geometry.js";

const BENDS = Array.from({ length: 16 }, (_, k) => [(k + 1) / 25, -(k + 1) / 25]).flat();
const CLEARANCE = 9;
export const TAG_FONT = 12.5;
const TAG_HEIGHT = 15;
const DIRECTIONS = Array.from({ length: 12 }, (_, k) => [Math.sin((k * Math.PI) / 6), -Math.cos((k * Math.PI) / 6)]);
const DISTANCES = [3, 9, 16, 32, 54, 84];

/** Points along an edge, about `step` apart. */
export function along(from, to, bend, step = 10) {
  const count = Math.min(150, Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / step) + 1);
  return Array.from({ length: count + 1 }, (_, k) => pointOn(from, to, bend, k / count));
}

/** Those of the nodes that an edge with this bend would run through. */
export function inTheWay(from, to, bend, nodes) {
  const points = along(from, to, bend);
  const isOn = (node, { x, y }) => {
    const [across, down] = [(x - node.x) / (node.reach + CLEARANCE), (y - node.y) / (RADIUS + CLEARANCE)];
    return Math.abs(down) < 1 && (node.shape === "box" ? Math.abs(across) : Math.hypot(across, down)) < 1;
  };
  return nodes.filter((node) => node !== from && node !== to && points.some((point) => isOn(node, point)));
}

/** The graph with each banded edge bent to miss the nodes, above all those that do not recede. */
export function cleared({ nodes, edges }, isCrowded) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const obstacles = isCrowded ? nodes.filter((node) => !node.faded) : nodes;
  const bent = (edge) => {
    const [from, to] = [byId.get(edge.from), byId.get(edge.to)];
    const hasTwin = edges.some((other) => other !== edge && other.from === edge.from && other.to === edge.to);
    if (!from || !to || hasTwin) return edge;
    const price = (bend) => inTheWay(from, to, bend, obstacles).reduce((sum, node) => sum + (node.faded ? 1 : 50), 0);
    let [bend, least] = [edge.bend, price(edge.bend)];
    for (const tried of BENDS) {
      if (least <= 4 * Math.abs(tried)) break;
      const cost = price(tried) + 4 * Math.abs(tried);
      if (cost < least) [bend, least] = [tried, cost];
    }
    return { ...edge, bend };
  };
  return { nodes, edges: nodes.some((node) => node.faded) ? edges.map((edge) => (edge.glow ? bent(edge) : edge)) : edges };
}

export function overlap(a, b) {
  const shared = (axis, size) => Math.min(a[axis] + a[size], b[axis] + b[size]) - Math.max(a[axis], b[axis]);
  return Math.max(0, shared("x", "width")) * Math.max(0, shared("y", "height"));
}

/**
 * The place beside `anchor` for a box of that size, inside `room`, that covers least. All are rectangles in pixels,
 * and each of the `obstacles` has a `weight`. Null if `isFree` allows no place.
 */
export function beside(anchor, { width, height }, obstacles, room, isFree = () => true) {
  let [best, least] = [null, Infinity];
  for (const distance of DISTANCES) {
    for (const [across, down] of DIRECTIONS) {
      const reach = Math.max(Math.abs(across), Math.abs(down));
      const x = anchor.x + (anchor.width - width) / 2 + (across / reach) * ((anchor.width + width) / 2 + distance);
      const y = anchor.y + (anchor.height - height) / 2 + (down / reach) * ((anchor.height + height) / 2 + distance);
      const box = { x: Math.max(1, Math.min(x, room.width - width - 1)), y: Math.max(1, Math.min(y, room.height - height - 1)), width, height };
      const cost = obstacles.reduce((sum, each) => sum + each.weight * overlap(box, each), 6 * distance + 1000 * overlap(box, anchor));
      if (cost < least && isFree(box)) [best, least] = [box, cost];
    }
  }
  return best;
}

/** A tag for each of the `named`, which have a `node` and its `box`, if it can avoid the solid obstacles. */
export function tagsFor(named, obstacles, room, widthOf) {
  const solid = obstacles.filter((each) => each.isSolid);
  const isFree = (box) => !solid.some((each) => overlap(box, each));
  return named.flatMap(({ node, box }) => {
    const tag = beside(box, { width: widthOf(node.label) + 4, height: TAG_HEIGHT }, obstacles, room, isFree);
    if (!tag) return [];
    solid.push(tag);
    return [{ ...tag, node, anchor: box }];
  });
}

/** Bare words on a thin line. With a frame they would pass for nodes. */
export function paintTags(context, tags, { ink, paper }) {
  Object.assign(context, { strokeStyle: ink, textAlign: "center", textBaseline: "middle" });
  context.setLineDash([]);
  for (const { x, y, width, height, node, anchor } of tags) {
    const nearest = (box, to) => [
      Math.max(box.x, Math.min(to.x + to.width / 2, box.x + box.width)),
      Math.max(box.y, Math.min(to.y + to.height / 2, box.y + box.height)),
    ];
    const [tagX, tagY] = nearest({ x, y, width, height }, anchor);
    const [middleX, middleY] = [anchor.x + anchor.width / 2, anchor.y + anchor.height / 2];
    const rim = 1 / Math.max(1, 2 * Math.hypot((tagX - middleX) / anchor.width, (tagY - middleY) / anchor.height));
    context.lineWidth = 1;
    context.beginPath();
    context.moveTo(tagX, tagY);
    context.lineTo(middleX + rim * (tagX - middleX), middleY + rim * (tagY - middleY));
    context.stroke();
    Object.assign(context, { fillStyle: paper, globalAlpha: 0.85 });
    context.fillRect(x, y, width, height);
    Object.assign(context, { fillStyle: ink, globalAlpha: 1 });
    context.fillText(node.label, x + width / 2, y + height / 2 + 0.5);
  }
}

/** A free place for a sign beside the middle of an edge that runs at this angle, if there is one. */
export function glyphBox(middle, angle, solid) {
  const at = (aside) => ({ x: middle.x - aside * Math.sin(angle) - 5, y: middle.y + aside * Math.cos(angle) - 4, width: 10, height: 8 });
  return [10, -10, 16, -16, 24, -24].map(at).find((box) => !solid.some((each) => overlap(box, each)));
}

export function paintGlyphs(context, glyphs, { font, paper }) {
  Object.assign(context, { strokeStyle: paper, lineWidth: 3, textAlign: "center", textBaseline: "middle" });
  context.setLineDash([]);
  for (const { x, y, width, height, edge } of glyphs) {
    Object.assign(context, { fillStyle: edge.colour, font: `700 ${edge.glyph === "+" ? 17 : 12}px ${font}` });
    context.strokeText(edge.glyph, x + width / 2, y + height / 2);
    context.fillText(edge.glyph, x + width / 2, y + height / 2);
  }
}
