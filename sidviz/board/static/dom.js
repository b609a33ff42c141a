// Helpers that the modules share.

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Adds a <script> or <link> to the page and waits for it. */
export function load(tag, properties) {
  return new Promise((onload, reject) => {
    const onerror = () => reject(notLoaded(properties.src ?? properties.href));
    document.head.append(element(tag, { ...properties, onload, onerror }));
  });
}

export async function fetchText(address) {
  const response = await fetch(address).catch(() => null);
  if (!response?.ok) throw notLoaded(address);
  return response.text();
}

function notLoaded(address) {
  return new Error(`${address} could not be loaded`);
}

/** A name as it must stand in a sentence, so that one written from right to left keeps its place. */
export function isolated(name) {
  return /^[ -~]*$/.test(name) ? name : `\u2068${name}\u2069`;
}

export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const seen = new WeakMap();

/** Whether `value` differs from the last one given for `node`, so that what is unchanged is not redrawn. */
export function isNew(node, value) {
  const [before, now] = [seen.get(node), JSON.stringify(value)];
  seen.set(node, now);
  return now !== before;
}

/** The board's elements by their `data-role`, and its buttons by their `data-do`. */
export class Parts {
  #found = new Map();

  constructor(root) {
    this.root = root;
  }

  get(role) {
    if (!this.#found.has(role)) this.#found.set(role, this.root.querySelector(`[data-role="${role}"]`));
    return this.#found.get(role);
  }

  text(role, text) {
    const node = this.get(role);
    if (node.textContent !== (text || "")) node.textContent = text || "";
    node.hidden = !text;
  }

  enable(action, test) {
    for (const button of this.#buttons(action)) button.disabled = !test(button.dataset.with);
  }

  press(action, test) {
    for (const button of this.#buttons(action)) button.ariaPressed = String(test(button.dataset.with));
  }

  #buttons(action) {
    return this.root.querySelectorAll(`[data-do="${action}"]`);
  }
}

/** The host sets these properties. Colours come back as `#rrggbb`, to which a canvas can add an opacity. */
export function theme(node) {
  const style = getComputedStyle(node);
  const [ink, paper, accent, font] = ["ink", "paper", "accent", "font"].map((name) =>
    style.getPropertyValue(`--sv-${name}`).trim(),
  );
  // vis-network drops double quotes, without which a family such as "Source Sans 3" is no font at all.
  return { ink: hex(ink), paper: hex(paper), accent, font: font.replaceAll('"', "'") };
}

function hex(colour) {
  if (/^#\w{6}$/.test(colour)) return colour;
  const context = element("canvas").getContext("2d", { willReadFrequently: true });
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  const channels = [...context.getImageData(0, 0, 1, 1).data].slice(0, 3);
  return `#${channels.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}
