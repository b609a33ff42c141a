// Reruns the part of the page that waits for a job, a moment after each time it was drawn.
// A nested fragment with run_every cannot do this: its late ticks land on a page that has changed.
const timers = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  clearTimeout(timers.get(parentElement));
  timers.set(
    parentElement,
    setTimeout(() => setStateValue("seen", data.seconds), 1000 * data.pause),
  );
  return () => clearTimeout(timers.get(parentElement));
}
