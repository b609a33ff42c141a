// A lesson as a whole. A student gets the way through it, with ticks and an end; its author gets the steps
// to add, order and edit.

import { element, isNew } from "./dom.js";

const TYPING_MS = 400;

/** Which questions of one lesson have been answered correctly. Only this tab knows. */
class Ticks {
  constructor(identity) {
    this.name = `sidviz:right:${identity}`;
    try {
      this.keys = new Set(JSON.parse(sessionStorage.getItem(this.name)));
    } catch {
      this.keys = new Set();
    }
  }

  set(keys) {
    this.keys = new Set(keys);
    try {
      sessionStorage.setItem(this.name, JSON.stringify(keys));
    } catch {
      // They then last as long as the page.
    }
  }
}

export class Course {
  #ticks = null;
  /** What has been typed and not yet sent. */
  #typed = null;
  #timer = null;
  #shownStep = null;
  #isOver = false;

  constructor(parts, channel, send) {
    Object.assign(this, { parts, channel, send });
    const words = parts.get("step-words");
    words.addEventListener("input", () => this.#type());
    words.addEventListener("focusout", () => this.flush());
    for (const type of ["pagehide", "popstate"]) window.addEventListener(type, () => this.flush(), true);
  }

  update({ course, presenting }) {
    const { parts } = this;
    const shown = presenting ? null : course;
    const step = shown?.steps[shown.at];
    const isNewStep = step?.key !== this.#shownStep;
    if (isNewStep) this.#isOver = false;
    this.course = shown;
    this.#shownStep = step?.key;
    parts.get("course").hidden = !shown;
    parts.root.dataset.course = shown ? shown.mode || "taking" : "";
    parts.root.classList.toggle("sv-over", this.#isOver);
    parts.get("course-end").hidden = !this.#isOver;
    if (!shown) return;
    if (this.#ticks?.name !== `sidviz:right:${shown.identity}`) this.#ticks = new Ticks(shown.identity);
    if (step && shown.isRight && !shown.mode) this.#ticks.set([...new Set([...this.#ticks.keys, step.key])]);
    this.#showSteps();
    parts.text("course-next", shown.at === shown.steps.length - 1 ? "Finish" : "Next ›");
    parts.get("course-next").classList.toggle("sv-primary", shown.isDone);
    parts.get("course-previous").disabled = !shown.at;
    parts.get("put-back").hidden = !shown.canPutBack;
    parts.get("step-editor").hidden = !shown.draft;
    parts.text("course-hint", !shown.draft && "The graphs on the board are no step yet.");
    parts.text("add-step", shown.draft ? "+ Add a step" : "+ Add them as a step");
    if (shown.draft) this.#showDraft(isNewStep);
  }

  /** Whether the action is one of these. */
  act(action, value) {
    const { course } = this;
    if (action === "write") {
      const [what, argument = ""] = value.split(" ");
      this.flush();
      this.send("write", { action: what, value: argument });
    } else if (action === "to-step") this.send("step", { by: Number(value) - course.at });
    else if (action === "onward" && course.at < course.steps.length - 1) this.send("step", { by: 1 });
    else if (action === "onward" || action === "look-again") this.#end(action === "onward");
    else if (action === "again") {
      this.#ticks.set([]);
      this.#end(false);
      this.send("step", { by: -course.at, afresh: true });
    } else return false;
    return true;
  }

  /** Sends what has been typed. It names its step, so it may arrive when the board shows another. */
  flush() {
    clearTimeout(this.#timer);
    const typed = this.#typed;
    this.#typed = null;
    if (typed) this.send("words", typed);
  }

  #type() {
    const [title, text] = ["step-title", "step-text"].map((role) => this.parts.get(role).value);
    this.#typed = { lesson: this.course.identity, step: this.#shownStep, title, text };
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.flush(), TYPING_MS);
  }

  #end(isOver) {
    const { parts, course } = this;
    const done = course.steps.filter(({ key }) => this.#ticks.keys.has(key)).length;
    const count = course.steps.filter((step) => step.isQuestion).length;
    this.#isOver = isOver;
    parts.root.classList.toggle("sv-over", isOver);
    parts.get("course-end").hidden = !isOver;
    const tally = `You answered ${done} of ${count} ${count === 1 ? "question" : "questions"} correctly.`;
    parts.text("course-tally", !course.mode && count > 0 && tally);
    (isOver ? parts.get("course-end") : parts.root).focus();
  }

  #showSteps() {
    const { steps, at, mode } = this.course;
    const list = this.parts.get("course-steps");
    const done = steps.map(({ key }) => !mode && this.#ticks.keys.has(key));
    if (!isNew(list, [steps, at, mode, done])) return;
    const buttons = steps.map(({ title }, place) => {
      const label = mode === "writing" ? `${place + 1}. ${title || "Untitled"}` : done[place] ? "✓" : place + 1;
      const button = element("button", { title, ariaPressed: String(place === at) }, element("bdi", {}, label));
      button.ariaLabel = `Step ${place + 1}${done[place] ? ", answered correctly" : ""}${title && `: ${title}`}`;
      button.classList.toggle("sv-done", done[place]);
      Object.assign(button.dataset, mode ? { do: "write", with: `open ${place}` } : { do: "to-step", with: place });
      button.addEventListener("click", () => this.#isOver && this.#end(false));
      return button;
    });
    list.replaceChildren(...buttons);
    list.scrollLeft = (buttons[at]?.offsetLeft ?? 0) - list.clientWidth / 2;
  }

  #showDraft(isNewStep) {
    const { parts } = this;
    const { draft, at, steps } = this.course;
    if (isNewStep) this.flush();
    const unanswered = this.channel.pending.findLast(({ details }) => details.step === this.#shownStep)?.details;
    const words = this.#typed ?? unanswered ?? draft;
    for (const name of ["title", "text"]) {
      const box = parts.get(`step-${name}`);
      if (isNewStep || !box.matches(":focus")) box.value = words[name];
    }
    for (const button of parts.get("step-kinds").children) {
      button.ariaPressed = String(button.dataset.with === `kind ${draft.kind}`.trim());
    }
    parts.get("shift-earlier").disabled = at === 0;
    parts.get("shift-later").disabled = at === steps.length - 1;
    if (isNewStep && !words.title) this.#focusTitle(this.#shownStep);
  }

  /** A dialog that is closing takes the focus back to its button. */
  #focusTitle(step) {
    const focus = () => {
      const isTyping = this.parts.get("step-words").matches(":focus-within");
      if (step === this.#shownStep && !isTyping && !this.parts.root.querySelector(":is(input, textarea):focus")) {
        this.parts.get("step-title").focus();
      }
    };
    focus();
    setTimeout(focus, 250);
  }
}
