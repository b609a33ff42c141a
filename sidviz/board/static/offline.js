// The offline page as the board's host. Python has recorded the answers, and a Player stands in for it.

import { Board } from "./board.js";
import { element } from "./dom.js";
import { Player } from "./player.js";

export async function start() {
  const { pool, boards, isLesson } = await unpack(document.getElementById("sidviz-answers").textContent);
  const fresh = () => boards.map((recording, place) => new Player(recording, pool, place));
  let players = fresh();
  let [player] = players;
  const acknowledged = {};
  const show = () => board.update({ ...player.data(), acknowledged });
  const board = new Board({
    markup: document.getElementById("sidviz-board").innerHTML,
    vis: window.vis,
    plotly: Promise.resolve(window.Plotly),
    readOnly: true,
    send({ client, events }) {
      for (const event of events.filter(({ number }) => number > (acknowledged[client] ?? 0))) {
        acknowledged[client] = event.number;
        if (event.details.afresh) players = fresh();
        if (event.type === "step") player = players[player.place + event.details.by] ?? player;
        else player.apply(event.type, event.details);
      }
      queueMicrotask(show);
    },
  });
  document.querySelector("main").replaceChildren(board.root);
  document.addEventListener("keydown", (event) => board.root.contains(event.target) || board.key(event));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", show);
  listEstimates(isLesson ? [] : boards, (place) => {
    players[place].takeOver(player);
    player = players[place];
    show();
  });
  show();
}

function listEstimates(boards, choose) {
  const table = document.querySelector(".sv-estimates");
  table.hidden = boards.length < 2;
  for (const [place, { row }] of boards.entries()) {
    const button = element("button", { ariaPressed: String(place === 0) }, element("bdi", {}, row[0]));
    const line = element("tr", {}, ...[button, ...row.slice(1)].map((cell) => element("td", {}, cell)));
    line.addEventListener("click", () => {
      for (const each of table.querySelectorAll("button")) each.ariaPressed = String(each === button);
      choose(place);
    });
    table.tBodies[0].append(line);
  }
}

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}
