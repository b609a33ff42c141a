// The canvases together: what each draws, what is selected on them, and the tools that edit.

import { Camera } from "./camera.js";
import { Canvas } from "./canvas.js";
import { withPending } from "./channel.js";
import { beside } from "./clearing.js";
import { Cursor } from "./cursor.js";
import { isNew } from "./dom.js";
import { decode, marked, overlaid } from "./drawing.js";
import { endsOf, flipped, markOf } from "./ends.js";
import { isSlender, pointOn } from "./geometry.js";
import { listen, rename } from "./gestures.js";
import { listenToFingers } from "./touch.js";

const HINTS = {
  move: "Click a node or an edge to look at it. Drag a node to move it.",
  pair: "Click a node or an edge to look at it, or empty space for the overview.",
  draw: "Click for a node, and type its name. Drag from node to node for an arrow. Draw again ends this.",
  part: "Drag from node to node for an arrow. New nodes need “Everything”.",
  source: "Now click another node for an arrow to it.",
};
const EDITED_BY = { truth: "truth", estimate: "estimate", overlay: "estimate" };
const NOTHING = { nodes: [], edges: [] };

export class Graphs {
  tool = "move";
  /** `{side, node}` or `{side, edge, mark}`. */
  selection = null;
  /** The node being dragged, with its position. */
  dragged = null;
  canvases = {};
  #decoded = { key: null };

