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

/** Entries are a swatch, which is SVG without user text, and its meaning. */
export function fillLegend(container, entries) {
  if (!isNew(container, entries)) return;
  container.replaceChildren(
    ...entries.map(([swatch, meaning]) => {
      const entry = element("span", { innerHTML: `<svg class="sv-themed" viewBox="0 0 30 16">${swatch}</svg>` });
      entry.append(meaning);
      return entry;
    }),
  );
}

export function theme(node) {
  const style = getComputedStyle(node);
  const [ink, paper, accent, font] = ["text-color", "background-color", "primary-color", "font"].map((name) =>
    style.getPropertyValue(`--st-${name}`).trim(),
  );
  return { ink, paper, accent, font };
}
