// A notebook widget as the board's host. sidviz/notebook.py is the other half.

import { Board } from "./board.js";
import { element } from "./dom.js";

const PATIENCE_MS = 5000;

async function render({ model, el }) {
  const notice = element("p", { className: "sv-waiting" }, "Waiting for the kernel. If it has restarted, run this cell again.");
  el.classList.add("sv-notebook");
  el.append(notice);
  // Keys that are meant for the board must not reach the notebook, whose shortcuts are single letters.
  el.dataset.lmSuppressShortcuts = "true";
  el.addEventListener("keydown", (event) => event.stopPropagation());
  let timer;
  const vis = library(model, "vis");
  const board = new Board({
    markup: model.get("_markup"),
    vis: await vis,
    plotly: library(model, "plotly"),
    send(log) {
      timer ??= setTimeout(() => board.setInTouch(false), PATIENCE_MS);
      model.send({ log });
    },
  });
  notice.replaceWith(board.root);
  const hear = ({ client, data, changed }) => {
    if (client === board.channel.client) {
      clearTimeout(timer);
      timer = undefined;
      board.setInTouch(true);
      board.update(data);
    } else if (changed) board.channel.flush(); // Another view of the same widget has done something.
  };
  model.on("msg:custom", hear);
  board.channel.flush();
  const retheme = () => board.data && board.update(board.data);
  const observer = new MutationObserver(retheme);
  observer.observe(document.body, { attributeFilter: ["class", "data-jp-theme-name", "data-vscode-theme-kind"] });
  document.addEventListener("load", retheme, true); // A theme's style sheet may arrive after its name.
  return () => {
    model.off("msg:custom", hear);
    observer.disconnect();
    document.removeEventListener("load", retheme, true);
  };
}

/**
 * Asks the kernel for a library, once for the whole page. It is kept out of the widget's state, which a
 * notebook may save, and out of the page's globals, where the user's own Plotly may be.
 */
function library(model, name) {
  globalThis.sidvizLibraries ??= {};
  const loaded = globalThis.sidvizLibraries;
  if (loaded[name]) return Promise.resolve(loaded[name]);
  return new Promise((resolve, reject) => {
    const hear = (message, buffers) => {
      if (message.library !== name) return;
      model.off("msg:custom", hear);
      (loaded[name] ? Promise.resolve(loaded[name]) : evaluate(buffers[0])).then((found) => {
        loaded[name] = found;
        resolve(found);
      }, reject);
    };
    model.on("msg:custom", hear);
    model.send({ library: name });
  });
}

async function evaluate(source) {
  const wrapped = [
    "const module = { exports: {} }, { Plotly } = window;\n(function (exports, define) {\n",
    source,
    "\n}).call(window, module.exports);\nwindow.Plotly = Plotly;\nexport default module.exports;",
  ];
  const address = URL.createObjectURL(new Blob(wrapped, { type: "text/javascript" }));
  try {
    return (await import(address)).default;
  } finally {
    URL.revokeObjectURL(address);
  }
}

export const widget = { render };
