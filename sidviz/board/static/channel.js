// The line to Python. Streamlit keeps only a component's latest value, so each message repeats every
// event that has not been acknowledged yet, and none is lost however quickly they come.

import { flipped, together } from "./ends.js";

/** Such an event names its step, and so holds whatever graphs are on the board. */
const isAboutALesson = (event) => event.type === "words";

export class Channel {
  client = Math.random().toString(36).slice(2);
  pending = [];
  /** The bulky parts of the data, which Python sends only when their key changes. */
  parts = {};
  #count = 0;
  #post;
  #session = null;

  constructor(post) {
    this.#post = post;
  }

  /** Takes over events that an earlier page could not deliver. */
  adopt(events) {
    this.pending = events.map((event) => ({ ...event, number: ++this.#count }));
  }

  forget() {
    this.pending = this.pending.filter(isAboutALesson);
  }

  send(type, details = {}) {
    this.pending.push({ number: ++this.#count, type, details });
    this.flush();
    return this.#count;
  }

  flush() {
    const held = Object.fromEntries(Object.entries(this.parts).map(([name, part]) => [name, part.key]));
    this.#post({ session: this.#session, client: this.client, events: [...this.pending], held });
  }

  receive(data, remounted) {
    const reconnected = remounted || data.session !== this.#session;
    this.#session = data.session;
    const done = data.acknowledged[this.client] ?? 0;
    this.pending = this.pending.filter((event) => event.number > done);
    let missing = false;
    for (const [name, part] of Object.entries(data.parts)) {
      if ("value" in part) this.parts[name] = part;
      else missing ||= this.parts[name]?.key !== part.key;
    }
    if (missing && !this.pending.length) this.send("sync");
    else if (reconnected && this.pending.length) this.flush();
  }
}

/** A graph with the pending edits applied, so that drawing never waits for Python. */
export function withPending(graph, side, pending) {
  let { nodes, edges } = graph;
  for (const { type, details } of pending) {
    const id = `n:${details.name}`;
    if (type === "add" && !nodes.some((node) => node.id === id)) {
      nodes = [...nodes, { ...details, id, label: details.name, reach: 21 }];
    } else if (type === "move") {
      nodes = nodes.map((node) => (node.id === id ? { ...node, ...details } : node));
    } else if (type === "delete") {
      nodes = nodes.filter((node) => node.id !== id);
      edges = edges.filter((edge) => edge.from !== id && edge.to !== id);
    } else if (type === "rename" && details.to && !nodes.some((node) => node.name === details.to)) {
      const renamed = (end) => (end === id ? `n:${details.to}` : end);
      nodes = nodes.map((node) =>
        node.id === id ? { ...node, id: renamed(id), name: details.to, label: details.to } : node,
      );
      edges = edges.map((edge) => ({ ...edge, from: renamed(edge.from), to: renamed(edge.to) }));
    } else if (type === "edge" && details.side === side) {
      const ends = [`n:${details.a}`, `n:${details.b}`];
      const olds = edges.filter((edge) => ends.includes(edge.from) && ends.includes(edge.to));
      const plain = { from: ends[0], to: ends[1], colour: "#8792a2", width: 1.7, dashes: [], bend: 0 };
      edges = edges.filter((other) => !olds.includes(other));
      for (const [k, mark] of together(details.mark, details.keep).sort().entries()) {
        const edge = olds[k] ?? { ...(olds[0] ?? plain), bend: 0.4 * k };
        edges.push({ ...edge, mark: edge.from === ends[0] ? mark : flipped(mark) });
      }
    }
  }
  return { nodes, edges };
}
