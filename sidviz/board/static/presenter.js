// Moving through a lesson, by its buttons and by the keys that a clicker sends.

const KEYS = {
  pagedown: "forward",
  arrowright: "forward",
  pageup: "back",
  arrowleft: "back",
  b: "reveal",
  ".": "reveal",
  home: "reset",
  backspace: "undo",
};

export class Presenter {
  constructor(parts, send) {
    Object.assign(this, { parts, send });
  }

  update(data) {
    const { parts } = this;
    const { lesson, ask } = data;
    this.data = data;
    parts.root.classList.toggle("sv-concealed", Boolean(ask));
    parts.root.classList.toggle("sv-locked", ["verdict", "set"].includes(ask));
    parts.root.dataset.ask = ask ?? "";
    parts.get("steps").hidden = !lesson?.place;
    parts.text("place", lesson?.place);
    parts.enable("step", (by) => (by > 0 ? lesson?.hasNext : lesson?.hasPrevious));
    parts.enable("reset", () => lesson);
    parts.text("reveal", ask ? "Reveal" : "Ask");
  }

  /** Whether the action is one of a lesson's. */
  act(action, value) {
    const { ask } = this.data;
    const actions = {
      step: () => this.send("step", { by: Number(value) }),
      back: () => this.send("step", { by: -1 }),
      forward: () => this.send("forward"),
      reveal: () => (ask ? this.send("reveal") : this.send("ask", { kind: "verdict" })),
      ask: () => this.send("ask", { kind: value }),
    };
    actions[action]?.();
    return action in actions;
  }

  /** What a key asks for, if it is a clicker's and no control has a use for it. */
  actionOf(key, event) {
    const isTaken = event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey;
    const isForSelect = event.target.closest?.("select") && !key.startsWith("page");
    return this.data.presenting && !isTaken && !isForSelect && Object.hasOwn(KEYS, key) && KEYS[key];
  }
}
