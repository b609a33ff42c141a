// Editing on a canvas. Pointer events cover mouse, pen and touch alike.

import { element } from "./dom.js";

const DRAG_PIXELS = 5;

/**
 * `board` gives the tool and the selection, and carries out what the user asks for.
 * Returns a test of whether a node is being held.
 */
export function listen(canvas, side, board) {
  const { container } = canvas;
  let press = null;
  let lastTapJoined = false;
  let firstTapped;
  let isTouch = false;
  const mayEdit = () => !isTouch || board.hasToolsOut;

  const join = (a, b) => board.edit("edge", { side, a, b, mark: "->" });
  // A box for the name would bring up a phone's keyboard for every node.
  const add = (point) => board.movable && board.add(point, isTouch ? null : canvas);

  function tap(event, node) {
    const point = canvas.locate(event);
    const selected = board.selection;
    const joins =
      board.tool === "draw" &&
      node &&
      selected?.node !== undefined &&
      selected.side === side &&
      selected.node !== node.name;
    const edge = !node && canvas.edgeAt(point, event.pointerType === "touch" ? 16 : 8);
    if (event.timeStamp - (tap.time ?? 0) > 600 || joins) lastTapJoined = joins;
    // Selecting a node can move it, so a double-click means the node under its first click.
    if (event.timeStamp - (tap.time ?? 0) > 600) firstTapped = node;
    tap.time = event.timeStamp;
    if (joins) {
      board.select(null);
      join(selected.node, node.name);
    } else if (node) board.select({ side, node: node.name });
    else if (edge) board.select({ side, edge: [edge.from, edge.to], mark: edge.mark });
    else if (selected || board.tool === "move") board.unselect();
    else if (board.tool === "draw") add(point);
  }

  container.addEventListener(
    "pointerdown",
    (event) => {
      if (event.button || event.target.tagName === "INPUT") return;
      container.focus({ preventScroll: true });
      const point = canvas.locate(event);
      isTouch = event.pointerType === "touch";
      if (press) {
        canvas.rubberBand = null;
        board.preview(null);
      }
      // A second finger is a pinch, not an edit.
      press = event.isPrimary ? { event, point, node: canvas.nodeAt(point), dragged: false } : null;
      if (press?.node) event.stopPropagation(); // Or vis would pan.
    },
    { capture: true },
  );

  window.addEventListener("pointermove", (event) => {
    if (press?.event.pointerId !== event.pointerId) return;
    press.dragged ||=
      Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY) > DRAG_PIXELS;
    if (!press.dragged || !press.node || !mayEdit()) return;
    const { node, point } = press;
    const now = canvas.locate(event);
    if (board.tool === "draw") {
      canvas.rubberBand = [node, now];
      board.preview(null);
    } else if (board.movable) {
      board.preview({
        name: node.name,
        x: Math.round(node.x + now.x - point.x),
        y: Math.round(node.y + now.y - point.y),
      });
    }
  });

  function release(event) {
    if (press?.event.pointerId !== event.pointerId) return;
    const { node, dragged } = press;
    const [moved, finished] = [board.dragged, event.type === "pointerup"];
    press = canvas.rubberBand = null;
    if (finished && !dragged) tap(event, node);
    else if (finished && moved) board.edit("move", moved);
    else if (finished && node && mayEdit() && board.tool === "draw") {
      const target = canvas.nodeAt(canvas.locate(event));
      board.select(null);
      if (target && target.name !== node.name) join(node.name, target.name);
    }
    board.preview(null);
  }
  window.addEventListener("pointerup", release);
  window.addEventListener("pointercancel", release);

  container.addEventListener("dblclick", (event) => {
    if (event.target.tagName === "INPUT" || !board.isEditable || !mayEdit()) return;
    const point = canvas.locate(event);
    const node = canvas.nodeAt(point) ?? canvas.graph.nodes.find((each) => each.name === firstTapped?.name);
    // Ending one arrow at a node and starting the next from it is two clicks, but no wish to rename.
    if (node && !lastTapJoined) rename(canvas, node, board);
    else if (!node && board.tool === "move" && !board.selection) add(point);
  });
  return () => Boolean(press?.node) && mayEdit();
}

/** A text box over the node. Enter or leaving it keeps the name; Escape drops it. */
export function rename(canvas, node, board, isNew = false) {
  const { x, y } = canvas.network.canvasToDOM(node);
  const input = element("input", { className: "sv-rename", value: node.name, ariaLabel: "Name of the node" });
  Object.assign(input.style, { left: `clamp(70px, ${x}px, 100% - 70px)`, top: `${y}px` });
  // Until something is typed, the box of a new node is in the way of no click and no shortcut.
  input.classList.toggle("sv-untouched", isNew);
  if (isNew) input.style.left = `${x}px`;
  input.oninput = () => {
    input.classList.remove("sv-untouched");
    input.style.left = `clamp(70px, ${x}px, 100% - 70px)`;
  };
  input.onblur = () => {
    input.onblur = null;
    const to = input.value.trim();
    input.remove();
    board.select(null);
    if (to !== node.name && (to || !isNew)) board.edit("rename", { name: node.name, to });
  };
  input.onkeydown = (event) => {
    const isZ = /^[ -~]+$/.test(event.key) ? event.key === "z" : event.code === "KeyZ";
    if (isZ && (event.ctrlKey || event.metaKey) && input.matches(".sv-untouched")) {
      event.preventDefault();
      canvas.container.focus({ preventScroll: true });
      board.send("undo");
    }
    if (event.key === "Escape") input.value = node.name;
    if (["Enter", "Escape"].includes(event.key) && !event.isComposing) canvas.container.focus({ preventScroll: true });
  };
  canvas.container.append(input);
  input.focus({ preventScroll: true });
  input.select();
}
