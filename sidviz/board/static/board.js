// The board: scores, canvases, heatmap and explanation. Python owns the graphs; this shows them and
// reports what the user does. board/view/data.py describes what it is given.

import { Channel } from "./channel.js";
import { Course } from "./course.js";
import { download, element, isNew, Parts, theme } from "./dom.js";
import { Finder } from "./finder.js";
import { Fixes } from "./fixes.js";
import { Graphs } from "./graphs.js";
import { Heatmap } from "./heatmap.js";
import { Presenter } from "./presenter.js";
import { spokenResult } from "./speech.js";
import { Summary } from "./summary.js";
import { Terms } from "./terms.js";
import { Texts } from "./texts.js";
import { Why } from "./why.js";

export class Board {
  #wantsAllTools = false;

  /**
   * `host` has the `markup` of board.html, the library `vis`, a promise of `plotly`, and a way to `send` the log
   * of events. It loads the style sheets, puts `root` on its page, and calls `update` with each answer.
   */
  constructor(host) {
    const send = (type, details) => this.send(type, details);
    this.channel = new Channel((log) => host.send(log));
    this.root = element("div", { className: "sv-board", innerHTML: host.markup, tabIndex: -1 });
    this.root.classList.toggle("sv-read-only", Boolean(host.readOnly));
    this.parts = new Parts(this.root);
    const terms = new Terms(this.root, this.parts.get("definition"));
    this.terms = terms;
    this.summary = new Summary(this.parts, terms, send);
    this.graphs = new Graphs(this.parts, terms, this.channel, send, host.vis);
    this.heatmap = new Heatmap(this.parts.get("heatmap"), host.plotly, send);
    this.why = new Why(this.parts, terms, send);
    this.presenter = new Presenter(this.parts, send);
    this.course = new Course(this.parts, this.channel, send);
    this.fixes = new Fixes(this.parts, terms, send);
    this.finder = new Finder(this.parts.get("finder"), (name) => send("node", { name }));
    this.texts = new Texts(this.parts.get("texts"), (type, details) => send(type, { ...details, shape: this.graphs.camera.shape }));
    this.root.addEventListener("click", ({ target }) => {
      const button = target.closest("button[data-do]");
      if (button) this.#act(button.dataset.do, button.dataset.with);
    });
    this.root.addEventListener("keydown", (event) => {
      this.key(event);
      if (event.defaultPrevented) event.stopPropagation(); // The host has shortcuts too, such as Streamlit's R.
    });
    document.addEventListener("click", (event) => this.#closeMenus(event.composedPath()));
  }

  /** Whether a text box holds something that has not been applied. */
  get hasDraft() {
    return this.texts.hasDraft;
  }

  /** How the user looks at the graphs, with the changes that Python has yet to hear of. */
  get settings() {
    const changes = this.channel.pending.filter((event) => event.type === "look").map((event) => event.details);
    return Object.assign({}, this.data.settings, ...changes);
  }

  setInTouch(inTouch) {
    this.root.classList.toggle("sv-stale", !inTouch);
    this.parts.get("out-of-touch").hidden = inTouch;
  }

  update(data, remounted) {
    this.channel.receive(data, remounted);
    this.data = data;
    if (!Object.keys(data.parts).every((name) => this.channel.parts[name])) return;
    this.root.classList.toggle("sv-presenting", data.presenting);
    this.terms.define(this.#part("key").terms);
    this.presenter.update(data);
    this.course.update(data);
    this.summary.update(data);
    this.why.update(data, this.#part("names"), this.#isChoosing());
    this.fixes.update(this.#part("fixes"), data.subject);
    this.finder.names = this.#part("names");
    this.texts.update(this.#part("texts"), data, this.channel.pending);
    this.parts.enable("download", (view) => this.#part("texts")[view]);
    this.parts.enable("undo", () => data.canUndo);
    this.parts.enable("redo", () => data.canRedo);
    this.parts.text("message", !data.textProblem && data.message);
    this.#showPanels();
    const spoken = spokenResult(data);
    if (!this.channel.pending.length) this.parts.text("spoken-result", spoken);
    this.root.ariaBusy = String(this.channel.pending.length > 0);
  }

  send(type, details) {
    this.root.ariaBusy = "true";
    return this.channel.send(type, details);
  }

  /** A key pressed on the board. A host whose page is the board's alone may pass on others. */
  key(event) {
    if (!this.data || event.target.closest?.("input:not([type=checkbox]), textarea")) return;
    // A Hebrew or Russian keyboard has no Z, so its shortcuts go by the place of the key.
    const key = (/^[ -~]+$/.test(event.key) ? event.key : (event.code ?? "").replace("Key", "")).toLowerCase();
    if ((event.ctrlKey || event.metaKey) && !event.altKey && ["z", "y"].includes(key) && this.graphs.isEditable)
      this.send(key === "y" || event.shiftKey ? "redo" : "undo");
    else if (this.graphs.cursor.handle(key, event)) event.preventDefault();
    else if (["delete", "backspace"].includes(key) && this.graphs.selection) this.#act("delete");
    else if (this.presenter.actionOf(key, event)) this.#act(this.presenter.actionOf(key, event));
    else if (key === "f2") this.#act("rename");
    else if (key === "/") this.#find();
    else if (key === "escape") this.#escape();
    else return;
    event.preventDefault();
  }

  #find() {
    this.#wantsAllTools = true;
    this.#showPanels();
    this.finder.focus();
  }

  #part(name) {
    return this.channel.parts[name].value;
  }

  #isChoosing() {
    return this.channel.pending.some((event) => event.type === "select");
  }

  #showPanels() {
    const { data, parts, settings, root } = this;
    parts.press("lens", (lens) => lens === settings.lens && data.subject.kind !== "extensions");
    parts.press("order", (order) => order === settings.order);
    for (const name of ["overlay", "only_wrong", "fixing"]) {
      parts.press(name, () => settings[name]);
      root.classList.toggle(`sv-${name}`, settings[name]);
    }
    root.classList.toggle("sv-comparing", data.subject.kind === "extensions");
    const isInUse = settings.overlay || settings.only_wrong || settings.lens !== "whole" || settings.order !== "listed";
    const needsTools = data.isLarge || isInUse || root.matches(".sv-read-only");
    root.classList.toggle("sv-plain", !needsTools && !this.#wantsAllTools);
    parts.press("all_tools", () => this.#wantsAllTools);
    root.querySelector('[data-do="all_tools"]').hidden = needsTools;
    parts.get("purpose").hidden = !data.introduces;
    const filled = root.querySelector(`[data-panel="${root.dataset.fill}"]`);
    if (filled && (data.ask || !this.#isOffered(root.dataset.fill))) this.#fill(null);
    parts.get("views").hidden = !data.range;
    parts.get("to-extensions").hidden = !data.range?.isAttained || !["pair", "all"].includes(data.subject.kind);
    if (data.range) {
      parts.press("view", (view) => view === data.range.view);
      for (const view of ["best", "worst"]) parts.text(`${view}-score`, `SID ${data.range[view]}`);
    }
    const look = { ...theme(root), fontSize: data.presenting ? 21 : 17, weight: data.presenting ? 1.4 : 1 };
    this.graphs.update(data, this.channel.parts.drawing, this.#part("key"), look);
    const heatmap = this.channel.parts.heatmap;
    this.heatmap.update(heatmap, look, settings, this.#isChoosing() ? null : data.subject);
    parts.text("heatmap-title", heatmap.value?.title ?? "Wrong pairs");
    const legend = data.subject.cells?.legend ?? heatmap.value?.legend ?? [];
    if (isNew(parts.get("heatmap-legend"), legend)) this.terms.legend(parts.get("heatmap-legend"), legend);
  }

  #isOffered(panel) {
    const isComparing = this.data.subject.kind === "extensions";
    if (["best", "worst"].includes(panel)) return isComparing;
    return panel === "pairs" || (!isComparing && (panel === "overlay") === this.settings.overlay);
  }

  #fill(panel) {
    if (panel) this.root.dataset.fill = panel;
    else delete this.root.dataset.fill;
    for (const each of this.root.querySelectorAll("[data-panel]")) {
      each.classList.toggle("sv-filling", each.dataset.panel === panel);
    }
    this.parts.press("fill", (value) => value === panel);
    if (panel) this.root.scrollIntoView({ block: "nearest" });
  }

  #look(changes) {
    this.send("look", changes);
    if ("overlay" in changes && ["truth", "estimate", "overlay"].includes(this.root.dataset.fill)) {
      this.#fill(changes.overlay ? "overlay" : "truth");
    }
    this.#showPanels();
  }

  /** Steps back from the innermost thing that is open. */
  #escape() {
    const menu = this.root.querySelector(".sv-menu[open]");
    if (this.terms.hide()) return;
    if (menu) {
      menu.open = false;
      menu.firstElementChild.focus();
    } else if (this.root.dataset.fill && !["node", "edge"].includes(this.data.subject.kind)) this.#fill(null);
    else this.graphs.unselect();
  }

  #closeMenus(path) {
    for (const menu of this.root.querySelectorAll(".sv-menu[open]")) {
      if (path.includes(menu.firstElementChild)) continue;
      menu.open = false;
      if (path.includes(menu)) menu.firstElementChild.focus({ preventScroll: true });
    }
  }

  #act(action, value) {
    const { subject } = this.data;
    const toggle = () => this.#look({ [action]: !this.settings[action] });
    const actions = {
      lens: () => this.#look({ lens: value }),
      order: () => this.#look({ order: value }),
      overlay: toggle,
      only_wrong: toggle,
      fixing: () => {
        toggle();
        // On a narrow board the panel opens far below its button.
        const panel = this.parts.get("fixes");
        if (panel.getBoundingClientRect().top > innerHeight) panel.scrollIntoView({ behavior: "smooth", block: "end" });
      },
      fill: () => this.#fill(this.root.dataset.fill === value ? null : value),
      text: () => {
        const open = this.parts.get("texts").hidden;
        this.parts.get("texts").hidden = !open;
        this.parts.press("text", () => open);
        if (open) this.#fill(null);
      },
      leave: () => (subject.kind === "extensions" ? this.send("leave") : this.graphs.select(null)),
      extensions: () => {
        this.#fill(null);
        this.send("extensions");
      },
      whole_dags: () => this.send("extensions", { choice: subject.choice, whole: !subject.wholeDags }),
      all_tools: () => {
        this.#wantsAllTools = !this.#wantsAllTools;
        this.#showPanels();
      },
      download: () => download(`${value}-extension.txt`, new Blob([this.#part("texts")[value]])),
      path: () => this.send("path", { step: Number(value) }),
      view: () => this.send("view", { view: value }),
      distance: () => this.send("distance", { distance: value }),
      kind: () => this.send("kind", { kind: value }),
      project: () => this.send("project", { side: value.split(" ")[0], kind: value.split(" ")[1] }),
      tidy: () => this.send("tidy", { shape: this.graphs.camera.shape }),
      take: () => this.send("take", { view: value }),
    };
    if (action in actions) actions[action]();
    else if (![this.graphs, this.presenter, this.course].some((part) => part.act(action, value))) {
      this.send(action, value ? { side: value } : {});
    }
  }
}
