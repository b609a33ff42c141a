// Fingers on a canvas or on the heatmap. One scrolls the page, and two pan and zoom.

/**
 * `pinch` gets each step of two fingers: their middle before and after, and how much they have spread.
 * `isGrabbing` says whether the one finger that is down holds something, so that the page must stay still.
 */
export function listenToFingers(container, pinch, isGrabbing = () => false) {
  let before = null;
  const measure = ({ touches }) => {
    const [a, b] = [...touches].filter((touch) => container.contains(touch.target));
    if (!b) return null;
    const [clientX, clientY] = [(a.clientX + b.clientX) / 2, (a.clientY + b.clientY) / 2];
    return { clientX, clientY, spread: Math.max(1, Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY)) };
  };
  const follow = (event) => {
    event.stopPropagation(); // vis and Plotly would take every swipe for themselves.
    const now = measure(event);
    const isMove = event.type === "touchmove";
    if (event.cancelable && (now || (isMove && isGrabbing()))) event.preventDefault();
    if (isMove && now && before) pinch(before, now, now.spread / before.spread);
    before = now;
  };
  for (const type of ["touchstart", "touchmove", "touchend", "touchcancel"]) {
    container.addEventListener(type, follow, { capture: true, passive: false });
  }
}
