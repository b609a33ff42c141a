// The Plotly heatmap. The marker, the hover text and the letters lie on top of it, so that choosing a pair
// never redraws a million cells, and letters appear as soon as a zoom makes room for them.
// A pair is two node numbers, and a cell is a row and a column in the order on screen.

import { Axes } from "./axes.js";
import { element, isNew, isolated } from "./dom.js";
import { listenToFingers } from "./touch.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: false };

export class Heatmap {
  #plot = element("div", { className: "sv-plot" });
  #letters = element("canvas", { className: "sv-letters" });
  #marker = element("div", { className: "sv-marker", hidden: true });
  #tip = element("div", { className: "sv-tip", hidden: true });
  #part = null;
  /** The nodes of the rows and columns. */
  #shown = { rows: [], columns: [] };
  #drawn = "";
  #frame = null;
  #pair = null;
  #hovered = null;
  #subject = {};

  /** `library` is a promise of Plotly, which is large and loads after the rest of the board. */
  constructor(container, library, send) {
    this.container = container;
    this.library = library.catch((error) => {
      const text = `The heatmap cannot be shown: ${error.message}. Reload to try again.`;
      container.append(element("p", { className: "sv-problem sv-failed", role: "alert" }, text));
    });
    this.axes = new Axes((name) => send("node", { name }));
    container.heatmap = this;
    container.append(this.#plot, this.#letters, this.axes.root, this.#marker, this.#tip);
    const select = (cell) => {
      const pair = cell && this.#pairAt(cell);
      if (!pair || pair[0] === pair[1]) return;
      this.#pair = pair;
      this.#mark();
      send("select", { i: this.#part.names[pair[0]], j: this.#part.names[pair[1]] });
    };
    let lastClick = null;
    let press = null;
    listenToFingers(container, (...step) => this.#pinch(...step));
    // Plotly covers the page during a press, so the release has to be caught on the window.
    container.addEventListener("pointerdown", (down) => {
      const isNear = (other) => Math.hypot(other.clientX - down.clientX, other.clientY - down.clientY) < 6;
      const released = (up) => {
        if (press !== down || !isNear(up)) return;
        // Plotly would take any two quick clicks for a double-click, however far apart.
        if (lastClick && isNear(lastClick) && up.timeStamp - lastClick.timeStamp < 500) this.#zoomOut();
        else select(this.#cellAt(down));
        lastClick = up;
      };
      press = down.isPrimary ? down : null; // A swipe has no release, and a second finger is a pinch.
      if (!down.button) window.addEventListener("pointerup", released, { once: true });
      container.focus({ preventScroll: true });
    });
    container.addEventListener("pointermove", (event) => this.#hover(event));
    container.addEventListener("pointerleave", () => this.#hover(null));
    container.addEventListener("keydown", (event) => {
      if (!STEPS[event.key] || !this.#part) return;
      event.preventDefault();
      let cell = (this.#pair ? this.#cellOf(this.#pair) : [0, 0]).map((k) => Math.max(0, k));
      do cell = cell.map((value, k) => value + STEPS[event.key][k]);
      while (new Set(this.#pairAt(cell)).size === 1);
      select(cell);
    });
    new ResizeObserver(() => this.#part && this.#draw()).observe(container);
  }

  /** Without a `subject`, the marker stays where the user has just put it. */
  update({ key, value }, look, { order, only_wrong: onlyWrong }, subject) {
    if (key !== this.key) {
      const bytes = value && decode(value.figure.data[0].z.bdata);
      this.#part = value && { ...value, values: value.verdicts ? bytes : new Float32Array(bytes.buffer) };
      this.#tip.hidden = true;
    }
    Object.assign(this, { key, look });
    const isChanged = isNew(this, [key, look, order, onlyWrong]);
    if (isChanged && value) {
      const [rows, columns] = value.orders[order].map((nodes, axis) =>
        onlyWrong ? nodes.filter((node) => value.anyWrong[axis][node]) : nodes,
      );
      this.#shown = { rows, columns };
      this.#frame = null;
    }
    const isEmpty = !value || !this.#shown.rows.length;
    this.container.classList.toggle("sv-empty", isEmpty);
    this.container.dataset.empty = value ? "No pair is wrong" : "No pairs to show";
    if (isEmpty) return;
    if (subject) {
      this.#subject = subject;
      this.#pair = subject.kind === "pair" && subject.pair?.map((name) => value.names.indexOf(name));
    }
    if (isChanged) this.#draw();
    else if (subject && isNew(this.#letters, [subject.node, subject.cells])) this.#paint();
    this.#mark();
  }

  /** The middle of a pair's cell on the screen, and its size. */
  place(pair) {
    const [[row, column], box] = [this.#cellOf(pair), this.container.getBoundingClientRect()];
    const { x, y, across, down } = this.#frame;
    return { x: box.left + x(column), y: box.top + y(row), width: across, height: down };
  }

  #cellOf([i, j]) {
    return [this.#shown.rows.indexOf(i), this.#shown.columns.indexOf(j)];
  }

  #pairAt([row, column]) {
    const pair = [this.#shown.rows[row], this.#shown.columns[column]];
    return pair.includes(undefined) ? null : pair;
  }

  async #draw() {
    this.container.ariaBusy = "true";
    // Plotly is slow, and the scores and graphs should not wait for it.
    const [Plotly] = await Promise.all([this.library, new Promise((go) => requestAnimationFrame(() => setTimeout(go)))]);
    const { clientWidth: width, clientHeight: height } = this.container;
    const { rows, columns } = this.#shown;
    const state = JSON.stringify([this.key, this.look, width, height, rows, columns]);
    if (Plotly && this.#part && width && rows.length) {
      if (state !== this.#drawn) await this.#replot(Plotly, state, width, height);
      this.#measure();
    }
    this.container.ariaBusy = "false";
  }

  async #replot(Plotly, state, width, height) {
    const isFirst = !this.#drawn;
    this.#drawn = state;
    const { figure, values, names } = this.#part;
    const { rows, columns } = this.#shown;
    const z = rows.map((i) => values.constructor.from(columns, (j) => values[i * names.length + j]));
    const margin = this.axes.margins(this.#part, this.#shown, width, height, this.look);
    const pitch = Math.min((width - margin.l) / columns.length, (height - margin.t) / rows.length);
    const gap = pitch > 20 ? 2 : Number(pitch > 6);
    const layout = {
      ...figure.layout,
      width,
      height,
      margin,
      xaxis: { visible: false, range: [-0.5, columns.length - 0.5] },
      yaxis: { visible: false, range: [rows.length - 0.5, -0.5] },
      font: { color: this.look.ink, family: this.look.font },
      uirevision: JSON.stringify([names, rows.length, columns.length]), // The zoom lasts as long as these do.
    };
    await Plotly.react(this.#plot, [{ ...figure.data[0], z, xgap: gap, ygap: gap }], layout, CONFIG);
    if (isFirst) this.#plot.on("plotly_relayout", (change) => Object.keys(change).length && this.#measure());
  }

  /** Keeps the cell that was between two fingers between them. */
  async #pinch(before, now, factor) {
    const Plotly = await this.library;
    if (!this.#frame) return;
    const box = this.#plot.querySelector(".nsewdrag").getBoundingClientRect();
    const zoomed = ([low, high], count, [from, to]) => {
      const span = Math.min(count, Math.max(2, (high - low) / factor));
      const start = Math.max(-0.5, Math.min(count - 0.5 - span, low + from * (high - low) - to * span));
      return [start, start + span];
    };
    const { xaxis, yaxis } = this.#plot.layout;
    const across = [before, now].map(({ clientX }) => (clientX - box.left) / box.width);
    const down = [before, now].map(({ clientY }) => (clientY - box.top) / box.height);
    Plotly.relayout(this.#plot, {
      "xaxis.range": zoomed(xaxis.range, this.#shown.columns.length, across),
      "yaxis.range": zoomed([...yaxis.range].reverse(), this.#shown.rows.length, down).reverse(),
    });
  }

  async #zoomOut() {
    if (!this.#frame) return;
    const { rows, columns } = this.#shown;
    const ranges = { "xaxis.range": [-0.5, columns.length - 0.5], "yaxis.range": [rows.length - 0.5, -0.5] };
    (await this.library).relayout(this.#plot, ranges);
  }

  /** Finds where Plotly has put the cells, and redraws what lies on and around them. */
  #measure() {
    const area = this.#plot.querySelector(".nsewdrag");
    if (!area || !this.#part) return;
    const [box, outer] = [area, this.container].map((node) => node.getBoundingClientRect());
    const [[x0, x1], [y1, y0]] = [this.#plot.layout.xaxis.range, this.#plot.layout.yaxis.range];
    const [left, top] = [box.left - outer.left, box.top - outer.top];
    const [across, down] = [box.width / (x1 - x0), box.height / (y1 - y0)];
    const inView = (nodes, low, high) => [...nodes.keys()].filter((k) => k >= low && k <= high);
    this.#frame = {
      ...{ left, top, right: left + box.width, width: box.width, height: box.height, across, down },
      x: (column) => left + (column - x0) * across,
      y: (row) => top + (row - y0) * down,
      rowsInView: inView(this.#shown.rows, y0, y1),
      columnsInView: inView(this.#shown.columns, x0, x1),
    };
    this.axes.draw(this.#frame);
    this.#paint();
    this.#mark();
  }

  /** The letters, the selected node's row and column, and the cells that a correction would change. */
  #paint() {
    const frame = this.#frame;
    if (!frame) return;
    const { names, values, letters, ink } = this.#part;
    const { left, top, width, height, across, down } = frame;
    const { node, cells } = this.#subject;
    Object.assign(this.#letters.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    Object.assign(this.#letters, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const context = this.#letters.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.translate(-left, -top);
    const side = Math.min(across, down);
    const font = `600 ${Math.min(22, 0.85 * side)}px ${this.look.font}`;
    Object.assign(context, { font, fillStyle: ink, textAlign: "center", textBaseline: "middle" });
    for (const row of letters && side >= 7 ? frame.rowsInView : []) {
      for (const column of frame.columnsInView) {
        const [i, j] = this.#pairAt([row, column]);
        context.fillText(letters[values[i * names.length + j]], frame.x(column), frame.y(row) + 1);
      }
    }
    const [wide, high] = [Math.max(3, across), Math.max(3, down)];
    if (cells) {
      Object.assign(context, { fillStyle: this.look.paper, globalAlpha: 0.72 });
      context.fillRect(left, top, width, height);
      context.globalAlpha = 1;
      for (const { colour, glyph, pairs } of cells.groups) {
        for (const [row, column] of pairs.map((pair) => this.#cellOf(pair)).filter((cell) => !cell.includes(-1))) {
          context.fillStyle = colour;
          context.fillRect(frame.x(column) - wide / 2 + 0.5, frame.y(row) - high / 2 + 0.5, wide - 1, high - 1);
          context.fillStyle = ink;
          if (side >= 7) context.fillText(glyph, frame.x(column), frame.y(row) + 1);
        }
      }
    } else if (node) {
      const [row, column] = this.#nodeCell();
      Object.assign(context, { strokeStyle: this.look.ink, lineWidth: 2 });
      if (row >= 0) context.strokeRect(left + 1, frame.y(row) - high / 2, width - 2, high);
      if (column >= 0) context.strokeRect(frame.x(column) - wide / 2, top + 1, wide, height - 2);
    }
  }

  #nodeCell() {
    const node = this.#part.names.indexOf(this.#subject.node);
    return this.#cellOf([node, node]);
  }

  #cellAt({ clientX, clientY }) {
    const frame = this.#frame;
    if (!frame || !this.#part) return null;
    const box = this.container.getBoundingClientRect();
    const [x, y] = [clientX - box.left, clientY - box.top];
    if (x < frame.left || x >= frame.right || y < frame.top || y >= frame.top + frame.height) return null;
    const cell = [Math.round((y - frame.y(0)) / frame.down), Math.round((x - frame.x(0)) / frame.across)];
    return this.#pairAt(cell) && cell;
  }

  #mark() {
    const frame = this.#frame;
    if (!frame || !this.#part) return;
    const cell = this.#pair && this.#cellOf(this.#pair);
    this.axes.pin([cell || (this.#subject.node && this.#nodeCell()), this.#hovered].filter(Boolean));
    this.#marker.hidden = !cell || !frame.rowsInView.includes(cell[0]) || !frame.columnsInView.includes(cell[1]);
    if (this.#marker.hidden) return;
    const [left, top] = [`${frame.x(cell[1])}px`, `${frame.y(cell[0])}px`];
    const [width, height] = [frame.across, frame.down].map((size) => `${Math.max(size, 12)}px`);
    Object.assign(this.#marker.style, { left, top, width, height });
  }

  #hover(event) {
    const cell = event && event.pointerType !== "touch" ? this.#cellAt(event) : null;
    if (String(cell) !== String(this.#hovered)) {
      this.#hovered = cell;
      this.#mark();
    }
    const [i, j] = cell ? this.#pairAt(cell) : [];
    this.#tip.hidden = i === j;
    if (this.#tip.hidden) return;
    const { names, verdicts, values } = this.#part;
    const value = values[i * names.length + j];
    const verdict =
      verdicts?.[value] ?? (Number.isNaN(value) ? "left out" : `off by ${value < 1e-8 ? 0 : value.toPrecision(3)}`);
    this.#tip.textContent = `${isolated(names[i])} on ${isolated(names[j])}: ${verdict}`;
    const box = this.container.getBoundingClientRect();
    const left = Math.min(event.clientX, box.right - this.#tip.offsetWidth / 2) - box.left;
    Object.assign(this.#tip.style, { left: `${left}px`, top: `${event.clientY - box.top}px` });
  }
}

function decode(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}
