// The Plotly heatmap. The marker, the hover text and the letters lie on top of it, so that choosing a pair
// never redraws a million cells, and letters appear as soon as a zoom makes room for them.

import { element, isNew, isolated } from "./dom.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: "reset" };

export class Heatmap {
  #plot = element("div", { className: "sv-plot" });
  #letters = element("canvas", { className: "sv-letters" });
  #marker = element("div", { className: "sv-marker", hidden: true });
  #tip = element("div", { className: "sv-tip", hidden: true });
  #part = null;
  #shown = "";
  #cell = null;

  /** `library` is a promise of Plotly, which is large and loads after the rest of the board. */
  constructor(container, library, onSelect) {
    this.container = container;
    this.library = library.catch((error) => {
      const text = `The heatmap cannot be shown: ${error.message}. Reload to try again.`;
      container.append(element("p", { className: "sv-problem sv-failed", role: "alert" }, text));
    });
    container.heatmap = this;
    container.append(this.#plot, this.#letters, this.#marker, this.#tip);
    const select = (cell) => {
      if (!cell || cell[0] === cell[1]) return;
      this.#mark(cell);
      onSelect(...cell.map((k) => this.#part.names[k]));
    };
    // Plotly covers the page during a press, so the release has to be caught on the window.
    container.addEventListener("pointerdown", (down) => {
      const released = (up) =>
        Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 6 && select(this.#cellAt(down));
      if (!down.button) window.addEventListener("pointerup", released, { once: true });
      container.focus({ preventScroll: true });
    });
    container.addEventListener("pointermove", (event) => this.#hover(event));
    container.addEventListener("pointerleave", () => (this.#tip.hidden = true));
    container.addEventListener("keydown", (event) => {
      if (!STEPS[event.key] || !this.#part) return;
      event.preventDefault();
      let cell = this.#cell ?? [0, 0];
      do cell = cell.map((value, k) => value + STEPS[event.key][k]);
      while (cell[0] === cell[1]);
      if (cell.every((value) => value >= 0 && value < this.#part.names.length)) select(cell);
    });
    new ResizeObserver(() => this.#part && this.#draw()).observe(container);
  }

  update({ key, value }, look, pair) {
    this.container.classList.toggle("sv-empty", !value);
    const changed = key !== this.key;
    Object.assign(this, { key, look });
    if (changed) {
      const bytes = value && decode(value.figure.data[0].z.bdata);
      this.#part = value && { ...value, values: value.labels ? bytes : new Float32Array(bytes.buffer) };
      this.#tip.hidden = true;
    }
    if (isNew(this, [key, look]) && this.#part) this.#draw();
    const cell = value && pair && pair.map((name) => value.names.indexOf(name));
    if (pair !== undefined && String(cell) !== String(this.#cell)) this.#mark(cell);
  }

  /** The middle of a cell on the screen, and its size. */
  place([i, j]) {
    const { box, x, y } = this.#axes();
    const [width, height] = [box.width / (x[1] - x[0]), box.height / (y[0] - y[1])];
    return { x: box.left + (j - x[0]) * width, y: box.top + (i - y[1]) * height, width, height };
  }

  async #draw() {
    const Plotly = await this.library;
    const { clientWidth: width, clientHeight: height } = this.container;
    const state = JSON.stringify([this.key, this.look, width, height]);
    if (!Plotly || !this.#part || !width || state === this.#shown) return;
    const first = !this.#shown;
    this.#shown = state;
    const { data, layout } = structuredClone(this.#part.figure);
    const font = { color: this.look.ink, family: this.look.font, size: this.look.weight > 1 ? 15 : 12.5 };
    // The zoom lasts as long as the nodes do.
    await Plotly.react(
      this.#plot,
      data,
      { ...layout, width, height, font, uirevision: JSON.stringify(this.#part.names) },
      CONFIG,
    );
    if (first) {
      this.#plot.on("plotly_afterplot", () => this.#overlay());
      this.#plot.on("plotly_relayout", (change) => "xaxis.tickvals" in change || this.#retick(Plotly));
      this.#overlay();
    }
    this.#retick(Plotly);
  }

  #overlay() {
    if (!this.#axes()) return;
    this.#mark(this.#cell);
    const { names, values, letters, ink } = this.#part;
    const [{ box, x, y }, origin] = [this.#axes(), this.place([0, 0])];
    const side = Math.min(origin.width, origin.height);
    Object.assign(this.#letters.style, this.#offset(box.left, box.top), {
      width: `${box.width}px`,
      height: `${box.height}px`,
    });
    Object.assign(this.#letters, { width: box.width * devicePixelRatio, height: box.height * devicePixelRatio });
    if (!letters || side < 7) return;
    const context = this.#letters.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    const font = `600 ${Math.min(22, 0.85 * side)}px ${this.look.font}`;
    Object.assign(context, { font, fillStyle: ink, textAlign: "center", textBaseline: "middle" });
    const visible = (low, high) => names.map((_, k) => k).filter((k) => k > low - 0.5 && k < high + 0.5);
    for (const i of visible(y[1], y[0])) {
      for (const j of visible(x[0], x[1])) {
        const [left, top] = [origin.x - box.left + j * origin.width, origin.y - box.top + i * origin.height];
        context.fillText(letters[values[i * names.length + j]], left, top + 1);
      }
    }
  }

  /** Names as many rows and columns as the zoom has room for. */
  #retick(Plotly) {
    if (!this.#part || this.#part.names.length <= 24) return;
    const change = {};
    for (const axis of ["xaxis", "yaxis"]) {
      const { range, tickvals } = this.#plot.layout[axis];
      const [low, high] = [
        Math.max(0, Math.ceil(Math.min(...range))),
        Math.min(this.#part.names.length - 1, Math.max(...range)),
      ];
      const ticks = [];
      for (let k = low; k <= high; k += Math.ceil((Math.floor(high) - low + 1) / 24)) ticks.push(k);
      change[`${axis}.tickvals`] = ticks;
      change[`${axis}.ticktext`] = ticks.map((k) => element("i", {}, this.#part.names[k].slice(0, 24)).innerHTML);
      change.needed ||= String(ticks) !== String(tickvals);
    }
    const { needed, ...ticks } = change;
    if (needed) Plotly.relayout(this.#plot, ticks);
  }

  #axes() {
    const area = this.#plot.querySelector(".nsewdrag");
    if (!area || !this.#part) return null;
    return { box: area.getBoundingClientRect(), x: this.#plot.layout.xaxis.range, y: this.#plot.layout.yaxis.range };
  }

  #cellAt({ clientX, clientY }) {
    if (!this.#axes()) return null;
    const { box, x, y } = this.#axes();
    const [across, down] = [(clientX - box.left) / box.width, (clientY - box.top) / box.height];
    const cell = [Math.round(y[1] + down * (y[0] - y[1])), Math.round(x[0] + across * (x[1] - x[0]))];
    const inside =
      [across, down].every((t) => t >= 0 && t < 1) && cell.every((k) => k >= 0 && k < this.#part.names.length);
    return inside ? cell : null;
  }

  #mark(cell) {
    this.#cell = cell;
    const spot = cell && this.#axes() && this.place(cell);
    this.#marker.hidden = !spot || !this.#cellAt({ clientX: spot.x, clientY: spot.y });
    if (this.#marker.hidden) return;
    const [width, height] = [spot.width, spot.height].map((size) => `${Math.max(size, 12)}px`);
    Object.assign(this.#marker.style, this.#offset(spot.x, spot.y), { width, height });
  }

  #hover(event) {
    const cell = this.#cellAt(event);
    this.#tip.hidden = !cell || cell[0] === cell[1] || event.pointerType === "touch";
    if (this.#tip.hidden) return;
    const { names, labels } = this.#part;
    const value = this.#part.values[cell[0] * names.length + cell[1]];
    const verdict =
      labels?.[value] ?? (Number.isNaN(value) ? "left out" : `off by ${value < 1e-8 ? 0 : value.toPrecision(3)}`);
    this.#tip.textContent = `${isolated(names[cell[0]])} on ${isolated(names[cell[1]])}: ${verdict}`;
    const left = Math.min(event.clientX, this.container.getBoundingClientRect().right - this.#tip.offsetWidth / 2);
    Object.assign(this.#tip.style, this.#offset(left, event.clientY));
  }

  #offset(x, y) {
    const { left, top } = this.container.getBoundingClientRect();
    return { left: `${x - left}px`, top: `${y - top}px` };
  }
}

function decode(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}