  constructor(parts, terms, channel, send, vis) {
    Object.assign(this, { parts, terms, channel, send });
    for (const container of parts.root.querySelectorAll("[data-canvas]")) {
      const name = container.dataset.canvas;
      this.canvases[name] = new Canvas(container, vis, (view) => this.camera.steer(view), () => this.#afterDrawing());
      const canvas = this.canvases[name];
      const isGrabbing = name in EDITED_BY ? listen(canvas, EDITED_BY[name], this) : undefined;
      listenToFingers(container, (...step) => this.camera.pinch(canvas, ...step), isGrabbing);
    }
    this.camera = new Camera(this.canvases);
    this.cursor = new Cursor(this, EDITED_BY);
  }

  /** On a narrow board the tools wait behind a button, and until then a finger changes nothing. */
  get hasToolsOut() {
    return this.isEditable && (this.parts.root.matches(".sv-tools-out") || !this.parts.get("toolbox").offsetWidth);
  }

  get isEditable() {
    return !this.parts.root.matches(".sv-read-only, .sv-locked");
  }

  get movable() {
    return this.drawing.whole && this.isEditable;
  }

  update(data, { key, value: drawing }, styles, look) {
    const isNewFrame = drawing.frame !== this.drawing?.frame;
    if (data.frame !== this.data?.frame) {
      this.selection = null;
      // A blank page is for drawing. On freshly loaded graphs, a stray click should not add a node.
      if (!drawing.nodes.length && this.isEditable) this.tool = "draw";
      else if (!data.change) this.tool = "move";
    }
    if (data.frame !== this.data?.frame || data.ask !== this.data?.ask) {
      this.#putToolsOut(data.ask === "repair" || (!data.ask && this.tool === "draw"));
    }
    const startsComparing = data.subject.kind === "extensions" && this.data?.subject.kind !== "extensions";
    if (!this.isEditable || startsComparing) Object.assign(this, { tool: "move", selection: null });
    if (key !== this.#decoded.key) this.#decoded = { key, graphs: decode(drawing, styles) };
    Object.assign(this, { data, drawing, styles, look });
    this.#draw();
    if (isNewFrame) this.parts.root.classList.toggle("sv-slender", isSlender(this.canvases.truth.graph.nodes));
    this.camera.follow({
      isNewFrame,
      isAlone: data.settings.lens === "pair" && data.subject.kind !== "extensions",
      isOverview: data.subject.kind === "all",
      largest: data.presenting ? 1.9 : 1.15,
      essential: data.subject.essential,
      subject: data.subject.key,
    });
    this.#showHeaders();
  }

  /** An edit made on a canvas. From here on the view stays as it is. */
  edit(type, details) {
    this.camera.hold();
    this.send(type, details);
    this.#draw();
  }

  /** Outside the Draw tool, a selected node or edge is also what the board explains. */
  select(selection) {
    this.selection = this.isEditable ? selection : null;
    if (this.tool === "move" && selection?.node !== undefined) this.send("node", { name: selection.node });
    else if (this.tool === "move" && selection) {
      const [a, b] = selection.edge.map((id) => id.slice(2));
      this.send("inspect", { a, b });
    } else if (!selection && ["node", "edge"].includes(this.data.subject.kind)) this.send("leave");
    this.#draw();
  }

  /** Puts away whatever is selected or, outside the Draw tool, explained. That leaves the overview. */
  unselect() {
    const isDrawing = this.tool === "draw" && this.selection;
    this.selection = null;
    if (!isDrawing && !this.data.ask && this.data.subject.kind !== "all") this.send("unselect");
    this.#draw();
  }

  preview(dragged) {
    this.dragged = dragged;
    this.#draw();
  }

  /** Adds a node under the next free letter. Given a canvas, it opens the box for a name there. */
  add({ x, y }, canvas) {
    const node = { name: this.freeName(), x, y };
    this.edit("add", node);
    if (canvas && !this.data.ask) rename(canvas, node, this, true);
    return node;
  }

  freeName() {
    const taken = new Set(this.canvases.truth.graph.nodes.map((node) => node.name));
    for (let k = 0; ; k++) {
      const name = String.fromCharCode(65 + (k % 26)) + (Math.floor(k / 26) || "");
      if (!taken.has(name)) return name;
    }
  }

  /** Whether the action is one of the canvases'. */
  act(action, value) {
    const [node, edge] = [this.#selectedNode(), this.#selectedEdge()];
    const twin = edge && this.#edgesOfSelection().find((other) => other !== edge);
    const setEdge = (mark, keep = twin?.mark ?? "") => {
      this.selection.mark = mark;
      this.edit("edge", { side: this.selection.side, a: edge.from.slice(2), b: edge.to.slice(2), mark, keep });
    };
    const actions = {
      tool: () => {
        this.tool = this.tool === value ? "move" : value;
        if (this.data.subject.kind === "extensions") this.send("leave");
        this.select(null);
      },
      toolbox: () => {
        this.#putToolsOut(!this.parts.root.matches(".sv-tools-out"));
        this.tool = "move";
        this.#draw();
      },
      reverse: () => edge && setEdge(edge.mark === "--" ? "->" : flipped(edge.mark)),
      undirect: () => edge && setEdge("--"),
      end: () => edge && setEdge(markOf({ ...endsOf(edge.mark), ...Object.fromEntries([value.split(" ")]) })),
      confound: () => edge && setEdge(edge.mark, "<->"),
      hide: () => node && this.edit("hide", { names: [node.name], hidden: !node.hidden }),
      rename: () => node && rename(this.camera.visible(this.selection.side), node, this),
      delete: () => (edge ? setEdge("") : node && this.edit("delete", { name: node.name })),
      fit: () => this.camera.fitAll(),
      zoom: () => this.camera.zoom(Number(value)),
      attempt: () => this.edit("edge", this.data.lesson.edit),
    };
    actions[action]?.();
    return action in actions;
  }

  #putToolsOut(isOut) {
    this.parts.root.classList.toggle("sv-tools-out", isOut);
    this.parts.press("toolbox", () => isOut);
  }

  #draw() {
    const { data, channel, parts, selection } = this;
    const pending = [...channel.pending, ...(this.dragged ? [{ type: "move", details: this.dragged }] : [])];
    const graphs = {};
    for (const [name, graph] of Object.entries(this.#decoded.graphs)) {
      const marks = data.subject.marks[name];
      graphs[name] = marked(withPending(graph, name, pending), marks, this.styles, data.settings.lens === "mistakes");
    }
    if (parts.root.classList.contains("sv-overlay")) graphs.overlay = overlaid(graphs, this.styles);
    for (const [name, canvas] of Object.entries(this.canvases)) {
      const isShown = selection?.node === undefined ? selection?.side === EDITED_BY[name] : name in EDITED_BY;
      canvas.draw(graphs[name] ?? NOTHING, this.look, isShown ? selection : null, data.subject.essential);
    }
    const [node, edge] = [this.#selectedNode(), this.#selectedEdge()];
    if (!node && !edge) this.selection = null;
    parts.press("tool", (tool) => tool === this.tool);
    parts.root.dataset.tool = this.tool;
    parts.root.classList.toggle("sv-blank", this.movable && !graphs.truth.nodes.length);
    this.#showTools(node, edge);
    this.cursor.show();
    parts.text("hint", this.#hint(node, edge));
    const sides = graphs.best ? ["best", "worst"] : graphs.overlay ? ["overlay"] : ["truth", "estimate"];
    this.#showLegend(sides.map((side) => graphs[side]));
  }

  #showTools(node, edge) {
    const { parts } = this;
    // While an arrow waits for its second node, nothing may lie over the others.
    parts.get("actions").hidden = !(edge || (node && this.tool === "move")) || Boolean(this.dragged);
    parts.get("node-tools").hidden = !node;
    for (const role of ["edge-tools", "ends"]) parts.get(role).hidden = !edge;
    if (node) parts.text("hide", node.hidden ? "Unhide" : "Hide");
    if (!edge) return;
    const ends = endsOf(edge.mark);
    for (const end of ["from", "to"]) parts.text(`${end}-name`, edge[end].slice(2));
    parts.press("end", (value) => [`from ${ends.from}`, `to ${ends.to}`].includes(value));
    parts.enable("undirect", () => edge.mark !== "--");
    parts.enable("confound", () => ["->", "<-"].includes(edge.mark) && this.#edgesOfSelection().length === 1);
  }

  #afterDrawing() {
    this.parts.root.classList.toggle("sv-steered", this.camera.isSteered);
    const bar = this.parts.get("actions");
    if (bar.hidden || !this.selection) return;
    const canvas = this.camera.visible(this.parts.root.matches(".sv-overlay") ? "overlay" : this.selection.side);
    const [node, edge] = [this.#selectedNode(), this.#selectedEdge()];
    if (!canvas || !(node || edge)) return;
    const ends = edge && [edge.from, edge.to].map((id) => canvas.graph.nodes.find((each) => each.id === id));
    const anchor = canvas.boxOf(node ?? pointOn(...ends, edge.bend, 0.5), 10);
    const [room, board] = [canvas.container, this.parts.root].map((each) => each.getBoundingClientRect());
    const obstacles = canvas.obstacles((each) => each.from === edge?.from && each.to === edge.to);
    const size = { width: bar.offsetWidth, height: bar.offsetHeight };
    const { x, y } = beside(anchor, size, obstacles.map((each) => ({ ...each, weight: each.weight / 400 })), room);
    const left = Math.min(room.left - board.left + x, board.width - size.width);
    Object.assign(bar.style, { left: `${left}px`, top: `${room.top - board.top + y}px` });
  }

  #hint(node, edge) {
    if (this.data.ask && this.tool === "move") return "";
    if (this.tool === "move" && this.data.subject.kind === "pair" && this.data.subject.pair) return HINTS.pair;
    if (this.tool === "move") return node || edge || !this.movable || this.drawing.edges.best ? "" : HINTS.move;
    if (node) return HINTS.source;
    return this.movable ? HINTS.draw : HINTS.part;
  }

  #showHeaders() {
    const { data, parts } = this;
    for (const side of ["truth", "estimate"]) {
      this.terms.write(parts.get(`${side}-status`), data[side].text);
      parts.get(`${side}-status`).classList.toggle("sv-flawed", data[side].flawed);
    }
    parts.enable("cpdag", (side) => data[side].canComplete);
    parts.enable("clear", (side) => data[side].hasEdges);
    parts.enable("project", () => data.truth.canProject);
    parts.press("kind", (kind) => kind === data.kind);
    parts.enable("tidy", () => this.movable);
    parts.text("part", this.drawing.caption);
  }

  #showLegend(graphs) {
    const used = new Set();
    for (const { nodes, edges } of graphs) {
      for (const edge of edges) used.add(edge.style).add(edge.halo);
      for (const node of nodes) used.add(node.role).add(node.shape === "box" && "adjusted").add(node.hidden && "hidden");
    }
    const entries = this.styles.legend.filter(([key]) => used.has(key)).map(([, ...entry]) => entry);
    if (isNew(this.parts.get("legend"), entries)) this.terms.legend(this.parts.get("legend"), entries);
  }

  #selectedNode() {
    return this.canvases.truth.graph.nodes.find((node) => node.name === this.selection?.node);
  }

  #selectedEdge() {
    const edges = this.#edgesOfSelection();
    return edges.find((edge) => edge.mark === this.selection.mark) ?? edges[0];
  }

  /** An arrow may have a ↔ beside it. */
  #edgesOfSelection() {
    const { side, edge: ends } = this.selection ?? {};
    const joins = (edge) => ends.includes(edge.from) && ends.includes(edge.to);
    return ends ? this.canvases[side].graph.edges.filter(joins) : [];
  }
}
