// The side panel: the nodes with most wrong effects, the best corrections, and the totals of edges.

import { element, isNew } from "./dom.js";

export class Fixes {
  constructor(parts, terms, send) {
    Object.assign(this, { parts, terms, send });
  }

  /** `fixes` is null until Python has heard that the panel is open. */
  update(fixes, subject) {
    const { parts } = this;
    parts.text("worst-note", fixes?.nodesNote);
    parts.text("corrections-title", fixes?.title ?? "Corrections");
    this.terms.write(parts.get("corrections-note"), fixes ? fixes.note : "Ranking…");
    const most = fixes?.nodes[0]?.total;
    this.#list("worst-nodes", fixes?.nodes, (node) => this.#nodeRow(node, most));
    this.#list("corrections", fixes?.corrections, (correction) => this.#correctionRow(correction));
    this.#press("worst-nodes", fixes?.node);
    this.#press("corrections", JSON.stringify(subject.edge));
    const table = parts.get("totals").querySelector("table");
    if (!isNew(table, fixes?.totals)) return;
    const row = (cells) => element("tr", {}, ...cells.map((cell) => element("td", {}, ...this.terms.marked(cell))));
    table.replaceChildren(...(fixes?.totals ?? []).map(row));
  }

  #list(role, items, row) {
    const list = this.parts.get(role);
    if (!isNew(list, items)) return;
    list.replaceChildren(...(items ?? []).map((item) => element("li", {}, row(item))));
    list.scrollTop = 0;
  }

  #press(role, chosen) {
    for (const button of this.parts.get(role).querySelectorAll("button")) {
      button.ariaPressed = String(button.subject === chosen);
    }
  }

  #nodeRow({ name, total, reasons }, most) {
    const bar = element("span", { className: "sv-bar" });
    for (const [label, colour, count] of reasons) {
      const piece = element("i", { title: `${label}: ${count}` });
      Object.assign(piece.style, { background: colour, width: `${(100 * count) / most}%` });
      bar.append(piece);
    }
    const button = element("button", { subject: name }, element("bdi", {}, name), bar, element("b", {}, total));
    button.addEventListener("click", () => this.send(button.ariaPressed === "true" ? "leave" : "node", { name }));
    return button;
  }

  #correctionRow({ text, edge, after, trend }) {
    const score = element("b", { className: "sv-change" }, after);
    score.dataset.trend = trend;
    const button = element("button", { subject: JSON.stringify(edge) }, element("span", {}, text), score);
    button.addEventListener("click", () => this.send("inspect", { a: edge[0], b: edge[1] }));
    return button;
  }
}
