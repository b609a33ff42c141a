// Files dropped on a graph's panel go to Python as an event. board/dropping.py opens them.

/** Events travel as text in a widget's state, which is no place for very large files. */
const MOST_MEGABYTES = 20;
const SIDES = { truth: "truth", estimate: "estimate", overlay: "estimate" };

export function acceptDrops(board) {
  const { root } = board;
  const panelOf = ({ target, dataTransfer }) => {
    const panel = dataTransfer?.types.includes("Files") && target.closest?.("[data-panel]");
    return panel && panel.dataset.panel in SIDES ? panel : null;
  };
  const light = (lit) => {
    for (const panel of root.querySelectorAll("[data-panel]")) panel.classList.toggle("sv-dropping", panel === lit);
  };
  root.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault(); // Even beside the panels, or the browser would leave the page to show the file.
    event.dataTransfer.dropEffect = panelOf(event) ? "copy" : "none";
    light(panelOf(event));
  });
  root.addEventListener("dragleave", () => light(null));
  root.addEventListener("drop", async (event) => {
    const [panel, files] = [panelOf(event), [...event.dataTransfer.files]];
    light(null);
    if (!panel || !files.length) return;
    event.preventDefault();
    if (files.reduce((sum, file) => sum + file.size, 0) > MOST_MEGABYTES * 2 ** 20) {
      board.parts.text("message", `Up to ${MOST_MEGABYTES} MB can be dropped here. “Open files” takes more.`);
      return;
    }
    try {
      board.send("drop", { side: SIDES[panel.dataset.panel], files: await Promise.all(files.map(encoded)) });
    } catch {
      board.parts.text("message", "That could not be read. If it is a folder, drop the files in it.");
    }
  });
}

function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve([file.name, reader.result.split(";base64,")[1] ?? ""]);
    reader.onerror = reject;
    reader.readAsDataURL(file);
  });
}
