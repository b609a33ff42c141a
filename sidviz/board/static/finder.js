// Finding a node by part of its name.

import { element } from "./dom.js";

const LISTED = 12;

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

export class Finder {
  names = [];
  #matches = [];
  #chosen = 0;

  constructor(root, onPick) {
    [this.input, this.list] = root.children;
    this.onPick = onPick;
    this.list.id = `sv-found-${Math.random().toString(36).slice(2)}`;
    this.input.setAttribute("aria-controls", this.list.id);
    this.input.addEventListener("input", () => this.#search());
    this.input.addEventListener("blur", () => this.#close());
    this.input.addEventListener("keydown", (event) => this.#key(event));
    this.list.addEventListener("pointerdown", (event) => event.preventDefault()); // Keeps the focus in the box.
  }

  focus() {
    this.input.focus();
  }

  #search() {
    const wanted = folded(this.input.value.trim());
    const rank = (name) => (folded(name) === wanted ? -1 : folded(name).indexOf(wanted));
    const found = this.names.filter((name) => folded(name).includes(wanted));
    this.#matches = found.sort((a, b) => rank(a) - rank(b)).slice(0, LISTED);
    const options = this.#matches.map((name, place) => {
      const option = element("li", { role: "option", id: `${this.list.id}-${place}` }, element("bdi", {}, name));
      option.addEventListener("click", () => this.#pick(name));
      return option;
    });
    const rest = found.length - options.length;
    if (rest || !found.length) options.push(element("li", {}, rest ? `and ${rest} more` : "No such node"));
    this.list.replaceChildren(...options);
    this.list.hidden = !wanted;
    this.input.ariaExpanded = String(Boolean(wanted));
    this.#choose(0);
  }

  #choose(place) {
    this.#chosen = (place + this.#matches.length) % Math.max(1, this.#matches.length);
    for (const [k, option] of [...this.list.children].entries()) {
      option.ariaSelected = String(k === this.#chosen && k < this.#matches.length);
    }
    this.input.setAttribute("aria-activedescendant", `${this.list.id}-${this.#chosen}`);
  }

  #key(event) {
    if (event.isComposing) return;
    if (event.key === "Escape") this.#close();
    else if (this.list.hidden || !this.#matches.length) return;
    else if (event.key === "Enter") this.#pick(this.#matches[this.#chosen]);
    else if (event.key === "ArrowDown") this.#choose(this.#chosen + 1);
    else if (event.key === "ArrowUp") this.#choose(this.#chosen - 1);
    else return;
    event.preventDefault();
  }

  #pick(name) {
    this.#close();
    this.onPick(name);
  }

  #close() {
    this.input.value = "";
    this.input.ariaExpanded = "false";
    this.list.hidden = true;
  }
}
