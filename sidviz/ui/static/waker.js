// Reruns the part of the page that waits for a job, a moment after each time it was drawn.
// A nested fragment with run_every cannot do this: its late ticks land on a page that has changed.
// A request can go unanswered when another fragment asks at the same moment, so it is repeated until answered.
const REPEAT_SECONDS = 2;
const timers = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  const stop = () => clearTimeout(timers.get(parentElement));
  const wakeAfter = (seconds, attempt) => {
    const wake = () => {
      wakeAfter(REPEAT_SECONDS, attempt + 1);
      setStateValue("seen", `${data.seconds} ${attempt}`);
    };
    timers.set(parentElement, setTimeout(wake, 1000 * seconds));
  };
  stop();
  wakeAfter(data.pause, 1);
  return stop;
}
