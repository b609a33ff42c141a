// Answers the board from a recording (board/page/recording.py). It looks up, and works nothing out.

const keyOf = (...words) => words.join("\n");
const NOT_HELD = "This page does not hold the explanation. To see it, open this file in sidviz.";

export class Player {
  #parsed = new Map();

  constructor(recording, pool, place) {
    Object.assign(this, { recording, pool, place });
    const { settings, range, subject } = recording.start;
    this.settings = settings;
    this.view = range?.view ?? "best";
    this.focus = { kind: "pair", pair: subject.pair, path: 0, node: null };
    this.isAsking = Boolean(recording.concealed);
  }

  /** Keeps the way of looking, and the pair if this estimate has its nodes. */
  takeOver({ settings, focus: { pair } }) {
    this.settings = settings;
    const names = this.recording.start.parts.names.value;
    if (pair?.every((name) => names.includes(name))) this.focus = { kind: "pair", pair, path: 0, node: null };
  }

  apply(type, details) {
    const { focus } = this;
    if (this.isAsking) {
      this.isAsking = !["answer", "reveal"].includes(type);
      this.feedback = this.recording.feedback[details.guess ?? ""];
      return;
    }
    this.feedback = null;
    const changes = {
      select: () => ({
        kind: "pair",
        pair: [details.i, details.j],
        path: 0,
        node: focus.node === details.i ? focus.node : null,
      }),
      node: () => ({ kind: "node", node: details.name }),
      inspect: () => ({ kind: "edge", edge: [details.a, details.b] }),
      unselect: () => ({ kind: "pair", node: null }),
      extensions: () => ({ kind: "extensions", choice: details.choice ?? "", whole: Number(Boolean(details.whole)) }),
      leave: () => ({ kind: "pair", node: null }),
      path: () => ({ path: (focus.path + details.step + this.#paths()) % this.#paths() }),
      view: () => ({ path: 0 }),
    };
    if (type === "look") this.settings = { ...this.settings, ...details };
    if (type === "look" && focus.kind === "extensions" && ("lens" in details || "overlay" in details)) focus.kind = "pair";
    if (["select", "unselect"].includes(type) || details.lens === "pair") {
      this.settings = { ...this.settings, unselected: type === "unselect" };
    }
    if (type === "view") this.view = details.view;
    Object.assign(focus, changes[type]?.());
  }

  data() {
    const { start, views, concealed, overviewLens } = this.recording;
    if (this.isAsking) return { ...concealed, session: "offline", frame: this.place };
    const record = views[this.view];
    const [subject, alone] = this.#subject(record);
    const { node } = this.focus;
    const isOverview = subject.kind === "all" && this.settings.lens === "pair";
    const part = (place) => ({ key: String(place), value: this.#value(place) });
    return {
      ...start,
      session: "offline",
      frame: this.place,
      settings: { ...this.settings, lens: isOverview ? overviewLens : this.settings.lens },
      range: start.range && { ...start.range, view: this.view },
      subject: { ...subject, feedback: this.feedback },
      parts: {
        ...start.parts,
        heatmap: part(record.heatmap),
        fixes: part(record.fixes[node !== null && Object.hasOwn(record.fixes, node) ? node : ""]),
        drawing: part(this.#drawing(record, subject, alone)),
      },
    };
  }

  #value(place) {
    if (!this.#parsed.has(place)) this.#parsed.set(place, JSON.parse(this.pool[place]));
    return this.#parsed.get(place);
  }

  /** The chosen one or, until there is one, that on which the view opens. Null if nothing is wrong there. */
  #pair() {
    const { subjects, first } = this.recording.views[this.view];
    return this.focus.pair ?? this.#value(subjects[first][0]).pair;
  }

  #paths() {
    const { subjects } = this.recording.views[this.view];
    let count = 1;
    while (keyOf("pair", ...this.#pair(), count) in subjects) count++;
    return count;
  }

  /** The subject, and the place of its drawing by itself. */
  #subject(record) {
    const { kind, path, node, edge, choice, whole } = this.focus;
    const pair = this.#pair();
    const ofPair = this.settings.unselected ? "all" : pair ? keyOf("pair", ...pair, path) : record.first;
    const keys = {
      pair: () => [ofPair],
      extensions: () => [keyOf("extensions", choice, whole)],
      node: () => [keyOf("node", node)],
      // An edge that is right has no entry, and leaves the pair as the subject.
      edge: () => [keyOf("edge", ...edge), keyOf("edge", ...edge.toReversed()), ofPair],
    };
    const found = keys[kind]().find((key) => key in record.subjects);
    if (found === undefined) return [this.#unexplained(record)];
    const [place, alone] = record.subjects[found];
    const subject = this.#value(place);
    const hasOnePath = subject.path && this.#paths() === 1;
    return [hasOnePath ? { ...subject, path: "" } : subject, alone];
  }

  #unexplained(record) {
    const { kind, pair, node } = this.focus;
    const names = kind === "node" ? [node] : pair;
    const marks = { roles: names.map((name, k) => [name, k ? "target" : "intervention"]), lit: names };
    const subject = { key: keyOf(...names), essential: names, marks: { truth: marks, estimate: marks }, offers: [] };
    if (kind === "node") return { ...subject, kind, node, title: node, text: NOT_HELD };
    const heatmap = this.#value(record.heatmap);
    heatmap.codes ??= atob(heatmap.figure.data[0].z.bdata);
    const [i, j] = pair.map((name) => heatmap.names.indexOf(name));
    const verdict = heatmap.verdicts[heatmap.codes.charCodeAt(i * heatmap.names.length + j)];
    return { ...subject, kind: "pair", canChoose: true, pair, verdict, text: NOT_HELD };
  }

  /** That of the lens if it has the subject's nodes and edges, and otherwise the subject by itself. */
  #drawing(record, subject, alone) {
    if (subject.kind === "extensions") return alone;
    const { whole } = this.recording;
    const place = { whole, mistakes: record.mistakes, pair: alone ?? whole }[this.settings.lens];
    const { nodes, isThinned } = this.#value(place);
    const drawn = new Set(nodes.map(([name]) => name));
    return !isThinned && subject.essential.every((name) => drawn.has(name)) ? place : (alone ?? whole);
  }
}
