// The keyboard on a canvas: a cursor that stands on a node or on one of its edges, and the keys that act there.

import { isolated } from "./dom.js";
import { endsOf } from "./ends.js";
import { spokenEdge, spokenNode } from "./speech.js";

const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };
const ZOOMS = { "+": 1.25, "=": 1.25, "-": 0.8 };
const NEXT_END = { tail: "head", head: "circle", circle: "tail" };
const NODE_ACTIONS = { f2: "rename", h: "hide", delete: "delete", backspace: "delete" };
const EDGE_ACTIONS = { r: "reverse", u: "undirect", c: "confound", delete: "delete", backspace: "delete" };
const [MOVE_STEP, PAN_PIXELS, NODE_GAP] = [20, 60, 130];
const HINTS = {
  look: "← → nodes · ↑ ↓ their edges · Enter select",
  node: "N new node · A arrow from here · F2 name · Shift+arrows move · H hide · Delete",
  edge: "R reverse · U undirect · 1, 2 change an end · C add ↔ · Delete",
  view: "+ − 0 zoom · Alt+arrows pan",
  joining: "← → choose where the arrow ends · Enter draw it · Escape cancel",
};

export class Cursor {
  /** The name of the canvas that shows the cursor, if any does. */
  #on = null;
  #node = null;
  /** Which of the node's edges: its other end, and its mark. */
  #edge = null;
  /** The node at which the arrow being drawn starts. */
  #source = null;

