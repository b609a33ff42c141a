// Streamlit as the board's host. There is one board per page load. It outlives Streamlit's mounts, which is
// why zoom survives a visit to another page.

import { keeper } from "./keeper.js";

const LIBRARIES = { vis: "vis-network.min.js", plotly: "plotly.min.js" };

let ready;
let post;

export async function render({ data, parentElement, setStateValue }) {
  ready ??= create(data.folders);
  const board = await ready;
  post = setStateValue;
  const remounted = board.root.parentNode !== parentElement;
  if (remounted) parentElement.append(board.root);
  board.update(data, remounted);
  keeper.keep(data.keeping);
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
  return board;
}
