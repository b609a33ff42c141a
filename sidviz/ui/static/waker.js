// Reruns the part of the page that waits for a job, a moment after each time it was drawn.
// A nested fragment with run_every cannot do this: its late ticks land on a page that has changed.
// A request can go unanswered when another fragment asks at the same moment, so it is repeated until answered.
//
// It never asks during a run, or just after a click or key that may start one. When a fragment runs straight
// after the whole page, Streamlit can drop the end of the page, and the inputs there return to their defaults.
const REPEAT_SECONDS = 2;
const AFTER_INPUT_SECONDS = 1;
const DURING_RUN_SECONDS = 0.1;
const stops = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  const listening = new AbortController();
  let timer;
  let attempt = 0;
  const wakeAfter = (seconds) => {
    clearTimeout(timer);
    timer = setTimeout(wake, 1000 * seconds);
  };
  const wake = () => {
    const isRunning = document.querySelector(data.running);
    wakeAfter(isRunning ? DURING_RUN_SECONDS : REPEAT_SECONDS);
    if (!isRunning) setStateValue("seen", `${data.seconds} ${++attempt}`);
  };
  const stop = () => {
    clearTimeout(timer);
    listening.abort();
  };
  stops.get(parentElement)?.();
  stops.set(parentElement, stop);
  for (const type of ["pointerdown", "pointerup", "keydown"]) {
    document.addEventListener(type, () => wakeAfter(AFTER_INPUT_SECONDS), { capture: true, signal: listening.signal });
  }
  wakeAfter(data.pause);
  return stop;
}
