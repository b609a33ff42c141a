// The board: scores, canvases, heatmap and explanation. Python owns the graphs; this shows them and
// reports what the user does.

import { Canvas } from "./canvas.js";
import { Channel, withPending } from "./channel.js";
import { download, element, fetchText, fillLegend, isNew, load, theme } from "./dom.js";
import { listen, rename } from "./gestures.js";
import { Heatmap } from "./heatmap.js";
import { Texts } from "./texts.js";

const HINTS = {
  move: "Drag a node to move it. Click an edge to change it. Choose Draw to add more.",
  draw: "Click empty space for a node. Drag from node to node for an arrow.",
  source: "Now click another node for an arrow to it.",
  node: "Rename it, or delete it with the Delete key.",
  edge: "Reverse it, make it undirected, or delete it with the Delete key.",
};

/** `host` gives the `address` of a file or library, and can `send` the log of events to Python. */
export async function createBoard(host) {
  const [html] = await Promise.all([
    fetchText(host.address("board.html")),
    load("script", { src: host.address("vis") }),
    load("link", { rel: "stylesheet", href: host.address("board.css") }),
  ]);
  return new Board(
    host,
    html,
    load("script", { src: host.address("plotly") }).then(() => window.Plotly),
  );
}

class Board {
  tool = "move";
  /** `{side, node}` or `{side, edge}`. */
  selection = null;
  /** The node being dragged, with its position. */
  dragged = null;
  #view = { position: { x: 0, y: 0 }, scale: 1 };
  /** Whether the view is still the automatic one, which may follow the size of the window. */
  #fitted = true;
  /** Whether the graphs fit only at a scale that calls for larger labels. */
  #small = false;

