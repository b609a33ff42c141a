// The text form of both graphs. It follows the drawing, except in a box that the user is editing.

export class Texts {
  #edited = new Set();
  #waitingFor = 0;
  #texts = {};

  constructor(root, send) {
    this.root = root;
    this.boxes = Object.fromEntries([...root.querySelectorAll("textarea")].map((box) => [box.name, box]));
    const apply = (match = "name") => {
      if (!this.#edited.size) return;
      const texts = Object.fromEntries([...this.#edited].map((side) => [side, this.boxes[side].value]));
      this.sent = texts;
      this.#waitingFor = send("text", { ...texts, match });
    };
    root.oninput = ({ target }) => this.#edited.add(target.name) && this.#refresh();
    root.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) apply();
    });
    root.onclick = ({ target }) => {
      if (target.dataset.match) apply(target.dataset.match);
      if ("revert" in target.dataset) {
        this.#edited.clear();
        this.#showProblem("", "");
        this.#refresh();
      }
    };
  }

  get hasDraft() {
    return this.#edited.size > 0;
  }

  update(texts, { message, textProblem }, pending) {
    this.#texts = texts;
    if (this.#waitingFor && !pending.some((event) => event.number === this.#waitingFor)) {
      this.#waitingFor = 0;
      this.#showProblem(textProblem, message);
      for (const [side, text] of Object.entries(this.sent)) {
        if (!textProblem && this.boxes[side].value === text) this.#edited.delete(side);
      }
    }
    this.#refresh();
  }

  #showProblem(kind, message) {
    this.root.querySelector(".sv-problem").textContent = kind ? message : "";
    this.root.querySelector('[data-match="position"]').hidden = kind !== "names";
    this.root.querySelector('[data-match="clear"]').hidden = kind !== "names" || this.#edited.size > 1;
  }

  #refresh() {
    for (const [side, box] of Object.entries(this.boxes)) {
      const text = this.#texts[side];
      box.placeholder = text === null ? "Too many edges to show as text. See Export." : "a -> b -> c";
      if (!this.#edited.has(side) && box.value !== (text ?? "")) box.value = text ?? "";
    }
    for (const button of this.root.querySelectorAll("button")) button.disabled = !this.#edited.size;
  }
}
