// Keeping the subject's path in sight. Its edges bend round other nodes, and names too small to read are
// repeated on tags that stay off the path. No node ever grows.

import { pointOn, RADIUS } from "./geometry.js";

const BENDS = Array.from({ length: 16 }, (_, k) => [(k + 1) / 25, -(k + 1) / 25]).flat();
const CLEARANCE = 9;
export const TAG_FONT = 12.5;
const TAG_HEIGHT = 18;
const DIRECTIONS = Array.from({ length: 12 }, (_, k) => [Math.sin((k * Math.PI) / 6), -Math.cos((k * Math.PI) / 6)]);
const DISTANCES = [4, 16, 32, 54, 84];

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
 * and each of the `obstacles` has a `weight`.
 */
export function beside(anchor, { width, height }, obstacles, room) {
  let [best, least] = [null, Infinity];
  for (const distance of DISTANCES) {
    for (const [across, down] of DIRECTIONS) {
      const reach = Math.max(Math.abs(across), Math.abs(down));
      const x = anchor.x + (anchor.width - width) / 2 + (across / reach) * ((anchor.width + width) / 2 + distance);
      const y = anchor.y + (anchor.height - height) / 2 + (down / reach) * ((anchor.height + height) / 2 + distance);
      const box = { x: Math.max(1, Math.min(x, room.width - width - 1)), y: Math.max(1, Math.min(y, room.height - height - 1)), width, height };
      const cost = obstacles.reduce((sum, each) => sum + each.weight * overlap(box, each), 6 * distance + 1000 * overlap(box, anchor));
      if (cost < least) [best, least] = [box, cost];
    }
  }
  return best;
}

/** A tag for each of the `named`, which have a `node` and its `box` on the canvas. */
export function tagsFor(named, obstacles, room, widthOf) {
  const taken = [...obstacles];
  return named.map(({ node, box }) => {
    const tag = beside(box, { width: widthOf(node.label) + 10, height: TAG_HEIGHT }, taken, room);
    taken.push({ ...tag, weight: 200 });
    return { ...tag, node, anchor: box };
  });
}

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
    const isFilled = node.role === "intervention";
    context.fillStyle = isFilled ? ink : paper;
    context.beginPath();
    context.roundRect(x, y, width, height, node.shape === "box" ? 1 : 9);
    context.fill();
    context.stroke();
    context.fillStyle = isFilled ? paper : ink;
    context.fillText(node.label, x + width / 2, y + height / 2 + 0.5);
  }
}