  constructor(host, html, plotly) {
    this.channel = new Channel((log) => host.send(log));
    this.root = element("div", { className: "sv-board", innerHTML: html });
    this.canvases = {};
    for (const container of this.root.querySelectorAll("[data-canvas]")) {
      const name = container.dataset.canvas;
      this.canvases[name] = new Canvas(container, (view) => this.#lookAt(view));
      if (name === "truth" || name === "estimate") listen(this.canvases[name], name, this);
      new ResizeObserver(() => (this.#fitted ? this.#fit() : this.#lookAt(this.#view))).observe(container);
    }
    this.heatmap = new Heatmap(this.#$("heatmap"), plotly, (i, j) => this.send("select", { i, j }));
    this.texts = new Texts(this.#$("texts"), (type, details) => this.send(type, details));
    this.root.addEventListener("click", ({ target }) => {
      const button = target.closest("button[data-do]");
      if (button) this.#act(button.dataset.do, button.dataset.with);
    });
    for (const role of ["i", "j"]) this.#$(role).onchange = () => this.#choosePair(role);
    window.addEventListener("resize", () => this.#fold(false));
    document.addEventListener("keydown", (event) => this.#key(event));
  }

  get movable() {
    return !this.data.part;
  }

  /** Whether a text box holds something that has not been applied. */
  get hasDraft() {
    return this.texts.hasDraft;
  }

  setInTouch(inTouch) {
    this.root.classList.toggle("sv-stale", !inTouch);
    this.#$("out-of-touch").hidden = inTouch;
  }

  update(data, remounted) {
    this.channel.receive(data, remounted);
    const before = this.data;
    this.data = data;
    this.root.classList.toggle("sv-presenting", data.presenting);
    this.look = { ...theme(this.root), fontSize: data.presenting ? 21 : 17, weight: data.presenting ? 1.4 : 1 };
    if (data.frame !== before?.frame) {
      this.selection = null;
      // A blank page is for drawing. On freshly loaded graphs, a stray click should not add a node.
      if (!data.size) this.tool = "draw";
      else if (!data.change) this.tool = "move";
    }
    this.#showScores();
    this.#showPanels();
    this.#showPair();
    this.#draw();
    if (data.frame !== before?.frame || data.presenting !== before?.presenting) this.#fit();
    if (before && data.scrolls !== before.scrolls) this.root.scrollIntoView({ behavior: "smooth" });
    else if (before && !remounted && data.section && data.section !== before.section) {
      // A section opens below the fold. It is mounted just after the board.
      setTimeout(() => document.querySelector(".st-key-section")?.scrollIntoView({ behavior: "smooth" }), 300);
    }
  }

  send(type, details) {
    this.root.ariaBusy = "true";
    return this.channel.send(type, details);
  }

  /** An edit made on a canvas. From here on the view stays as it is. */
  edit(type, details) {
    this.#fitted = false;
    this.send(type, details);
    this.#draw();
  }

  select(selection) {
    this.selection = selection;
    this.#draw();
  }

  preview(dragged) {
    this.dragged = dragged;
    this.#draw();
  }

  freeName() {
    const taken = new Set(this.canvases.truth.graph.nodes.map((node) => node.name));
    for (let k = 0; ; k++) {
      const name = String.fromCharCode(65 + (k % 26)) + (Math.floor(k / 26) || "");
      if (!taken.has(name)) return name;
    }
  }

  #$(role) {
    return this.root.querySelector(`[data-role="${role}"]`);
  }

  #text(role, text) {
    const node = this.#$(role);
    if (node.textContent !== (text || "")) node.textContent = text || "";
    node.hidden = !text;
  }

  #buttons(action) {
    return this.root.querySelectorAll(`[data-do="${action}"]`);
  }

  #enable(action, test) {
    for (const button of this.#buttons(action)) button.disabled = !test(button.dataset.with);
  }

  #press(action, value) {
    for (const button of this.#buttons(action)) button.ariaPressed = String(button.dataset.with === value);
  }

  #showScores() {
    const { scores, change, lesson, notes, range, minimal } = this.data;
    for (const score of scores) {
      for (const field of ["value", "meaning", "detail"]) this.#text(`${score.name}-${field}`, score[field]);
      this.#$(`${score.name}-value`).parentNode.classList.toggle("sv-long", score.value.length > 12);
    }
    this.#text("change", change?.text);
    this.#$("change").dataset.trend = change?.trend;
    this.#text("variant", minimal && "with smallest sets");
    this.#$("lesson").hidden = !lesson;
    this.#text("lesson-title", lesson?.title);
    this.#text("lesson-credit", lesson?.credit);
    this.#text("lesson-notice", lesson?.notice);
    this.#text("attempt", lesson?.edit && `Try: ${lesson.attempt}`);
    const member = range?.containsTruth ? [{ text: "The truth is a member of the estimated class." }] : [];
    const all = [...notes.filter((note) => note.warning), ...member, ...notes.filter((note) => !note.warning)];
    const list = this.#$("notes");
    if (!isNew(list, [all, lesson, this.data.presenting])) return;
    list.replaceChildren(
      ...all.map(({ text, warning }) => element("li", { className: warning ? "sv-doubt" : "" }, text)),
    );
    list.hidden = !all.length;
    // The notes take the lesson's place when there is none, and otherwise sit beside the explanation.
    const home = this.#$(lesson ? "why" : "aside");
    if (list.parentNode !== home) home.append(list);
    this.#fold(this.#$("aside").classList.contains("sv-open"));
  }

  /** What does not fit beside the scores unfolds over the panels, so that nothing has to move. */
  #fold(open) {
    const [aside, [button]] = [this.#$("aside"), this.#buttons("more")];
    aside.classList.remove("sv-open");
    button.hidden = aside.scrollHeight <= aside.clientHeight + 4;
    aside.classList.toggle("sv-open", open && !button.hidden);
    button.textContent = open ? "Less ▴" : "More ▾";
  }

  #showPanels() {
    const { data } = this;
    for (const side of ["truth", "estimate"]) {
      this.#text(`${side}-status`, data[side].text);
      this.#$(`${side}-status`).classList.toggle("sv-flawed", data[side].flawed);
    }
    this.#enable("cpdag", (side) => data[side].canComplete);
    this.#enable("clear", (side) => data[side].hasEdges);
    this.#enable("undo", () => data.canUndo);
    this.#enable("redo", () => data.canRedo);
    this.#enable("tidy", () => !data.part);
    fillLegend(this.#$("legend"), data.legend);
    this.#text("part", data.part);
    this.#$("views").hidden = !data.range;
    this.#$("extensions").hidden = !data.graphs.best;
    this.#$("to-extensions").hidden = !data.graphs.best;
    if (data.range) {
      this.#press("view", data.range.view);
      for (const view of ["best", "worst"]) this.#text(`${view}-score`, `SID ${data.range[view]}`);
      fillLegend(this.#$("extension-legend"), data.range.legend);
    }
    const texts = this.channel.parts.texts?.value ?? {};
    this.texts.update(texts, data, this.channel.pending);
    this.#enable("download", (view) => texts[view]);
  }

  #showPair() {
    const { explanation: e, nothingToExplain } = this.data;
    const part = this.channel.parts.heatmap;
    if (!part) return;
    const choosing = this.channel.pending.some((event) => event.type === "select");
    this.heatmap.update(part, this.look, choosing ? undefined : e && [e.i, e.j]);
    this.#text("heatmap-title", part.value?.title ?? "Wrong pairs");
    fillLegend(this.#$("heatmap-legend"), part.value?.legend ?? []);
    this.#$("chooser").hidden = !part.value;
    for (const role of ["i", "j"]) {
      const select = this.#$(role);
      if (select.names !== part.value?.names) {
        select.names = part.value?.names;
        select.replaceChildren(...(select.names ?? []).map((name) => new Option(name, name)));
      }
      if (!choosing) select.value = e?.[role] ?? "";
    }
    this.#text("verdict", e?.verdict);
    this.#$("why").style.setProperty("--verdict", e?.colour ?? "var(--line)");
    this.#text("explanation", e?.text ?? nothingToExplain);
    this.#text("remark", e?.remark);
    this.#text("path", e?.path);
    this.#$("stepper").hidden = !(e?.paths > 1);
  }

  #draw() {
    const { data, channel } = this;
    const look = this.#small ? { ...this.look, fontSize: 21 } : this.look;
    const pending = [...channel.pending, ...(this.dragged ? [{ type: "move", details: this.dragged }] : [])];
    for (const [name, canvas] of Object.entries(this.canvases)) {
      const graph = data.graphs[name] ? withPending(data.graphs[name], name, pending) : { nodes: [], edges: [] };
      const shared = this.selection?.node !== undefined && name in data;
      canvas.draw(graph, look, shared || this.selection?.side === name ? this.selection : null);
    }
    const [node, edge] = [this.#selectedNode(), this.#selectedEdge()];
    if (!node && !edge) this.selection = null;
    this.#press("tool", this.tool);
    this.root.dataset.tool = this.tool;
    this.root.classList.toggle("sv-blank", !this.canvases.truth.graph.nodes.length);
    this.#enable("reverse", () => edge);
    this.#enable("undirect", () => edge?.arrows);
    this.#enable("rename", () => node);
    this.#enable("delete", () => node || edge);
    this.#text("hint", HINTS[edge ? "edge" : node ? (this.tool === "draw" ? "source" : "node") : this.tool]);
    this.#text("message", !data.textProblem && data.message);
    this.root.ariaBusy = String(channel.pending.length > 0);
  }

  #selectedNode() {
    return this.canvases.truth.graph.nodes.find((node) => node.name === this.selection?.node);
  }

  #selectedEdge() {
    const { side, edge: ends } = this.selection ?? {};
    return ends && this.canvases[side].graph.edges.find((edge) => ends.includes(edge.from) && ends.includes(edge.to));
  }

  #fit() {
    const { truth, estimate } = this.canvases;
    if (!truth.container.clientWidth) return;
    this.#lookAt(truth.fitting([truth.graph, estimate.graph], this.data.presenting ? 1.9 : 1.15));
    this.#fitted = true;
    const small = this.#view.scale < 0.75;
    if (small !== this.#small) {
      this.#small = small;
      this.#draw();
    }
  }

  #lookAt(view) {
    this.#view = view;
    this.#fitted = false;
    for (const canvas of Object.values(this.canvases)) canvas.show(view);
  }

