// An SVG from sidviz.figures, which has escaped all text in it, with buttons to save it.

const PNG_SCALE = 3;

let download, element;

export async function render({ data: { svg, fileName, height, folders }, parentElement }) {
  ({ download, element } = await import(new URL(`${folders.board}dom.js`, location.href).href));
  const figure = element("div", { className: "sv-picture sv-themed", innerHTML: svg });
  figure.firstChild.style.maxHeight = `${height}px`;
  if (fileName) {
    const blob = new Blob([svg], { type: "image/svg+xml" });
    const save = (label, onclick) =>
      element("button", { onclick, ariaLabel: `Download ${fileName} as ${label}` }, label);
    figure.append(
      element(
        "div",
        {},
        save("PNG", async () => download(`${fileName}.png`, await rasterise(blob))),
        save("SVG", () => download(`${fileName}.svg`, blob)),
      ),
    );
  }
  parentElement.querySelector(".sv-picture")?.remove();
  parentElement.append(figure);
}

async function rasterise(blob) {
  const image = element("img", { src: URL.createObjectURL(blob) });
  await image.decode();
  const scale = Math.min(PNG_SCALE, 8000 / Math.max(image.width, image.height));
  const canvas = element("canvas", { width: image.width * scale, height: image.height * scale });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