  /** `sides` says which graph each canvas edits. */
  constructor(graphs, sides) {
    Object.assign(this, { graphs, sides });
    for (const [name, { container }] of Object.entries(graphs.canvases)) {
      container.addEventListener("keyup", ({ key, target }) => {
        if (key === "Tab" && target === container) this.#enter(name);
      });
      container.addEventListener("pointerdown", () => this.#enter(null), { capture: true });
      container.addEventListener("focusout", ({ relatedTarget }) => {
        if (!container.contains(relatedTarget)) this.#enter(null);
      });
    }
  }

  /** Whether the key was one of the cursor's. */
  handle(key, event) {
    const name = event.target.dataset?.canvas;
    if (!name) return false;
    if (this.#on !== name) {
      // After a click on a canvas, a clicker's arrow keys still belong to the lesson.
      const wakes = key === "enter" || (key in ARROWS && !this.graphs.data.presenting);
      if (wakes) this.#enter(name);
      return wakes;
    }
    const isModified = event.ctrlKey || event.metaKey || event.altKey;
    if (isModified && key in ARROWS) this.#pan(ARROWS[key]);
    else if (isModified || !(this.#look(key, event) || this.#edit(key, event))) return false;
    this.graphs.preview(null);
    return true;
  }

  /** Marks the cursor on its canvas, and says where it is. */
  show() {
    const { canvases, parts } = this.graphs;
    const { node, edge, edges } = this.#on ? this.#place() : {};
    for (const [name, canvas] of Object.entries(canvases)) {
      canvas.cursor = name === this.#on && node ? { node, edge, source: this.#source } : null;
    }
    parts.text("keys", this.#on && this.#hint(edge));
    let said = this.#on ? "No nodes yet" : "";
    if (node) said = edge ? spokenEdge(edge) : spokenNode(node, edges.length);
    if (this.#source) said = `Arrow from ${isolated(this.#source.name)} to: ${said}`;
    if (parts.get("spoken-cursor").textContent !== said) parts.get("spoken-cursor").textContent = said;
  }

  get #canvas() {
    return this.graphs.canvases[this.#on];
  }

  get #canEdit() {
    return this.graphs.isEditable && this.#on in this.sides;
  }

  #enter(name) {
    if (name === this.#on || !this.graphs.data) return;
    [this.#on, this.#edge, this.#source] = [name, null, null];
    const selected = this.graphs.selection?.node;
    if (name) this.#node = this.#canvas.graph.nodes.find((node) => node.name === selected) ?? this.#node;
    this.graphs.preview(null);
  }

  /** A node that was renamed or deleted hands the cursor to the one nearest to where it stood. */
  #place() {
    const { nodes, edges: all } = this.#canvas.graph;
    const last = this.#node ?? nodes[0];
    const distance = (node) => (node.name === last.name ? -1 : Math.hypot(node.x - last.x, node.y - last.y));
    const node = nodes.reduce((best, each) => (distance(each) < distance(best) ? each : best), nodes[0]);
    this.#node = node;
    const edges = all.filter((edge) => edge.from === node?.id || edge.to === node?.id);
    const twins = edges.filter((edge) => [edge.from, edge.to].includes(this.#edge?.other));
    return { nodes, node, edges, edge: twins.find((edge) => edge.mark === this.#edge.mark) ?? twins[0] };
  }

  #selection() {
    const [{ node, edge }, side] = [this.#place(), this.sides[this.#on]];
    return edge ? { side, edge: [edge.from, edge.to], mark: edge.mark } : { side, node: node.name };
  }

  #hint(edge) {
    if (this.#source) return HINTS.joining;
    return [HINTS.look, this.#canEdit && HINTS[edge ? "edge" : "node"], HINTS.view].filter(Boolean).join(" · ");
  }

  #look(key, { shiftKey }) {
    const { camera } = this.graphs;
    const { node } = this.#place();
    if (key in ZOOMS) camera.zoom(ZOOMS[key]);
    else if (key === "0") camera.fitAll();
    else if (key in ARROWS && !shiftKey && node) this.#step(ARROWS[key]);
    else if (key === "escape" && this.#source) this.#source = null;
    else if (!["enter", " "].includes(key) || !node || !(this.#on in this.sides)) return false;
    else if (this.#source) this.#join(node);
    else this.graphs.select(this.#selection());
    return true;
  }

  #edit(key, { shiftKey }) {
    if (!this.#canEdit) return false;
    const { graphs } = this;
    const { node, edge } = this.#place();
    const actions = edge ? EDGE_ACTIONS : NODE_ACTIONS;
    if (key === "n" && graphs.movable) this.#add();
    else if (!node) return false;
    else if (key === "a" && this.#source) this.#join(node);
    else if (key === "a") [this.#source, this.#edge] = [node, null];
    else if (key in ARROWS && shiftKey && graphs.movable) {
      const [across, down] = ARROWS[key];
      graphs.edit("move", { name: node.name, x: node.x + across * MOVE_STEP, y: node.y + down * MOVE_STEP });
      this.#bringIntoView(this.#place().node);
    } else if (edge && ["1", "2"].includes(key)) {
      const end = (key === "1") === (edge.from === node.id) ? "from" : "to";
      this.#act("end", `${end} ${NEXT_END[endsOf(edge.mark)[end]]}`);
    } else if (Object.hasOwn(actions, key)) this.#act(actions[key]);
    else return false;
    return true;
  }

  #act(action, value) {
    const { graphs } = this;
    graphs.selection = this.#selection();
    graphs.act(action, value);
    if (this.#edge) this.#edge.mark = graphs.selection?.mark;
    graphs.selection = null;
  }

  #step([across, down]) {
    const { nodes, node, edges, edge } = this.#place();
    const after = (items, item, by) => items.at((items.indexOf(item) + by) % items.length);
    if (across) [this.#node, this.#edge] = [after(nodes, node, across), null];
    else if (!this.#source) {
      const next = after([undefined, ...edges], edge, down);
      this.#edge = next && { other: next.from === node.id ? next.to : next.from, mark: next.mark };
    }
    this.#bringIntoView(this.#node);
  }

  #join(node) {
    const source = this.#source;
    this.#source = null;
    if (source.name === node.name) return;
    this.#edge = { other: source.id };
    this.graphs.edit("edge", { side: this.sides[this.#on], a: source.name, b: node.name, mark: "->" });
  }

  /** At the first free place on a spiral, so that the first three make a triangle. */
  #add() {
    const { nodes } = this.#place();
    const { position } = this.graphs.camera.view;
    for (let turn = 0; ; turn++) {
      const [angle, radius] = [(turn * 2 * Math.PI) / 3 + Math.floor(turn / 3), 100 + 25 * Math.floor(turn / 3)];
      const [x, y] = [position.x + radius * Math.sin(angle), position.y - radius * Math.cos(angle)].map(Math.round);
      if (nodes.some((node) => Math.hypot(node.x - x, node.y - y) < NODE_GAP)) continue;
      [this.#edge, this.#source] = [null, null];
      this.#bringIntoView({ x, y });
      this.#node = this.graphs.add({ x, y }, this.#canvas);
      return;
    }
  }

  #pan([across, down]) {
    const { position, scale } = this.graphs.camera.view;
    const [x, y] = [position.x + (across * PAN_PIXELS) / scale, position.y + (down * PAN_PIXELS) / scale];
    this.graphs.camera.steer({ position: { x, y }, scale });
  }

  #bringIntoView({ x, y }) {
    const { network, container } = this.#canvas;
    const seen = network.canvasToDOM({ x, y });
    const isInside = (at, size) => at > 10 && at < size - 10;
    if (isInside(seen.x, container.clientWidth) && isInside(seen.y, container.clientHeight)) return;
    this.graphs.camera.steer({ ...this.graphs.camera.view, position: { x, y } });
  }
}