  #act(action, value) {
    const [node, edge] = [this.#selectedNode(), this.#selectedEdge()];
    const setEdge = (mark) =>
      this.edit("edge", { side: this.selection.side, a: edge.from.slice(2), b: edge.to.slice(2), mark });
    const actions = {
      tool: () => ((this.tool = value), this.select(null)),
      reverse: () => edge && setEdge(edge.arrows === "to" ? "<-" : "->"),
      undirect: () => edge && setEdge("--"),
      rename: () => node && rename(this.canvases[this.selection.side], node, this),
      delete: () => (edge ? setEdge("") : node && this.edit("delete", { name: node.name })),
      more: () => this.#fold(!this.#$("aside").classList.contains("sv-open")),
      fit: () => this.#fit(),
      zoom: () => this.#lookAt({ ...this.#view, scale: this.#view.scale * value }),
      text: () => {
        this.#$("texts").hidden = !this.#$("texts").hidden;
        this.#buttons("text")[0].ariaPressed = String(!this.#$("texts").hidden);
      },
      attempt: () => this.edit("edge", this.data.lesson.edit),
      extensions: () => this.#$("extensions").scrollIntoView({ behavior: "smooth", block: "end" }),
      download: () => download(`${value}-extension.txt`, new Blob([this.channel.parts.texts.value[value]])),
      path: () => this.send("path", { step: Number(value) }),
      view: () => this.send("view", { view: value }),
      take: () => this.send("take", { view: value }),
    };
    if (action in actions) actions[action]();
    else this.send(action, value ? { side: value } : {});
  }

  #choosePair(changed) {
    const [chosen, other] = changed === "i" ? [this.#$("i"), this.#$("j")] : [this.#$("j"), this.#$("i")];
    if (other.selectedIndex < 0 || other.value === chosen.value) other.selectedIndex = chosen.selectedIndex ? 0 : 1;
    this.send("select", { i: this.#$("i").value, j: this.#$("j").value });
  }

  #key(event) {
    const typing = event.target.closest?.("input:not([type=checkbox]), textarea");
    if (!this.root.isConnected || typing || document.querySelector('[role="dialog"]')) return;
    // A Hebrew or Russian keyboard has no Z, so its shortcuts go by the place of the key.
    const key = (/^[ -~]+$/.test(event.key) ? event.key : (event.code ?? "").replace("Key", "")).toLowerCase();
    if ((event.ctrlKey || event.metaKey) && !event.altKey && ["z", "y"].includes(key))
      this.send(key === "y" || event.shiftKey ? "redo" : "undo");
    else if (["delete", "backspace"].includes(key) && this.selection) this.#act("delete");
    else if (key === "f2") this.#act("rename");
    else if (key === "escape") this.select(null);
    else return;
    event.preventDefault();
  }
}
