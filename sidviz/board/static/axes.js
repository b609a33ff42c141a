// The names and row totals around the heatmap. Plotly's own ticks cannot follow the pointer, and are slow to change.

import { element } from "./dom.js";

/** The least distance between two names, in pixels. */
const PITCH = 9.4;
/** How much wider a name is when it is pinned. */
const PINNED = 8;
const ruler = document.createElement("canvas").getContext("2d");

export class Axes {
  root = element("div", { className: "sv-axes" });
  #names = element("div", { ariaHidden: "true" });
  #pinned = element("div", { className: "sv-pinned", ariaHidden: "true" });

  constructor(onPick) {
    this.root.append(this.#names, this.#pinned);
    this.root.addEventListener("click", ({ target }) => "node" in target && onPick(target.node));
  }

  /** The margins around the cells, for a container of that size. */
  margins(part, { rows, columns }, width, height, look) {
    const largest = look.weight > 1 ? 15 : 12.5;
    const title = largest + 6;
    const fontFor = (pitch) => Math.max(10, Math.min(largest, 0.95 * pitch));
    ruler.font = `10px ${look.font}`;
    const widest = (nodes) => nodes.reduce((most, k) => Math.max(most, ruler.measureText(part.labels[k]).width), 0) / 10;
    const rowFont = fontFor((0.8 * height) / rows.length);
    const lane = Math.min(widest(rows) * rowFont, 0.2 * width) + 5;
    // Where there is width to spare, the names of crowded rows stand in several lanes.
    const wanted = Math.ceil(PITCH / ((0.8 * height) / rows.length));
    const lanes = wanted * lane < 0.25 * width && wanted <= 3 ? wanted : 1;
    const l = title + Math.max(lanes * lane, lane + PINNED);
    const r = part.totals ? 14 + 7 * String(Math.max(...part.totals)).length : 62;
    const across = (width - l - r) / columns.length;
    const columnFont = fontFor(across);
    const isLevel = widest(columns) * columnFont < across - 4;
    const rise = isLevel ? 1.3 * columnFont : Math.min(widest(columns) * columnFont, 0.17 * height);
    const t = title + rise + 5;
    Object.assign(this, { part, rows, columns, rowFont, columnFont, lane, lanes, isLevel, rise, largest });
    return { l, r, t, b: Math.max(4, height - t - Math.max(1.15 * across, 20) * rows.length), autoexpand: false };
  }

  /** `frame` has the box of the cells in the container, and `x` and `y` for the middle of a column and row. */
  draw(frame) {
    const { part, rows, lane, lanes } = this;
    this.frame = frame;
    const spans = [
      placed("sv-title", "target j", frame.left + frame.width / 2, 1),
      placed("sv-title sv-upright", "intervention i", 9, frame.top + frame.height / 2),
    ];
    const rowStep = Math.ceil(PITCH / (frame.down * lanes));
    for (const k of frame.rowsInView.filter((each) => each % rowStep === 0)) {
      const indent = frame.down < PITCH ? ((k / rowStep) % lanes) * lane : 0;
      const name = this.#rowName(k, indent);
      name.style.maxWidth = `${lane - 4}px`;
      spans.push(name);
      if (!indent) continue;
      spans.push(placed("sv-leader", "", frame.left - indent, frame.y(k)));
      spans.at(-1).style.width = `${indent}px`;
    }
    const columnStep = Math.ceil((PITCH - 1.2) / frame.across);
    for (const k of frame.columnsInView.filter((each) => each % columnStep === 0)) {
      const name = this.#columnName(k);
      if (!this.isLevel) name.style.maxWidth = `${this.rise + 2}px`;
      spans.push(name);
    }
    if (part.totals) {
      spans.push(placed("sv-total sv-sum", "Σ", frame.right + 5, frame.top - 10));
      const most = Math.max(...part.totals);
      for (const k of frame.rowsInView.filter((each) => part.totals[rows[each]])) {
        spans.push(frame.down < PITCH ? this.#totalBar(k, most) : this.#total(k));
      }
    }
    this.#names.replaceChildren(...spans);
    this.#names.style.setProperty("--row-font", `${this.rowFont}px`);
    this.#names.style.setProperty("--column-font", `${this.columnFont}px`);
    this.root.style.fontSize = `${this.largest}px`;
  }

  /** Names these cells' rows and columns in full, however crowded the axes are. */
  pin(cells) {
    const { frame } = this;
    const spans = [];
    for (const [row, column] of frame ? cells : []) {
      if (frame.rowsInView.includes(row)) {
        spans.push(this.#rowName(row, 0), ...(this.part.totals ? [this.#total(row)] : []));
      }
      if (frame.columnsInView.includes(column)) spans.push(this.#columnName(column));
    }
    this.#pinned.replaceChildren(...spans);
  }

  #rowName(k, indent) {
    return this.#ofNode(this.rows[k], "sv-row", this.frame.left - 3 - indent, this.frame.y(k));
  }

  #columnName(k) {
    const className = this.isLevel ? "sv-column" : "sv-column sv-rising";
    return this.#ofNode(this.columns[k], className, this.frame.x(k), this.frame.top - 3);
  }

  #total(k) {
    const total = this.#ofNode(this.rows[k], "sv-total", this.frame.right + 5, this.frame.y(k));
    total.textContent = this.part.totals[this.rows[k]];
    return total;
  }

  #totalBar(k, most) {
    const bar = this.#ofNode(this.rows[k], "sv-total-bar", this.frame.right + 3, this.frame.y(k));
    const [width, height] = [1 + (18 * this.part.totals[this.rows[k]]) / most, Math.max(0.5, this.frame.down - 1)];
    Object.assign(bar.style, { width: `${width}px`, height: `${height}px` });
    bar.textContent = "";
    return bar;
  }

  #ofNode(node, className, x, y) {
    return Object.assign(placed(className, this.part.labels[node], x, y), { node: this.part.names[node] });
  }
}

function placed(className, text, x, y) {
  const span = element("span", { className }, text);
  Object.assign(span.style, { left: `${x}px`, top: `${y}px` });
  return span;
}
