// Keeps the tab's work through reloads, restarts and the Back button. visitor.py is the other half.
//
// An episode is the work between two loads of graphs, and has one entry in the history. Its address holds
// either the graphs themselves, or the name under which this tab keeps a copy of them.

import * as shelf from "./shelf.js";

const CHECK_MS = 500;
const PATIENCE_MS = 3000;

class Keeper {
  copyKey = null;
  lessonRevisions = {};
  #toldOfLessons = null;
  #trigger = null;
  #board = null;
  /** What Python last said to keep. */
  #kept = null;
  #survivesReload = true;
  /** The episode that Python has been asked to open, until it has. */
  #wanted = null;
  #connected = true;
  #quietSince = performance.now();
  #unanswered = false;
  /** Whether the work at this address could not be restored. */
  #lost = false;
  #path = location.pathname;
  /** The entry on another page that Back or Forward has led to. It is opened once that page shows a board. */
  #arrival = null;
  #firstAddress = location.search;
  #push = history.pushState.bind(history);

  constructor() {
    // Streamlit adds an entry whenever the address changes, which would put every click behind Back.
    const replace = history.replaceState.bind(history);
    const isSamePage = (url) => new URL(url ?? "", location.href).pathname === location.pathname;
    history.replaceState = (state, title, url) => {
      // Until Python has opened the wanted episode, it sends the address of the one that Back has left.
      if (!this.#wanted || !isSamePage(url)) replace({ ...history.state, ...state }, title, url);
    };
    history.pushState = (_, title, url) => {
      if (isSamePage(url)) history.replaceState(null, title, url);
      else {
        this.#push(history.state, title, url);
        this.#path = location.pathname;
        this.#arrival = null;
      }
    };
    window.addEventListener("popstate", ({ state }) => {
      const current = this.#wanted?.episode ?? this.#kept?.episode;
      const isOther = state?.episode && state.episode !== current;
      // A run started now would be one of the page that is being left, and Streamlit would stay there.
      if (location.pathname !== this.#path) this.#arrival = isOther ? [state.episode, location.search] : null;
      else if (isOther) this.#open(state.episode);
      this.#path = location.pathname;
    });
    window.addEventListener("beforeunload", (event) => {
      if (!this.#survivesReload || this.#board?.hasDraft) event.preventDefault();
    });
    setInterval(() => this.#check(), CHECK_MS);
  }

  /** Python's side of a run of the whole page. */
  hear({ data, setTriggerValue }) {
    this.#trigger = setTriggerValue;
    this.selectors = data.selectors;
    if (data.awaited) this.#open(data.awaited);
    else if (data.episode === this.#wanted?.episode) this.#wanted = null;
  }

  /** Hands a new board the edits that the page before it could not deliver. */
  watch(board) {
    this.#board = board;
    const left = shelf.read("edits");
    const isSameWork = left?.address === this.#firstAddress && !this.#lost;
    board.channel.adopt((left?.events ?? []).filter((event) => isSameWork || event.type === "words"));
  }

  /** The lessons written in this tab, oldest first, for a session that has not had them yet. */
  lessonsFor(session) {
    if (this.#kept?.session === session && this.#kept.hasLessons) return null;
    return shelf
      .readAll("lesson:")
      .sort((a, b) => a.time - b.time)
      .map((lesson) => lesson.value);
  }

  keep(now) {
    const before = this.#kept;
    this.#keepLessons(now);
    this.#quietSince = performance.now();
    this.#unanswered = false;
    if (this.#arrival) this.#open(...this.#arrival);
    this.#arrival = null;
    if (now.episode === this.#wanted?.episode) this.#wanted = null;
    if (this.#wanted) return; // This is about the entry that Back has just left.
    this.#kept = now;
    if (now.session === before?.session && now.loads > before.loads) {
      history.replaceState({ episode: before.episode }, "", before.address);
      this.#push({ episode: now.episode }, "", now.address);
    } else if (now.address !== location.search || now.episode !== history.state?.episode) {
      history.replaceState({ episode: now.episode }, "", now.address);
    }
    if (!now.copy) {
      this.copyKey = null;
      this.#survivesReload = true;
    } else if ("value" in now.copy && (now.copy.key !== this.copyKey || now.episode !== before?.episode)) {
      this.copyKey = now.copy.key;
      this.#survivesReload = shelf.write(`copy:${now.episode}`, now.copy.value, "copy:") && Boolean(now.copy.value);
    }
    if (now.copy) shelf.write(`focus:${now.episode}`, now.focus);
    this.noteEdits();
    this.#board.setInTouch(this.#connected);
  }

  noteEdits() {
    if (this.#kept) shelf.write("edits", { address: this.#kept.address, events: this.#board.channel.pending });
  }

  /** Each entry of the history holds the lesson as it then was. The tab holds the latest. */
  #keepLessons({ session, hasLessons, lessons }) {
    for (const { identity, revision, value } of lessons) {
      const isLater = revision > (shelf.read(`lesson:${identity}`)?.revision ?? -1);
      if (value && isLater) shelf.write(`lesson:${identity}`, { revision, value, time: Date.now() }, "copy:");
      this.lessonRevisions[identity] = revision;
    }
    if (hasLessons || this.#toldOfLessons === session) return;
    this.#toldOfLessons = session;
    if (this.lessonsFor(session)?.length) this.#board.send("sync");
  }

  #open(episode, address = location.search) {
    const copy = shelf.read(`copy:${episode}`);
    const kept = copy && { copy, focus: shelf.read(`focus:${episode}`) ?? {} };
    // Edits that wait belong to the graphs on screen, and must not land on others.
    this.#lost = !kept && !new URLSearchParams(address).has("w");
    if (this.#lost || episode !== this.#kept?.episode) this.#board?.channel.forget();
    this.#wanted = { episode, address, kept };
    this.copyKey = null;
    this.#wake();
  }

  /**
   * Runs the whole page. After a restart, or once a session has expired, Streamlit reconnects but drops
   * whatever comes from a fragment that the new session has not made yet.
   */
  #wake() {
    this.#quietSince = performance.now();
    if (this.#connected) this.#trigger?.("request", { open: this.#wanted, time: Date.now() });
  }

  #check() {
    const is = (name) => Boolean(this.selectors && document.querySelector(this.selectors[name]));
    const wasConnected = this.#connected;
    this.#connected = !is("disconnected");
    const waiting = this.#wanted || (this.#board?.root.isConnected && this.#board.channel.pending.length);
    if (!waiting || is("running")) this.#quietSince = performance.now();
    if (this.#connected && !wasConnected) this.#wake();
    else if (performance.now() - this.#quietSince > PATIENCE_MS) {
      this.#unanswered = true;
      this.#wake();
    }
    this.#board?.setInTouch(this.#connected && !(waiting && this.#unanswered));
  }
}

export const keeper = new Keeper();

export function render(component) {
  keeper.hear(component);
}
