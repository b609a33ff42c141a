// Streamlit as the board's host. There is one board per page load. It outlives Streamlit's mounts, which is
// why zoom survives a visit to another page.

import { acceptDrops } from "./dropping.js";
import { keeper } from "./keeper.js";

const STYLES = ["board.css", "panels.css", "teaching.css", "screens.css", "course.css"];
const LEAVING_MS = 1500;

let ready;
let post;
let before;
let hasSentFiles = false;
/** Set while a link to another page is being followed. */
let leaving = null;

export async function render({ data, parentElement, setStateValue }) {
  ready ??= create(data.folders, data.selectors);
  const board = await ready;
  post = setStateValue;
  const remounted = board.root.parentNode !== parentElement;
  if (remounted) {
    parentElement.append(board.root);
    clearTimeout(leaving);
    leaving = null;
  }
  board.update(data.board, remounted);
  keeper.keep(data.keeping);
  if (before && data.scrolls !== before.scrolls) board.root.scrollIntoView({ behavior: "smooth" });
  else if (before && !remounted && data.section && data.section !== before.section) {
    // A section opens below the fold. It is mounted just after the board.
    setTimeout(() => document.querySelector(".st-key-section")?.scrollIntoView({ behavior: "smooth" }), 300);
  }
  before = data;
  // Streamlit would go on sending them with every run.
  if (hasSentFiles && !board.channel.pending.length && !document.querySelector(data.selectors.dialog)) board.channel.flush();
}

async function create(folders, selectors) {
  const address = (folder, file) => new URL(folders[folder] + file, location.href).href;
  const modules = Promise.all(["board.js", "dom.js"].map((name) => import(address("board", name))));
  const [{ Board }, { fetchText, load }] = await modules.catch(() => {
    throw new Error(`board.js, or a file that it needs, could not be loaded from ${address("board", "")}`);
  });
  const [markup] = await Promise.all([
    fetchText(address("board", "board.html")),
    load("script", { src: address("vis", "vis-network.min.js") }),
    ...STYLES.map((name) => load("link", { rel: "stylesheet", href: address("board", name) })),
  ]);
  const board = new Board({
    markup,
    vis: window.vis,
    plotly: load("script", { src: address("plotly", "plotly.min.js") }).then(() => window.Plotly),
    send(log) {
      hasSentFiles = log.events.some((event) => event.type === "drop");
      keeper.noteEdits();
      if (leaving) return;
      const held = { ...log.held, copy: keeper.copyKey, lessons: keeper.lessonRevisions };
      post("log", { ...log, held, lessons: keeper.lessonsFor(log.session) });
    },
  });
  keeper.watch(board);
  holdBackWhileLeaving(board);
  acceptDrops(board);
  // The page is the board's, so its shortcuts work wherever the focus is, except in Streamlit's own controls.
  document.addEventListener("keydown", (event) => {
    const isTaken = event.target.closest?.(".sv-board, .st-key-section-body") || document.querySelector(selectors.dialog);
    if (board.root.isConnected && !isTaken) board.key(event);
    // A dialog that has replaced its focused button no longer hears Escape.
    if (event.key === "Escape" && event.target === document.body) {
      document.querySelector(selectors.closer)?.click();
    }
  });
  return board;
}

/**
 * Keeps the board's events from crossing a change of page, when Streamlit would run only the board's fragment and
 * leave the new page blank. They stay pending, and go when the board is next on screen.
 */
function holdBackWhileLeaving(board) {
  const resume = () => {
    leaving = null;
    if (board.root.isConnected && board.channel.pending.length) board.channel.flush();
  };
  const hold = ({ target }) => {
    if (!board.root.isConnected || !target.closest?.("a[href]:not([download])")) return;
    clearTimeout(leaving);
    leaving = setTimeout(resume, LEAVING_MS);
  };
  document.addEventListener("pointerdown", hold, true);
}
