// One graph on a vis-network canvas. It draws, pans and zooms; gestures.js does the editing.

import { paintBackdrop, paintNodes } from "./backdrop.js";
import { along, cleared, glyphBox, inTheWay, overlap, paintGlyphs, paintTags, TAG_FONT, tagsFor } from "./clearing.js";
import { endsOf } from "./ends.js";
import { control, fontAt, pointOn, RADIUS, READABLE_SCALE } from "./geometry.js";

const OPTIONS = {
  autoResize: false,
  physics: false,
  layout: { improvedLayout: false },
  interaction: { dragNodes: false, selectable: false, selectConnectedEdges: false, zoomSpeed: 0.6 },
  nodes: { chosen: false, shapeProperties: { borderRadius: 3 } },
  edges: { chosen: false, arrowStrikethrough: false },
};
/** Beyond these, vis draws only the subject, and the rest is a backdrop. */
const MOST = { nodes: 150, edges: 1200 };
const LESSON_NODES = 16;
const MOST_TAGS = 30;
const CLEAR = "rgba(0,0,0,0)";
const RULER = document.createElement("canvas").getContext("2d");

export class Canvas {
  graph = { nodes: [], edges: [] };
  /** A line that follows the pointer while an arrow is drawn. */
  rubberBand = null;
  /** Where the keyboard is: a `node`, perhaps one `edge` of it, and the `source` of an arrow being drawn. */
  cursor = null;
  /** The names of the subject's nodes, where they are too small inside. Such a node is drawn empty. */
  tags = [];
  /** The signs of wrong edges that are too short to show their own. */
  glyphs = [];
  /** The nodes that a banded edge cannot avoid. They are painted below it. */
  below = [];
  #nodes;
  #edges;
  #drawn = new Map();
  #look = null;
  #essential = new Set();
  #backdrop = null;
  #scale = 1;

