// One graph on a vis-network canvas. It draws, pans and zooms; gestures.js does the editing.

import { isNew } from "./dom.js";

const OPTIONS = {
  autoResize: false,
  physics: false,
  layout: { improvedLayout: false },
  interaction: { dragNodes: false, selectable: false, selectConnectedEdges: false, zoomSpeed: 0.6 },
  nodes: { chosen: false, shapeProperties: { borderRadius: 3 } },
  edges: { chosen: false, arrowStrikethrough: false },
};
const RADIUS = 21;

export class Canvas {
  graph = { nodes: [], edges: [] };
  /** A line that follows the pointer while an arrow is drawn. */
  rubberBand = null;
  #nodes = new vis.DataSet();
  #edges = new vis.DataSet();
  #drawn = new Map();
  #look = null;

  constructor(container, onViewChange) {
    this.container = container;
    container.canvas = this;
    this.network = new vis.Network(container, { nodes: this.#nodes, edges: this.#edges }, OPTIONS);
    this.network.on("zoom", () => onViewChange(this.view));
    // vis announces a step of a pan just before it takes it.
    this.network.on("dragging", () => queueMicrotask(() => onViewChange(this.view)));
    this.network.on("beforeDrawing", (context) => this.#drawHalos(context));
    this.network.on("afterDrawing", (context) => this.#drawMarks(context));
    // The wheel scrolls the page, unless the user is working in this canvas or holds Ctrl.
    const guard = (event) => event.ctrlKey || container.contains(document.activeElement) || event.stopPropagation();
    container.addEventListener("wheel", guard, { capture: true, passive: true });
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
    this.network.redraw();
  }

  /** The view that holds all of the given graphs. */
  fitting(graphs, largest) {
    const nodes = new Map(graphs[0].nodes.map((node) => [node.id, node]));
    if (!nodes.size) return { position: { x: 0, y: 0 }, scale: 1 };
    const points = [...nodes.values()].flatMap(({ x, y, reach }) => [
      [x - reach, y - RADIUS],
      [x + reach, y + RADIUS],
    ]);
    for (const edge of graphs.flatMap((graph) => graph.edges)) {
      const { x, y } = pointOn(nodes.get(edge.from), nodes.get(edge.to), edge.bend, 0.5);
      points.push([x, y]);
    }
    const [[left, right], [top, bottom]] = [0, 1].map((k) =>
      [Math.min, Math.max].map((f) => f(...points.map((p) => p[k]))),
    );
    const { clientWidth: width, clientHeight: height } = this.container;
    const scale = Math.min(largest, (width - 36) / (right - left), (height - 32) / (bottom - top));
    return { position: { x: (left + right) / 2, y: (top + bottom) / 2 }, scale: Math.max(scale, 0.02) };
  }

  draw(graph, look, selection) {
    this.graph = graph;
    this.#look = look;
    this.selection = selection;
    if (!isNew(this, [graph, look, selection, this.rubberBand])) return;
    const drawn = new Map();
    let requested = false; // When its data change, vis redraws by itself on the next frame.
    const sync = (set, items) => {
      for (const item of items) drawn.set(item.id, JSON.stringify(item));
      const changed = items.filter((item) => this.#drawn.get(item.id) !== drawn.get(item.id));
      const gone = set.getIds().filter((id) => !drawn.has(id));
      if (gone.length) set.remove(gone);
      if (changed.length) set.update(changed);
      requested ||= gone.length + changed.length > 0;
    };
    sync(
      this.#nodes,
      graph.nodes.map((node) => visNode(node, look)),
    );
    sync(
      this.#edges,
      graph.edges.map((edge) => visEdge(edge, look)),
    );
    this.#drawn = drawn;
    if (!requested) this.network.redraw();
  }

  /** Where a pointer event is, in the coordinates of the drawing. */
  locate({ clientX, clientY }) {
    const box = this.container.getBoundingClientRect();
    return this.network.DOMtoCanvas({ x: clientX - box.left, y: clientY - box.top });
  }

  nodeAt({ x, y }) {
    const slack = 4 / this.network.getScale();
    return this.graph.nodes.findLast(
      (n) => Math.hypot((x - n.x) / (n.reach + slack), (y - n.y) / (RADIUS + slack)) <= 1.05,
    );
  }

  edgeAt(point, pixels) {
    let [nearest, least] = [undefined, pixels / this.network.getScale()];
    for (const [edge, from, to] of this.#withEnds(this.graph.edges)) {
      const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / 4);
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
    const chosen = this.selection?.edge;
    const isChosen = (edge) => chosen?.includes(edge.from) && chosen.includes(edge.to);
    context.save();
    context.lineCap = "round";
    for (const [edge, from, to] of this.#withEnds(this.graph.edges.filter((edge) => edge.glow || isChosen(edge)))) {
      const via = control(from, to, edge.bend);
      context.globalAlpha = isChosen(edge) ? 0.45 : 1;
      context.strokeStyle = isChosen(edge) ? this.#look.accent : edge.glow.color;
      // Zoomed out, a path stays wide enough to find.
      context.lineWidth = Math.max(12 * this.#look.weight, 8 / this.network.getScale());
      context.setLineDash(isChosen(edge) ? [] : edge.glow.dashes);
      context.beginPath();
      context.moveTo(from.x, from.y);
      context.quadraticCurveTo(via.x, via.y, to.x, to.y);
      context.stroke();
    }
    context.restore();
  }

  #drawMarks(context) {
    context.save();
    for (const node of this.graph.nodes) {
      const ring = (colour, width, grow, dashes) => {
        const [across, down] = [node.reach + grow, RADIUS + grow];
        Object.assign(context, { strokeStyle: colour, lineWidth: width });
        context.setLineDash(dashes);
        context.beginPath();
        if (node.shape === "box") context.rect(node.x - across, node.y - down, 2 * across, 2 * down);
        else context.ellipse(node.x, node.y, across, down, 0, 0, 2 * Math.PI);
        context.stroke();
      };
      if (node.role === "target") ring(node.fill, 2, 4, []);
      if (node.name === this.selection?.node) ring(this.#look.accent, 3, 8, [6, 4]);
    }
    if (this.rubberBand) {
      const [from, to] = this.rubberBand;
      Object.assign(context, { strokeStyle: this.#look.accent, lineWidth: 2.5 });
      context.setLineDash([6, 4]);
      context.beginPath();
      context.moveTo(from.x, from.y);
      context.lineTo(to.x, to.y);
      context.stroke();
    }
    context.restore();
  }
}

/** The control point of vis-network's curvedCW and curvedCCW. figures/layout.py has the same curve. */
function control(from, to, bend) {
  const [turn, length] = [(-bend * Math.PI) / 2, 0.5 + Math.abs(bend) / 2];
  const [dx, dy] = [(to.x - from.x) * length, (to.y - from.y) * length];
  return {
    x: from.x + dx * Math.cos(turn) - dy * Math.sin(turn),
    y: from.y + dx * Math.sin(turn) + dy * Math.cos(turn),
  };
}

function pointOn(from, to, bend, t) {
  const via = control(from, to, bend);
  const mix = (axis) => (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * via[axis] + t ** 2 * to[axis];
  return { x: mix("x"), y: mix("y") };
}

function visNode({ id, label, x, y, shape, fill, reach }, look) {
  // vis sizes a shape by its text. These constraints give the size that the layout and the SVG assume.
  const box = shape === "box";
  return {
    id,
    x,
    y,
    shape,
    label,
    margin: { left: 0, right: 0, top: 0, bottom: 0 },
    widthConstraint: { minimum: box ? 2 * reach : 2 * reach - RADIUS },
    heightConstraint: { minimum: box ? 2 * RADIUS : RADIUS },
    font: { color: fill ? "#fff" : look.ink, size: look.fontSize, face: look.font },
    color: { background: fill ?? look.paper, border: box || !fill ? look.ink : fill },
    borderWidth: (box ? 3 : 1.3) * look.weight,
  };
}

function visEdge(edge, look) {
  const head = (end) => ({ enabled: edge.arrows === end, scaleFactor: 0.6 * look.weight });
  return {
    id: JSON.stringify([edge.from, edge.to]),
    from: edge.from,
    to: edge.to,
    arrows: { to: head("to"), from: head("from") },
    // On the yellow band only ink keeps an arrowhead readable. Dashes and marks still tell the kind.
    color: { color: ["path", "branch"].includes(edge.halo) ? look.ink : edge.color, inherit: false },
    width: edge.width * look.weight,
    dashes: edge.dashes.length ? edge.dashes : false,
    label: edge.label || " ",
    font: {
      color: edge.color,
      size: edge.label === "R" ? look.fontSize : 26,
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
