// The scores, and beside them the lesson and the notes.

import { element, isNew } from "./dom.js";
import { offerButton } from "./why.js";

export class Summary {
  constructor(parts, terms, send) {
    Object.assign(this, { parts, terms, send });
    this.aside = parts.get("aside");
    parts.get("more").addEventListener("click", () => this.#fold(!this.aside.classList.contains("sv-open")));
    let width;
    new ResizeObserver(() => {
      if (width !== this.aside.clientWidth) requestAnimationFrame(() => this.#fold(false));
      width = this.aside.clientWidth;
    }).observe(this.aside);
    const top = this.aside.parentNode;
    new ResizeObserver(() => parts.root.style.setProperty("--top-taken", `${top.offsetHeight}px`)).observe(top);
    document.fonts.ready.then(() => this.#fold(false));
  }

  update({ scores, change, distances, lesson, notes, presenting }) {
    const { parts, terms } = this;
    for (const score of scores) {
      parts.text(`${score.name}-value`, score.value);
      parts.text(`${score.name}-meaning`, score.meaning);
      terms.write(parts.get(`${score.name}-detail`), score.detail);
      parts.get(`${score.name}-value`).parentNode.classList.toggle("sv-long", score.title.length + 2 * score.value.length > 27);
    }
    terms.write(parts.get("SHD-more"), scores[1].more);
    parts.get("conventions").hidden = !scores[1].more;
    parts.text("change", change?.text);
    parts.get("change").dataset.trend = change?.trend;
    terms.write(parts.get("SID-title"), scores[0].title);
    this.#showDistances(distances);
    parts.get("lesson").hidden = !lesson;
    parts.text("lesson-title", lesson?.title);
    parts.get("lesson-title").classList.toggle("sv-whole", !lesson?.attempt);
    parts.text("attempt", lesson?.edit && `Try: ${lesson.attempt}`);
    const list = parts.get("notes");
    if (!isNew(list, [notes, lesson, presenting])) return;
    list.replaceChildren(
      ...notes.map(({ text, tone, offer }) => {
        const buttons = offer ? [offerButton(offer, this.send)] : [];
        const isCredited = tone === "lesson-note" && lesson?.credit;
        const credit = isCredited ? [element("small", { className: "sv-credit" }, ` ${lesson.credit}`)] : [];
        return element("li", { className: `sv-${tone}` }, ...terms.marked(text), ...credit, ...buttons);
      }),
    );
    list.hidden = !notes.length;
    this.#fold(this.aside.classList.contains("sv-open"));
  }

  #showDistances(distances) {
    const menu = this.parts.get("distances");
    if (!isNew(menu, distances)) return;
    menu.replaceChildren(
      ...distances.map(({ key, label, chosen, obstacle }) => {
        const button = element("button", { ariaPressed: String(chosen), disabled: Boolean(obstacle) }, label);
        if (obstacle) button.append(element("small", {}, `Not here: ${obstacle}`));
        Object.assign(button.dataset, { do: "distance", with: key });
        return button;
      }),
    );
  }

  /** Shows the lesson and as many whole notes as fit. The rest unfold over the panels, so that nothing moves. */
  #fold(open) {
    const { aside, parts } = this;
    const [button, all] = [parts.get("more"), [...parts.get("notes").children]];
    const home = parts.get("lesson").hidden ? aside : parts.get("lesson");
    if (button.parentNode !== home) home.append(button);
    aside.classList.remove("sv-open", "sv-tall");
    for (const note of all) note.hidden = false;
    button.hidden = true;
    const overflows = () => aside.scrollHeight > aside.clientHeight + 1;
    const foldable = all.filter((note) => !note.matches(".sv-lesson-note, .sv-routine-note"));
    const folded = all.filter((note) => note.matches(".sv-routine-note"));
    for (const note of folded) note.hidden = true;
    Object.assign(button, { hidden: !folded.length, textContent: "How they were read ▾" });
    // The first warning makes the card taller rather than go unseen.
    const stays = () => foldable.length === 1 && foldable[0].className === "sv-warning-note";
    while (foldable.length && overflows() && !stays()) {
      folded.push(foldable.pop());
      folded.at(-1).hidden = true;
      button.hidden = false;
      button.textContent = `${folded.length} ${foldable.length ? "more" : folded.length > 1 ? "notes" : "note"} ▾`;
    }
    aside.classList.toggle("sv-tall", overflows());
    const hasWarning = folded.some((note) => note.className === "sv-warning-note");
    button.classList.toggle("sv-warning-note", hasWarning);
    button.ariaExpanded = String(open && folded.length > 0);
    if (!open || !folded.length) return;
    aside.classList.add("sv-open");
    for (const note of folded) note.hidden = false;
    button.textContent = "Less ▴";
  }
}
