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
  const faint = Math.max(0.03, Math.min(0.4, 5 / Math.sqrt(inView.length + 1)));
  const standsOut = (edge) => edge.isMistake && !edge.faded;
  const strong = Math.max(faint, Math.min(1, 25 / Math.sqrt(inView.filter(([edge]) => standsOut(edge)).length + 1)));
  for (const [edge, from, to] of inView) {
    // Browsers draw one pixel many times faster than more.
    context.lineWidth = (standsOut(edge) && strong === 1 ? 2.5 : 1) / scale;
    context.globalAlpha = standsOut(edge) ? strong : faint;
    context.strokeStyle = edge.colour;
    context.beginPath();
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
    if (isClose && edge.mark.endsWith(">")) barb(context, from, to);
    if (isClose && edge.mark.startsWith("<")) barb(context, to, from);
    context.stroke();
  }
  context.restore();
  const seenNodes = nodes.filter((node) => isSeen(node));
  paintNodes(context, seenNodes, isClose && look.fontSize, look, 1 / scale);
}

/** Without a `font`, as faint blots. */
export function paintNodes(context, nodes, font, look, lineWidth = 1.3) {
  context.save();
  Object.assign(context, { font: `${font}px ${look.font}`, textAlign: "center", textBaseline: "middle" });
  Object.assign(context, { strokeStyle: look.ink, lineWidth });
  for (const node of nodes) {
    Object.assign(context, font ? { globalAlpha: 1, fillStyle: look.paper } : { globalAlpha: 0.13, fillStyle: look.ink });
    context.beginPath();
    if (node.shape === "box") context.rect(node.x - node.reach, node.y - RADIUS, 2 * node.reach, 2 * RADIUS);
    else context.ellipse(node.x, node.y, node.reach, RADIUS, 0, 0, 2 * Math.PI);
    context.fill();
    if (!font) continue;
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
