// The part of a very large graph that is not the subject, painted in bulk. vis-network takes seconds over it.

import { RADIUS } from "./geometry.js";

const LABELS_FROM = 0.3;

/** `edges` are `[edge, from, to]`, and `seen` is the rectangle of the drawing that is on screen. */
export function paintBackdrop(context, { nodes, edges }, seen, scale, look) {
  const isSeen = (a, b = a) =>
    Math.max(a.x, b.x) > seen.left - 150 &&
    Math.min(a.x, b.x) < seen.right + 150 &&
    Math.max(a.y, b.y) > seen.top - 50 &&
    Math.min(a.y, b.y) < seen.bottom + 50;
  const isClose = scale >= LABELS_FROM;
  const inView = edges.filter(([, from, to]) => isSeen(from, to));
  context.save();
  context.lineWidth = 1 / scale; // One pixel, which browsers draw many times faster than more.
  context.globalAlpha = Math.max(0.03, Math.min(0.4, 5 / Math.sqrt(inView.length + 1)));
  for (const [edge, from, to] of inView) {
    context.strokeStyle = edge.colour;
    context.beginPath();
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
    if (isClose && edge.mark.endsWith(">")) barb(context, from, to);
    if (isClose && edge.mark.startsWith("<")) barb(context, to, from);
    context.stroke();
  }
  Object.assign(context, { font: `${look.fontSize}px ${look.font}`, textAlign: "center", textBaseline: "middle" });
  context.strokeStyle = look.ink;
  for (const node of nodes.filter((each) => isSeen(each))) {
    Object.assign(context, isClose ? { globalAlpha: 1, fillStyle: look.paper } : { globalAlpha: 0.13, fillStyle: look.ink });
    context.beginPath();
    context.ellipse(node.x, node.y, node.reach, RADIUS, 0, 0, 2 * Math.PI);
    context.fill();
    if (!isClose) continue;
    Object.assign(context, { globalAlpha: node.faded ? 0.45 : 0.9, fillStyle: look.ink });
    context.stroke();
    context.fillText(node.label, node.x, node.y);
  }
  context.restore();
}

function barb(context, from, to) {
  const angle = Math.atan2(from.y - to.y, from.x - to.x);
  const rim = 1 / Math.hypot(Math.cos(angle) / to.reach, Math.sin(angle) / RADIUS);
  const [x, y] = [to.x + rim * Math.cos(angle), to.y + rim * Math.sin(angle)];
  for (const turn of [-0.4, 0.4]) {
    context.moveTo(x, y);
    context.lineTo(x + 13 * Math.cos(angle + turn), y + 13 * Math.sin(angle + turn));
  }
}
