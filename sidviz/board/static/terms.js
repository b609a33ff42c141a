// Terms that explain themselves on hover, focus or tap. board/glossary.py has the definitions.

import { element, isNew } from "./dom.js";

export class Terms {
  #definitions = new Map();
  #pattern = /$^/g;

  constructor(root, tip) {
    Object.assign(this, { root, tip });
    tip.id = `sv-definition-${Math.random().toString(36).slice(2)}`;
    for (const term of root.querySelectorAll("[data-term]")) term.tabIndex = 0;
    const show = ({ target }) => this.#show(target.closest("[data-term]"));
    for (const type of ["pointerover", "focusin", "click"]) root.addEventListener(type, show);
    root.addEventListener("focusout", () => this.hide());
    root.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.hide());
  }

  /** `terms` are `[spellings, definition]`. */
  define(terms) {
    if (this.#definitions.size) return;
    this.#definitions = new Map(terms.flatMap(([spellings, text]) => spellings.map((word) => [word, text])));
    const longestFirst = [...this.#definitions.keys()].sort((a, b) => b.length - a.length);
    this.#pattern = new RegExp(`(?<![\\p{L}\\d_])(${longestFirst.join("|")})(?![\\p{L}\\d_])`, "u");
  }

  /** Puts text into a node, which is hidden without any. */
  write(node, text) {
    node.hidden = !text;
    if (isNew(node, text)) node.replaceChildren(...this.marked(text || ""));
  }

  /** The text in pieces, with the first mention of each term as an element. */
  marked(text) {
    const seen = new Set();
    return text.split(this.#pattern).map((piece, place) => {
      const definition = place % 2 && this.#definitions.get(piece);
      if (!definition || seen.has(definition)) return piece;
      seen.add(definition);
      const term = element("span", { tabIndex: 0 }, piece);
      term.dataset.term = piece;
      return term;
    });
  }

  /** Entries are a swatch, which is SVG without user text, and its meaning. */
  legend(container, entries) {
    container.replaceChildren(
      ...entries.map(([swatch, meaning]) => {
        const entry = element("span", { innerHTML: `<svg viewBox="0 0 30 16" aria-hidden="true">${swatch}</svg>` });
        entry.append(element("span", {}, ...this.marked(meaning)));
        return entry;
      }),
    );
  }

  /** Whether a definition was showing. */
  hide() {
    const wasShown = !this.tip.hidden;
    this.tip.hidden = true;
    return wasShown;
  }

  #show(term) {
    const { root, tip } = this;
    tip.hidden = !term;
    if (!term) return;
    tip.textContent = this.#definitions.get(term.dataset.term);
    term.setAttribute("aria-describedby", tip.id);
    const [board, word] = [root.getBoundingClientRect(), term.getBoundingClientRect()];
    const isLow = word.bottom + tip.offsetHeight + 10 > Math.min(innerHeight, board.bottom);
    tip.style.left = `${Math.max(0, Math.min(word.left - board.left, board.width - tip.offsetWidth))}px`;
    tip.style.top = `${(isLow ? word.top - tip.offsetHeight - 6 : word.bottom + 6) - board.top}px`;
  }
}
