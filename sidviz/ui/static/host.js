// Streamlit as the board's host. There is one board per page load. It outlives Streamlit's mounts, which is
// why zoom survives a visit to another page.

import { keeper } from "./keeper.js";

const LIBRARIES = { vis: "vis-network.min.js", plotly: "plotly.min.js" };

let ready;
let post;
let before;

export async function render({ data, parentElement, setStateValue }) {
  ready ??= create(data.folders);
  const board = await ready;
  post = setStateValue;
  const remounted = board.root.parentNode !== parentElement;
  if (remounted) parentElement.append(board.root);
  board.update(data.board, remounted);
  keeper.keep(data.keeping);
  if (before && data.scrolls !== before.scrolls) board.root.scrollIntoView({ behavior: "smooth" });
  else if (before && !remounted && data.section && data.section !== before.section) {
    // A section opens below the fold. It is mounted just after the board.
    setTimeout(() => document.querySelector(".st-key-section")?.scrollIntoView({ behavior: "smooth" }), 300);
  }
  before = data;
}

async function create(folders) {
  const address = (folder, file) => new URL(folders[folder] + file, location.href).href;
  const { createBoard } = await import(address("board", "board.js")).catch(() => {
    throw new Error(`board.js, or a file that it needs, could not be loaded from ${address("board", "")}`);
  });
  const board = await createBoard({
    address: (name) => (name in LIBRARIES ? address(name, LIBRARIES[name]) : address("board", name)),
    send(log) {
      keeper.noteEdits();
      post("log", { ...log, held: { ...log.held, copy: keeper.copyKey } });
    },
  });
  keeper.watch(board);
  // The page is the board's, so its shortcuts work wherever the focus is, except in Streamlit's own controls.
  document.addEventListener("keydown", (event) => {
    const isTaken = event.target.closest?.(".sv-board, .st-key-section-body") || document.querySelector(".stDialog");
    if (board.root.isConnected && !isTaken) board.key(event);
    // A dialog that has replaced its focused button no longer hears Escape.
    if (event.key === "Escape" && event.target === document.body) {
      document.querySelector('.stDialog button[aria-label="Close"]')?.click();
    }
  });
  return board;
}
