// The scores, and beside them the lesson and the notes.

import { element, isNew } from "./dom.js";

export class Summary {
  constructor(parts, terms) {
    Object.assign(this, { parts, terms });
    this.aside = parts.get("aside");
    parts.get("more").addEventListener("click", () => this.#fold(!this.aside.classList.contains("sv-open")));
    // Its own size changes when it unfolds, so it follows that of a neighbour.
    new ResizeObserver(() => this.#fold(false)).observe(this.aside.previousElementSibling);
    window.addEventListener("resize", () => this.#fold(false));
    document.fonts.ready.then(() => this.#fold(false));
  }

  update({ scores, change, variant, lesson, notes, presenting }) {
    const { parts, terms } = this;
    for (const score of scores) {
      parts.text(`${score.name}-value`, score.value);
      parts.text(`${score.name}-meaning`, score.meaning);
      terms.write(parts.get(`${score.name}-detail`), score.detail);
      parts.get(`${score.name}-value`).parentNode.classList.toggle("sv-long", score.value.length > 12);
    }
    parts.text("change", change?.text);
    parts.get("change").dataset.trend = change?.trend;
    terms.write(parts.get("variant"), variant);
    parts.get("lesson").hidden = !lesson;
    parts.text("lesson-title", lesson?.title);
    parts.text("lesson-credit", lesson?.credit);
    parts.get("lesson-credit").title = lesson?.credit ?? "";
    parts.text("attempt", lesson?.edit && `Try: ${lesson.attempt}`);
    const list = parts.get("notes");
    if (!isNew(list, [notes, lesson, presenting])) return;
    list.replaceChildren(
      ...notes.map(({ text, tone }) => element("li", { className: `sv-${tone}` }, ...terms.marked(text))),
    );
    list.hidden = !notes.length;
    this.#fold(this.aside.classList.contains("sv-open"));
  }

  /** Shows as many whole notes as fit. The rest unfold over the panels, so that nothing has to move. */
  #fold(open) {
    const { aside } = this;
    const [button, notes] = [this.parts.get("more"), [...this.parts.get("notes").children]];
    aside.classList.remove("sv-open");
    for (const note of notes) note.hidden = false;
    button.hidden = true;
    const folded = [];
    while (notes.length && aside.scrollHeight > aside.clientHeight + 1) {
      folded.push(notes.pop());
      folded.at(-1).hidden = true;
      button.hidden = false;
      button.textContent = `${folded.length} ${notes.length ? "more" : "to read"} ▾`;
    }
    button.classList.toggle(
      "sv-warning-note",
      folded.some((note) => note.className === "sv-warning-note"),
    );
    button.ariaExpanded = String(open && folded.length > 0);
    if (!open || !folded.length) return;
    aside.classList.add("sv-open");
    for (const note of folded) note.hidden = false;
    button.textContent = "Less ▴";
  }
}
