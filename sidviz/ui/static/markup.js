// HTML and SVG from sidviz.figures, which has escaped all text in it. A click on a mark or a button with
// data-pick goes to Python, and one on a table's header sorts it.

export function render({ data, parentElement, setTriggerValue }) {
  const box = parentElement.querySelector(".sv-markup") ?? parentElement.appendChild(document.createElement("div"));
  box.className = "sv-markup sv-table sv-themed";
  box.onclick = ({ target }) => {
    const picked = target.closest("[data-pick]");
    if (picked) setTriggerValue("pick", { number: Number(picked.dataset.pick), of: data.of });
  };
  if (box.shown === data.html) return;
  box.innerHTML = data.html;
  box.shown = data.html;
  for (const header of box.querySelectorAll("thead th")) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    button.onclick = () => sortBy(header);
    header.append(button);
  }
}

/** Up, then down. Numbers go by their value, and come before cells that have none. */
function sortBy(header) {
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  for (const other of header.parentElement.children) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  const body = header.closest("table").tBodies[0];
  const compare = (a, b) => {
    const [x, y] = [a, b].map((cell) => Number(cell.dataset.number));
    if (Number.isNaN(x) !== Number.isNaN(y)) return Number.isNaN(x) ? 1 : -1;
    return sign * (Number.isNaN(x) ? a.textContent.localeCompare(b.textContent, undefined, { numeric: true }) : x - y);
  };
  body.append(...[...body.rows].sort((a, b) => compare(a.cells[header.cellIndex], b.cells[header.cellIndex])));
}
