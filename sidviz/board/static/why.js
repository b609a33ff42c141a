// The words about the subject, such as a pair, a node or a wrong edge, and what can be done about it.

import { element, isNew } from "./dom.js";

export function offerButton({ label, tag, type, details, isEdit, isPrimary, pressed }, send) {
  const button = element("button", { className: isEdit || isPrimary ? "sv-primary" : "" }, label);
  if (pressed !== undefined) Object.assign(button, { className: "sv-pick", ariaPressed: String(pressed) });
  if (tag) button.append(" ", element("b", {}, tag));
  button.dataset.offer = type;
  button.toggleAttribute("data-edits", isEdit);
  button.addEventListener("click", () => send(type, details));
  return button;
}

export class Why {
  #names = null;
  #labels = [];

  constructor(parts, terms, send) {
    Object.assign(this, { parts, terms, send });
    for (const role of ["i", "j"]) parts.get(role).addEventListener("change", () => this.#choosePair(role));
  }

  update({ subject, settings }, names, isChoosing) {
    const { parts, terms } = this;
    parts.get("chooser").hidden = !subject.canChoose;
    for (const [place, role] of ["i", "j"].entries()) {
      const select = parts.get(role);
      if (names !== this.#names) select.replaceChildren(...names.map((name) => new Option(name, name)));
      if (!isChoosing) select.value = subject.pair?.[place] ?? "";
    }
    this.#names = names;
    parts.text("subject", subject.title);
    parts.text("feedback", subject.feedback?.text);
    parts.get("feedback").style.setProperty("--verdict", subject.feedback?.colour ?? "");
    terms.write(parts.get("verdict"), subject.verdict);
    parts.get("why").style.setProperty("--verdict", subject.colour || "var(--line)");
    terms.write(parts.get("explanation"), subject.text);
    terms.write(parts.get("remark"), subject.remark);
    parts.text("path", subject.path);
    parts.get("stepper").hidden = !subject.path;
    const back = settings.unselected ? "Back to the overview" : "Back to the pair";
    parts.text("leave", !["pair", "all"].includes(subject.kind) && back);
    parts.text("whole-dags", "wholeDags" in subject && (subject.wholeDags ? "Only what differs" : "Whole DAGs"));
    this.#showOffers(subject);
  }

  #showOffers({ lead, offers }) {
    const footer = this.parts.get("offers");
    if (!isNew(footer, [lead, offers])) return;
    const focused = [...footer.querySelectorAll("button")].findIndex((button) => button.matches(":focus"));
    const buttons = offers.map((offer) => offerButton(offer, this.send));
    footer.replaceChildren(...(lead ? [element("span", {}, lead)] : []), ...buttons);
    const isSame = buttons[focused]?.textContent === this.#labels[focused];
    this.#labels = buttons.map((button) => button.textContent);
    if (focused >= 0) (buttons[isSame ? focused : 0] ?? this.parts.root).focus({ preventScroll: true });
  }

  #choosePair(changed) {
    const [i, j] = [this.parts.get("i"), this.parts.get("j")];
    const [chosen, other] = changed === "i" ? [i, j] : [j, i];
    if (other.selectedIndex < 0 || other.value === chosen.value) other.selectedIndex = chosen.selectedIndex ? 0 : 1;
    this.send("select", { i: i.value, j: j.value });
  }
}
