// The one view that all canvases share, and when it moves by itself.

import { pointOn, RADIUS, READABLE_SCALE } from "./geometry.js";

const MARGIN = 14;
/** A panel with a shorter side than this gets no more than the usual largest scale. */
const USUAL_PANEL = 400;
const COMFORTABLE_SCALE = 0.85;

export class Camera {
  /** Whether the user has panned or zoomed since the view was last fitted. */
  isSteered = false;
  view = { position: { x: 0, y: 0 }, scale: 1 };
  /** What the view follows when a panel changes size: `all`, `subject`, or nothing once the user has steered. */
  #following = "all";
  #aim = { essential: [], largest: 1 };

  constructor(canvases) {
    this.canvases = canvases;
    const observer = new ResizeObserver(() => this.#refit());
    for (const canvas of Object.values(canvases)) observer.observe(canvas.container);
  }

  /** The canvas of that name if it is on screen, or else the first that is. */
  visible(name) {
    return [this.canvases[name], ...Object.values(this.canvases)].find((canvas) => canvas?.container.clientWidth);
  }

  /** A panel's width over its height. */
  get shape() {
    const room = this.visible() && this.#room();
    return room ? room.x / room.y : 1;
  }

  /** After new data: fits a new drawing, and brings a new subject into view. */
  follow(aim) {
    const before = this.#aim;
    this.#aim = aim;
    if (aim.isNewFrame || aim.largest !== before.largest) {
      this.#following = aim.isAlone ? "subject" : "all";
      this.#refit();
    } else if (aim.subject !== before.subject && aim.isOverview && this.#following) {
      this.fitAll();
    } else if (aim.subject !== before.subject && this.visible() && !this.#showsSubject()) {
      this.#following = "subject";
      this.#show(this.#subjectView());
    }
  }

  fitAll() {
    this.#following = "all";
    this.#refit();
  }

  zoom(factor) {
    this.steer({ ...this.view, scale: this.view.scale * factor });
  }

  /** Keeps what was between two fingers between them. */
  pinch(canvas, before, now, factor) {
    const [held, reached] = [canvas.locate(before), canvas.locate(now)];
    const { position, scale } = this.view;
    const next = Math.max(0.005, Math.min(10, scale * factor));
    const along = (axis) => held[axis] - ((reached[axis] - position[axis]) * scale) / next;
    this.steer({ position: { x: along("x"), y: along("y") }, scale: next });
  }

  steer(view) {
    this.isSteered = true;
    this.hold();
    this.#show(view);
  }

  hold() {
    this.#following = null;
  }

  #refit() {
    if (!this.visible()) return;
    if (this.#following) this.isSteered = false;
    if (!this.#following) this.#show(this.view);
    else this.#show(this.#following === "all" ? this.#wholeView() : this.#subjectView());
  }

  #show(view) {
    this.view = view;
    for (const canvas of Object.values(this.canvases)) canvas.show(view);
  }

  #essentialNodes() {
    const names = new Set(this.#aim.essential);
    return this.canvases.truth.graph.nodes.filter((node) => names.has(node.name));
  }

  #showsSubject() {
    const nodes = this.#essentialNodes();
    if (!nodes.length) return true;
    const { position, scale } = this.view;
    const [box, room] = [this.#bounds(nodes), this.#room()];
    const isInside = ["x", "y"].every((axis) =>
      box[axis].every((end) => Math.abs(end - position[axis]) * scale <= room[axis] / 2 + MARGIN - 2),
    );
    return isInside && scale >= Math.min(READABLE_SCALE, this.#subjectView().scale);
  }

  #wholeView() {
    const { nodes } = this.canvases.truth.graph;
    if (!nodes.length) return { position: { x: 0, y: 0 }, scale: 1 };
    const room = this.#room();
    return this.#holding(nodes, this.#aim.largest * Math.max(1, Math.min(room.x, room.y) / USUAL_PANEL) ** 0.6);
  }

  /** Everything if it can be read. Otherwise the subject, with as much around it as there is room for. */
  #subjectView() {
    const [whole, nodes] = [this.#wholeView(), this.#essentialNodes()];
    if (whole.scale >= READABLE_SCALE || !nodes.length) return whole;
    const { position, scale } = this.#holding(nodes, (READABLE_SCALE + COMFORTABLE_SCALE) / 2);
    const [box, room] = [this.#bounds(nodes), this.#room()];
    for (const axis of ["x", "y"]) {
      const slack = Math.max(0, room[axis] / scale - (box[axis][1] - box[axis][0])) / 2;
      position[axis] += Math.max(-slack, Math.min(slack, whole.position[axis] - position[axis]));
    }
    return { position, scale };
  }

  /** The closest view of the nodes. */
  #holding(nodes, largest) {
    const [room, box] = [this.#room(), this.#bounds(nodes)];
    const fitting = Math.min(...["x", "y"].map((axis) => room[axis] / (box[axis][1] - box[axis][0])));
    const scale = Math.max(0.005, Math.min(largest, fitting));
    return { position: { x: (box.x[0] + box.x[1]) / 2, y: (box.y[0] + box.y[1]) / 2 }, scale };
  }

  #bounds(nodes) {
    const box = { x: [Infinity, -Infinity], y: [Infinity, -Infinity] };
    const include = (axis, middle, reach) => {
      box[axis] = [Math.min(box[axis][0], middle - reach), Math.max(box[axis][1], middle + reach)];
    };
    for (const node of nodes) {
      include("x", node.x, node.reach);
      include("y", node.y, RADIUS);
    }
    const byId = new Map(nodes.map((node) => [node.id, node]));
    for (const side of ["truth", "estimate"]) {
      for (const edge of this.canvases[side].graph.edges) {
        if (!edge.bend || !byId.has(edge.from) || !byId.has(edge.to)) continue;
        const middle = pointOn(byId.get(edge.from), byId.get(edge.to), edge.bend, 0.5);
        for (const axis of ["x", "y"]) include(axis, middle[axis], 0);
      }
    }
    return box;
  }

  #room() {
    const { clientWidth, clientHeight } = this.visible().container;
    return { x: Math.max(20, clientWidth - 2 * MARGIN), y: Math.max(20, clientHeight - 2 * MARGIN) };
  }
}