  constructor(container, vis, onViewChange, onDrawn) {
    [this.#nodes, this.#edges] = [new vis.DataSet(), new vis.DataSet()];
    this.container = container;
    container.canvas = this;
    this.network = new vis.Network(container, { nodes: this.#nodes, edges: this.#edges }, OPTIONS);
    // The keys are heard on the container, so the frame that vis puts inside must not take the focus.
    container.querySelector(".vis-network").removeAttribute("tabindex");
    this.network.on("zoom", () => onViewChange(this.view));
    // vis announces a step of a pan just before it takes it.
    this.network.on("dragging", () => queueMicrotask(() => onViewChange(this.view)));
    this.network.on("beforeDrawing", (context) => this.#drawHalos(context));
    this.network.on("afterDrawing", (context) => {
      this.#drawMarks(context);
      this.#drawTags(context);
      onDrawn();
    });
    // The wheel scrolls the page, unless the user is working in this canvas or holds Ctrl.
    const guard = (event) => event.ctrlKey || container.contains(document.activeElement) || event.stopPropagation();
    container.addEventListener("wheel", guard, { capture: true, passive: true });
    // Fingers are for touch.js and gestures.js. vis would pan with them.
    container.addEventListener("pointerdown", (event) => event.pointerType === "touch" && event.stopPropagation(), true);
  }

  get view() {
    return { position: this.network.getViewPosition(), scale: this.network.getScale() };
  }

  /** Matches the canvas to its box, then looks at `view`. A hidden canvas has no size and waits. */
  show(view) {
    const { clientWidth: width, clientHeight: height } = this.container;
    if (!width || !height) return;
    if (`${width}x${height}` !== this.size) this.network.setSize(`${width}px`, `${height}px`);
    this.size = `${width}x${height}`;
    this.network.moveTo(view);
    this.#scale = view.scale;
    this.#refresh();
  }

  draw(graph, look, selection, essential) {
    Object.assign(this, { graph: cleared(graph, graph.nodes.length > MOST.nodes), selection });
    this.#look = look;
    this.#essential = new Set(essential);
    this.#refresh();
  }

  /** A node's rectangle on the canvas, in pixels. */
  boxOf({ x, y, reach = 0 }, margin = 0) {
    const middle = this.network.canvasToDOM({ x, y });
    const [across, down] = [reach, reach && RADIUS].map((size) => size * this.#scale + margin);
    return { x: middle.x - across, y: middle.y - down, width: 2 * across, height: 2 * down };
  }

  /** What a tag or a toolbar should stay clear of: the edges that `matter`, and the nodes. */
  obstacles(matter) {
    const nodes = this.#backdrop ? this.graph.nodes.filter((node) => !node.faded) : this.graph.nodes;
    const points = this.#withEnds(this.graph.edges.filter(matter)).flatMap(([edge, from, to]) =>
      along(from, to, edge.bend, 7 / this.#scale),
    );
    return [
      ...points.map((point) => ({ ...this.boxOf(point, 5), weight: 400 })),
      ...nodes.map((node) => ({ ...this.boxOf(node, 2), weight: node.faded ? 0.4 : 400, isSolid: true })),
    ];
  }

  /** Hands vis what has changed, once for all the calls of one task. */
  #refresh() {
    if (this.isDue || !this.#look) return;
    this.isDue = true;
    queueMicrotask(() => {
      this.isDue = false;
      if (this.container.clientWidth) this.#sync();
    });
  }

  #sync() {
    const look = this.#look;
    let { nodes, edges } = this.graph;
    // In a lesson the rest of the graph is still to be read. In a large one it is only in the way.
    const faint = nodes.length > LESSON_NODES ? { node: "80", edge: "58", mistake: "80" } : { node: "b0", edge: "88", mistake: "" };
    this.#backdrop = null;
    if (nodes.length > MOST.nodes || edges.length > MOST.edges) {
      const standsOut = nodes.some((node) => node.faded) ? (n) => !n.faded : (n) => n.role || n.shape === "box";
      const lit = new Set(nodes.filter(standsOut).map((n) => n.id));
      const isLit = (edge) => !edge.faded && lit.has(edge.from) && lit.has(edge.to);
      this.#backdrop = {
        nodes: nodes.filter((node) => !lit.has(node.id)),
        edges: this.#withEnds(edges.filter((edge) => !isLit(edge))),
      };
      [nodes, edges] = [nodes.filter((node) => lit.has(node.id)), edges.filter(isLit)];
    }
    const unseen = { ...look, isUnseen: true };
    const drawn = new Map();
    const sync = (set, items) => {
      for (const item of items) drawn.set(item.id, JSON.stringify(item));
      const changed = items.filter((item) => this.#drawn.get(item.id) !== drawn.get(item.id));
      const gone = set.getIds().filter((id) => !drawn.has(id));
      if (gone.length) set.remove(gone);
      if (changed.length) set.update(changed);
    };
    const banded = this.#withEnds(edges.filter((edge) => edge.glow && nodes.some((node) => node.faded)));
    this.below = [...new Set(banded.flatMap(([edge, from, to]) => inTheWay(from, to, edge.bend, nodes)))];
    const font = fontAt(this.#scale, look.fontSize);
    this.tags = this.#placeTags();
    this.glyphs = this.#placeGlyphs(edges);
    // Zoomed out, what has not receded keeps a width that can be seen.
    const growth = (edge) => (edge.faded ? 1 : Math.max(1, (edge.isMistake ? 0.85 : 0.62) / this.#scale));
    sync(
      this.#nodes,
      nodes.map((node) => visNode(node, this.below.includes(node) ? unseen : look, font, faint.node, this.#isTagged(node))),
    );
    sync(
      this.#edges,
      edges.map((edge) => visEdge(this.glyphs.some((each) => each.edge === edge) ? { ...edge, glyph: "" } : edge, look, growth(edge), edge.isMistake ? faint.mistake : faint.edge)),
    );
    this.#drawn = drawn;
    this.network.body.emitter.emit("_requestRedraw"); // Unlike redraw(), once for each frame.
  }

  /** Where a pointer event is, in the coordinates of the drawing. */
  locate({ clientX, clientY }) {
    const box = this.container.getBoundingClientRect();
    return this.network.DOMtoCanvas({ x: clientX - box.left, y: clientY - box.top });
  }

  nodeAt({ x, y }) {
    const slack = 4 / this.network.getScale();
    const at = this.network.canvasToDOM({ x, y });
    const tag = this.tags.find((t) => at.x >= t.x && at.x <= t.x + t.width && at.y >= t.y && at.y <= t.y + t.height);
    if (tag) return tag.node;
    const hit = this.graph.nodes.filter(
      (n) => Math.hypot((x - n.x) / (n.reach + slack), (y - n.y) / (RADIUS + slack)) <= 1.05,
    );
    return hit.findLast((n) => this.#essential.has(n.name)) ?? hit.at(-1);
  }

  edgeAt(point, pixels) {
    let [nearest, least] = [undefined, pixels / this.network.getScale()];
    for (const [edge, from, to] of this.#withEnds(this.graph.edges)) {
      const length = Math.hypot(to.x - from.x, to.y - from.y);
      const detour = Math.hypot(point.x - from.x, point.y - from.y) + Math.hypot(point.x - to.x, point.y - to.y);
      if (!edge.bend && detour > length + 2 * least) continue;
      const steps = Math.ceil(length / 4);
      for (let step = 1; step < steps; step++) {
        const { x, y } = pointOn(from, to, edge.bend, step / steps);
        const distance = Math.hypot(x - point.x, y - point.y);
        if (distance < least) [nearest, least] = [edge, distance];
      }
    }
    return nearest;
  }

  #withEnds(edges) {
    const nodes = new Map(this.graph.nodes.map((node) => [node.id, node]));
    return edges.map((edge) => [edge, nodes.get(edge.from), nodes.get(edge.to)]).filter(([, from, to]) => from && to);
  }

  #drawHalos(context) {
    if (this.#backdrop) {
      const { x: left, y: top } = this.network.DOMtoCanvas({ x: 0, y: 0 });
      const [right, bottom] = [left + this.container.clientWidth / this.#scale, top + this.container.clientHeight / this.#scale];
      paintBackdrop(context, this.#backdrop, { left, top, right, bottom }, this.#scale, this.#look);
    }
    const below = this.below.map((node) => (this.#isTagged(node) ? { ...node, label: "" } : node));
    if (below.length) paintNodes(context, below, fontAt(this.#scale, this.#look.fontSize), this.#look);
    const chosen = this.selection?.edge;
    const isChosen = (edge) => chosen?.includes(edge.from) && chosen.includes(edge.to) && edge.mark === this.selection.mark;
    context.save();
    context.lineCap = "round";
    for (const [edge, from, to] of this.#withEnds(this.graph.edges.filter((edge) => edge.glow || isChosen(edge)))) {
      const via = control(from, to, edge.bend);
      context.globalAlpha = edge.glow ? 1 : 0.25;
      context.strokeStyle = edge.glow?.colour ?? this.#look.ink;
      // Zoomed out, a path stays wide enough to find.
      context.lineWidth = Math.max(12 * this.#look.weight, 8 / this.network.getScale());
      context.setLineDash(edge.glow?.dashes ?? []);
      context.beginPath();
      // vis ends a curve at its arrowhead but keeps the control point, so the band must do the same.
      const start = endsOf(edge.mark).from === "head" ? this.#arrowBase(from, (t) => pointOn(from, to, edge.bend, t)) : from;
      const end = endsOf(edge.mark).to === "head" ? this.#arrowBase(to, (t) => pointOn(from, to, edge.bend, 1 - t)) : to;
      context.moveTo(from.x, from.y);
      context.lineTo(start.x, start.y);
      context.quadraticCurveTo(via.x, via.y, end.x, end.y);
      context.lineTo(to.x, to.y);
      context.stroke();
    }
    context.restore();
  }

  /** The first point of a curve out of a node that clears the node and an arrowhead. */
  #arrowBase(node, along, clearance = 12) {
    const [across, down] = [node.reach + clearance, RADIUS + clearance];
    const distance = node.shape === "box" ? (x, y) => Math.max(Math.abs(x), Math.abs(y)) : Math.hypot;
    let t = 0;
    while (t < 0.5 && distance((along(t).x - node.x) / across, (along(t).y - node.y) / down) < 1) t += 0.004;
    return along(t);
  }

  /** vis has only filled ones. */
  #drawCircles(context) {
    const circled = this.graph.edges.filter((edge) => edge.mark.includes("o") && !(this.#backdrop && edge.faded));
    for (const [edge, from, to] of this.#withEnds(circled)) {
      for (const [end, node] of Object.entries({ from, to })) {
        if (endsOf(edge.mark)[end] !== "circle") continue;
        const along = (t) => pointOn(from, to, edge.bend, end === "from" ? t : 1 - t);
        const { x, y } = this.#arrowBase(node, along, node.role === "target" ? 12 : 7);
        Object.assign(context, { fillStyle: this.#look.paper, strokeStyle: edge.colour, lineWidth: 2 });
        context.beginPath();
        context.arc(x, y, 5.5, 0, 2 * Math.PI);
        context.fill();
        context.stroke();
      }
    }
  }

  /** Four corners around the node, or around the middle of the edge. */
  #drawCursor(context) {
    const { node, edge } = this.cursor;
    const [, from, to] = this.#withEnds(edge ? [edge] : [])[0] ?? [];
    const { x, y } = from ? pointOn(from, to, edge.bend, 0.5) : node;
    const pixel = 1 / this.#scale;
    const [across, down] = (from ? [0, 0] : [node.reach, RADIUS]).map((size) => size + 11 * pixel);
    Object.assign(context, { strokeStyle: this.#look.accent, lineWidth: 3 * pixel });
    context.setLineDash([]);
    context.beginPath();
    for (const [right, low] of [[-1, -1], [-1, 1], [1, -1], [1, 1]]) {
      context.moveTo(x + right * (across - 8 * pixel), y + low * down);
      context.lineTo(x + right * across, y + low * down);
      context.lineTo(x + right * across, y + low * (down - 8 * pixel));
    }
    context.stroke();
  }

  #isTagged(node) {
    return this.tags.some((tag) => tag.node.id === node.id);
  }

  #placeTags() {
    if (this.#scale >= READABLE_SCALE || !this.#essential.size || this.#essential.size > MOST_TAGS) return [];
    const room = { x: 0, y: 0, width: this.container.clientWidth, height: this.container.clientHeight };
    const named = this.graph.nodes
      .filter((node) => this.#essential.has(node.name))
      .map((node) => ({ node, box: this.boxOf(node, 1) }))
      .filter(({ box }) => overlap(box, room));
    RULER.font = `600 ${TAG_FONT}px ${this.#look.font}`;
    const isOnTagged = (edge) => [edge.from, edge.to].every((id) => this.#essential.has(id.slice(2)));
    const obstacles = this.obstacles((edge) => edge.glow || (edge.isMistake && isOnTagged(edge)));
    return tagsFor(named, obstacles, room, (text) => RULER.measureText(text).width);
  }

  #placeGlyphs(edges) {
    const signed = this.#withEnds(edges.filter((edge) => edge.glyph && !edge.faded));
    if (this.#scale >= READABLE_SCALE || signed.length > MOST_TAGS) return [];
    const solid = [...this.obstacles(() => false), ...this.tags];
    return signed.flatMap(([edge, from, to]) => {
      const middle = this.network.canvasToDOM(pointOn(from, to, edge.bend, 0.5));
      const box = glyphBox(middle, Math.atan2(to.y - from.y, to.x - from.x), solid);
      if (box) solid.push(box);
      return box ? [{ ...box, edge }] : [];
    });
  }

  #drawTags(context) {
    context.save();
    const { x, y } = this.network.DOMtoCanvas({ x: 0, y: 0 });
    context.translate(x, y);
    context.scale(1 / this.#scale, 1 / this.#scale);
    context.font = `600 ${TAG_FONT}px ${this.#look?.font}`;
    if (this.tags.length) paintTags(context, this.tags, this.#look);
    if (this.glyphs.length) paintGlyphs(context, this.glyphs, this.#look);
    context.restore();
  }

  #drawMarks(context) {
    context.save();
    this.#drawCircles(context);
    for (const node of this.graph.nodes) {
      const ring = (width, grow, dashes) => {
        const [across, down] = [node.reach + grow, RADIUS + grow];
        Object.assign(context, { strokeStyle: this.#look.ink, lineWidth: width });
        context.setLineDash(dashes);
        context.beginPath();
        if (node.shape === "box") context.rect(node.x - across, node.y - down, 2 * across, 2 * down);
        else context.ellipse(node.x, node.y, across, down, 0, 0, 2 * Math.PI);
        context.stroke();
      };
      if (node.role === "target") ring(2, 5, []);
      if (node.name === this.selection?.node) ring(2, 9, [6, 4]);
    }
    if (this.cursor) this.#drawCursor(context);
    const band = this.cursor?.source ? [this.cursor.source, this.cursor.node] : this.rubberBand;
    if (band) {
      const [from, to] = band;
      Object.assign(context, { strokeStyle: this.#look.ink, lineWidth: 2.5 });
      context.setLineDash([6, 4]);
      context.beginPath();
      context.moveTo(from.x, from.y);
      context.lineTo(to.x, to.y);
      context.stroke();
    }
    context.restore();
  }
}

function visNode({ id, label, x, y, shape, role, reach, faded, hidden }, look, font, faint, isTagged) {
  // vis sizes a shape by its text. These constraints give the size that the layout and the SVG assume.
  const box = shape === "box";
  const isFilled = role === "intervention";
  const [ink, paper] = look.isUnseen ? [CLEAR, CLEAR] : [faded ? look.ink + faint : look.ink, look.paper];
  return {
    id,
    x,
    y,
    shape,
    label,
    margin: { left: 0, right: 0, top: 0, bottom: 0 },
    widthConstraint: { minimum: box ? 2 * reach : 2 * reach - RADIUS },
    heightConstraint: { minimum: box ? 2 * RADIUS : RADIUS },
    font: { color: isTagged ? CLEAR : isFilled ? paper : ink, size: font, face: look.font },
    color: { background: isFilled ? ink : paper, border: ink },
    shapeProperties: { borderDashes: hidden ? [5, 4] : false },
    borderWidth: (box ? 3 : role ? 2 : 1.3) * look.weight,
  };
}

function visEdge(edge, look, growth, faint) {
  const head = (end) => ({ enabled: endsOf(edge.mark)[end] === "head", scaleFactor: 0.6 * look.weight * Math.sqrt(growth) });
  const colour = edge.faded ? edge.colour + faint : edge.colour;
  return {
    id: JSON.stringify([edge.from, edge.to, edge.mark]),
    from: edge.from,
    to: edge.to,
    arrows: { to: head("to"), from: head("from") },
    // Grey is lost on a yellow band. A mistake keeps the colour that it has in the legend.
    color: { color: edge.glow?.inked && !edge.isMistake ? look.ink : colour, inherit: false },
    width: edge.width * look.weight * growth,
    dashes: edge.dashes.length ? edge.dashes.map((length) => length * Math.sqrt(growth)) : false,
    label: edge.glyph || " ",
    font: {
      color: colour,
      size: (edge.glyph === "+" ? 26 : look.fontSize) * Math.sqrt(growth),
      face: look.font,
      strokeColor: look.paper,
      strokeWidth: 4,
    },
    smooth: {
      enabled: Boolean(edge.bend),
      type: edge.bend > 0 ? "curvedCW" : "curvedCCW",
      roundness: Math.abs(edge.bend),
    },
  };
}
